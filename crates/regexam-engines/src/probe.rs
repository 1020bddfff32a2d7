//! Finds out what an engine has, by asking it.

use regexam_record::{Call, Extensions, Op, Outcome, Query};
use regexam_syntax::unicode::{Tables, UnicodeVersion};
use regexam_syntax::{Feature, Features};

use crate::unicode_probe::Table;
use crate::{EngineError, Policy, Reply, Runner};

/// Patterns with their flags, for each feature that an engine may lack. It lacks the feature only
/// if it refuses them all: whatever else goes wrong there is a fault.
const PROBES: &[(Feature, &[(&str, &str)])] = &[
    (Feature::FlagD, &[("a", "d"), ("(b)", "dg")]),
    (Feature::FlagI, &[("a", "i"), ("[0-9]", "gi")]),
    (Feature::FlagS, &[("a", "s"), (".", "s")]),
    (Feature::FlagY, &[("a", "y"), ("(b)", "y")]),
    (Feature::FlagU, &[("a", "u"), ("[b]", "u")]),
    (Feature::FlagV, &[("a", "v"), ("[b]", "v"), ("[a--b]", "v")]),
    (Feature::Backreference, &[("(a)\\1", ""), ("(a)(b)\\2c", "")]),
    (Feature::Lookahead, &[("(?=a)", ""), ("a(?!b)", "")]),
    (Feature::Lookbehind, &[("(?<=a)", ""), ("(?<!a)b", ""), ("(?<=ab)c", "u")]),
    (Feature::NamedGroup, &[("(?<a>a)", ""), ("(?<name>b)c", "u")]),
    (Feature::DuplicateName, &[("(?<a>a)|(?<a>b)", ""), ("(?:(?<name>a)|(?<name>b))c", "u")]),
    (Feature::Modifiers, &[("(?i:a)", ""), ("(?-i:a)", "i"), ("(?s:.)", ""), ("(?m-s:^)", "u")]),
    (Feature::Property, &[("\\p{L}", "u"), ("\\P{ASCII}", "u"), ("[\\p{Script=Greek}]", "u")]),
    (Feature::StringProperty, &[("\\p{Emoji_Keycap_Sequence}", "v"), ("[\\p{RGI_Emoji_Tag_Sequence}]", "v")]),
    (Feature::AnnexB, &[("]", ""), ("a{", ""), ("\\a", ""), ("\\01", ""), ("(?=a)*", ""), ("[\\d-a]", "")]),
];

/// What an engine has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capabilities {
    /// The features that it lacks.
    pub missing: Features,
    /// The extensions that it supports.
    pub extensions: Extensions,
    /// Whether it is excused for following ES5 where later editions differ. The probe leaves this false.
    pub is_es5: bool,
    /// The version of its properties, if it has any.
    pub properties: Option<UnicodeVersion>,
    /// The version of its case folding under `iu`. Engines take each table from a source of its own.
    pub case_folding: Option<UnicodeVersion>,
    /// The version of its uppercase table, which `i` alone uses.
    pub uppercase: Option<UnicodeVersion>,
    /// The version of its properties of strings.
    pub emoji: Option<UnicodeVersion>,
    /// The version of the characters that it allows in a group's name.
    pub names: Option<UnicodeVersion>,
}

impl Capabilities {
    /// Every feature, as the reference has it, and no extension.
    pub const COMPLETE: Self = Self {
        missing: Features::NONE,
        extensions: Extensions::new(),
        is_es5: false,
        properties: Some(UnicodeVersion::OURS),
        case_folding: Some(UnicodeVersion::OURS),
        uppercase: Some(UnicodeVersion::OURS),
        emoji: Some(UnicodeVersion::OURS),
        names: Some(UnicodeVersion::OURS),
    };

    /// The features of patterns that are probed.
    pub fn probed() -> impl Iterator<Item = Feature> {
        PROBES.iter().map(|&(feature, _)| feature)
    }

    /// Asks the engine. `None` if it does not even answer for `/a/`.
    pub fn probe(runner: &mut dyn Runner) -> Result<Option<Self>, EngineError> {
        let exec =
            |pattern: &str, flags: &str, input: &str| Query::new(pattern.into(), flags.into(), vec![Call::exec(input)]);
        let mut ask = |queries: Vec<Query>| -> Result<Vec<Reply>, EngineError> {
            Ok(runner.run(&queries, Policy::FULL.without_retry())?.into_iter().flatten().collect())
        };
        let answers = |reply: &Reply| matches!(reply.outcome(), Outcome::Match(_) | Outcome::NoMatch);
        let plain = [("a", "a"), ("b+", "c"), ("", "")];
        if !plain.into_iter().try_fold(false, |works, (pattern, input)| {
            Ok(works || ask(vec![exec(pattern, "", input)])?.iter().any(answers))
        })? {
            return Ok(None);
        }

        let patterns = PROBES.iter().flat_map(|(_, probes)| *probes).map(|(pattern, flags)| exec(pattern, flags, "ab"));
        let methods = Op::ALL.iter().map(|&op| {
            let mut query = exec("a", "g", "ab");
            query.calls[0].op = op;
            query
        });
        let replies = ask(patterns.chain(methods).collect())?;

        let mut outcomes = replies.iter().map(Reply::outcome);
        let mut missing: Vec<Feature> = Vec::new();
        for (feature, probes) in PROBES {
            let refused = outcomes
                .by_ref()
                .take(probes.len())
                .filter(|outcome| matches!(outcome, Outcome::SyntaxError | Outcome::Unsupported));
            missing.extend((refused.count() == probes.len()).then_some(feature));
        }
        let refused_methods =
            Op::ALL.iter().zip(outcomes.by_ref()).filter(|(_, outcome)| **outcome == Outcome::Unsupported);
        missing.extend(refused_methods.flat_map(|(op, _)| op.tag().features().most_specific().iter()));
        Self::probe_unicode(runner, missing.into_iter().collect()).map(Some)
    }

    /// Asks a rewriter, whose rewrites `runner` runs. It may decline any pattern, so it lacks no feature.
    pub fn probe_rewriter(runner: &mut dyn Runner) -> Result<Self, EngineError> {
        let (properties, emoji) = (Table::Properties.probe(runner)?, Table::Emoji.probe(runner)?);
        Ok(Self { properties, emoji, ..Self::COMPLETE })
    }

    fn probe_unicode(runner: &mut dyn Runner, missing: Features) -> Result<Self, EngineError> {
        use Feature::*;
        let (mut main, extensions) = (None, runner.extensions());
        let mut probe = |table: Table, needs: &[Feature]| -> Result<Option<UnicodeVersion>, EngineError> {
            let version = if missing.has_any(Features::of(needs)) { None } else { table.probe(runner)? };
            main = main.or(version);
            // A table may be identical in several versions. If the first table's version is among them, report that.
            Ok(version.map(|version| main.filter(|&main| table.is_same_in(version, main)).unwrap_or(version)))
        };
        Ok(Self {
            missing,
            extensions,
            is_es5: false,
            properties: probe(Table::Properties, &[Property, FlagU])?,
            case_folding: probe(Table::Folding, &[FlagI, FlagU])?,
            uppercase: probe(Table::Uppercase, &[FlagI])?,
            emoji: probe(Table::Emoji, &[StringProperty, FlagV])?,
            names: probe(Table::Names, &[NamedGroup, FlagU])?,
        })
    }

    /// The tables that it matches by. Ours stand in for those that it lacks.
    pub fn tables(&self) -> Tables {
        let [properties, emoji, folding, uppercase] = [self.properties, self.emoji, self.case_folding, self.uppercase]
            .map(|version| version.unwrap_or(UnicodeVersion::OURS));
        Tables { properties, emoji, folding, uppercase }
    }
}
