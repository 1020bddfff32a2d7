//! Finds out which version of Unicode each of an engine's tables follows.
//!
//! A version is recognized by several things that it added, so that no single fault can make an
//! engine pass for another version and be excused for it.

use regexam_record::{Call, Outcome, Query, Restrictions};
use regexam_syntax::unicode::{CaseFolding, Property, UnicodeVersion};
use regexam_syntax::{Feature, Features, Flag, Mode, Text};

use crate::{EngineError, Policy, Prober, Reply};

/// Properties that grow with nearly every version.
const GROWING: [&str; 4] = ["Assigned", "L", "ID_Continue", "Grapheme_Base"];
/// The properties of strings that have grown, smallest first: the large ones are slow to compile.
const EMOJI: [&str; 4] =
    ["RGI_Emoji_Flag_Sequence", "Basic_Emoji", "RGI_Emoji_Modifier_Sequence", "RGI_Emoji_ZWJ_Sequence"];
/// How many members of one property are tried.
const SAMPLE: usize = 3;

/// A table that an engine may update apart from the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Table {
    Properties,
    /// The names of scripts, which are all that a parser shows of its properties.
    Scripts,
    Emoji,
    Folding,
    Uppercase,
    /// The characters that a group's name may have.
    Names,
}

/// How an engine did on calls that match only from some version on.
struct Score {
    asked: usize,
    answered: usize,
    matched: usize,
    has_hung: bool,
}

impl Score {
    fn of(prober: &mut Prober, queries: &[Query]) -> Result<Self, EngineError> {
        // A hang ends the probe. A crash costs only its own query, so the queries that it skipped are sent again.
        let (mut replies, mut rest) = (Vec::new(), queries);
        while !rest.is_empty() && !replies.iter().any(Reply::is_runaway) {
            let mut ran = prober.run(rest, Policy::FULL.until_failure())?;
            if let Some(failed) = ran.iter().position(|query| query.iter().any(|reply| reply.outcome().is_fatal())) {
                ran.truncate(failed + 1);
            }
            rest = &rest[ran.len()..];
            replies.extend(ran.into_iter().flatten());
        }
        let count = |counts: fn(&Outcome) -> bool| replies.iter().filter(|reply| counts(reply.outcome())).count();
        Ok(Self {
            asked: replies.len(),
            answered: count(|outcome| {
                outcome.has_matched().is_some() || matches!(outcome, Outcome::SyntaxError | Outcome::Valid)
            }),
            matched: count(|outcome| outcome.has_matched() == Some(true) || *outcome == Outcome::Valid),
            has_hung: replies.iter().any(Reply::is_runaway),
        })
    }

    /// Whether enough calls matched to credit the engine with `version`: over half for a version after ours, else a
    /// third. That favours our own version, which excuses no wrong answer.
    fn shows(&self, version: UnicodeVersion) -> bool {
        if version > UnicodeVersion::OURS { 2 * self.matched > self.asked } else { 3 * self.matched >= self.asked }
    }
}

impl Table {
    /// Whether it can be probed on an engine that lacks the `missing` features, and does `only` this.
    pub fn shows_on(self, missing: Features, only: &Restrictions) -> bool {
        use Feature::*;
        let needs: &[Feature] = match self {
            Self::Properties | Self::Scripts => &[Property, FlagU],
            Self::Emoji => &[StringProperty, FlagV],
            Self::Folding => &[FlagI, FlagU],
            Self::Uppercase => &[FlagI],
            Self::Names => &[NamedGroup, FlagU],
        };
        let flags_allow_it = only.flags.is_none_or(|flags| match self {
            Self::Properties | Self::Scripts => flags.mode().is_unicode(),
            Self::Emoji => flags.mode() == Mode::UnicodeSets,
            Self::Folding => flags.has(Flag::IgnoreCase) && flags.mode().is_unicode(),
            Self::Uppercase => flags.has(Flag::IgnoreCase) && flags.mode() == Mode::Legacy,
            Self::Names => true,
        });
        let needs_a_search = !matches!(self, Self::Scripts | Self::Names);
        flags_allow_it && !missing.has_any(Features::of(needs)) && !(needs_a_search && only.syntax)
    }

    /// The last version whose changes to this table the engine has. `None` if it gives no answers, or hangs.
    pub fn probe(self, prober: &mut Prober) -> Result<Option<UnicodeVersion>, EngineError> {
        let mut lacked = None;
        for version in UnicodeVersion::known().rev() {
            let queries = self.witnesses(version);
            if queries.is_empty() {
                continue;
            }
            let score = Score::of(prober, &queries)?;
            if score.has_hung {
                return Ok(None);
            }
            if score.shows(version) {
                let may_be_newer = self == Self::Properties && version == UnicodeVersion::latest();
                let is_newer = may_be_newer && Score::of(prober, &[unassigned()])?.matched >= 2;
                return Ok(Some(if is_newer { UnicodeVersion::NEWER } else { version }));
            }
            // A rewriter may decline what is too new for it.
            if score.answered == 0 && version <= UnicodeVersion::OURS {
                return Ok(None);
            }
            lacked = Some(version);
        }
        Ok(lacked.map(UnicodeVersion::previous))
    }

    /// Whether the table is the same in both versions.
    pub fn is_same_in(self, one: UnicodeVersion, other: UnicodeVersion) -> bool {
        let mut between =
            UnicodeVersion::known().filter(|&version| one.min(other) < version && version <= one.max(other));
        between.all(|version| self.witnesses(version).is_empty())
    }

    /// Calls that match in `version`, and not in the one before.
    fn witnesses(self, version: UnicodeVersion) -> Vec<Query> {
        let members = |name: &str, flags: &str| {
            let calls: Vec<Call> = sample(name, version).into_iter().map(Call::exec).collect();
            if calls.is_empty() {
                return None;
            }
            Some(Query::new(format!("^\\p{{{name}}}$").as_str().into(), flags.into(), calls))
        };
        let partners = |folding: CaseFolding, flags: &str| {
            let query = |[one, other]: [u32; 2]| {
                Query::new(Text::from_iter([one]), flags.into(), vec![Call::exec(Text::from_iter([other]))])
            };
            folding.paired_in(version).map(query).collect()
        };
        let named =
            |letter: Text| Query::new(Text::from("(?<a>a)").spliced(4..4, &letter), "u".into(), vec![Call::exec("a")]);
        let script = |name| Query::new(format!("\\p{{sc={name}}}").as_str().into(), "u".into(), vec![Call::default()]);
        match self {
            Self::Scripts => Property::scripts_new_in(version).map(script).collect(),
            Self::Properties => GROWING.iter().filter_map(|name| members(name, "u")).collect(),
            Self::Emoji => EMOJI.iter().filter_map(|name| members(name, "v")).take(2).collect(),
            Self::Folding => partners(CaseFolding::Simple, "iu"),
            Self::Uppercase => partners(CaseFolding::Uppercase, "i"),
            Self::Names => sample("ID_Start", version).into_iter().map(named).collect(),
        }
    }
}

fn property(name: &str) -> &'static Property {
    Property::named(name).expect("the standard has it")
}

/// A few of the members that a property gained in `version`, far apart.
fn sample(name: &str, version: UnicodeVersion) -> Vec<Text> {
    let gained = property(name).gained_in(version);
    let stride = gained.len().div_ceil(SAMPLE).max(1);
    gained.into_iter().step_by(stride).map(Text::from_iter).collect()
}

/// The first code point of each gap in the last version that we know, dealt out among several
/// calls. Every new version fills many of them.
fn unassigned() -> Query {
    const CALLS: usize = 8;
    let gaps = property("Cn").chars_in(UnicodeVersion::latest());
    let input = |call| gaps.ranges().iter().skip(call).step_by(CALLS).map(|gap| gap.first).collect::<Text>();
    Query::new("\\p{Assigned}".into(), "u".into(), (0..CALLS).map(input).map(Call::exec).collect())
}
