//! Finds out what an engine has, by asking it.

use std::fmt;

use regexam_gen::{Feature, Features};
use regexam_record::{Call, Op, Outcome, Query};
use regexam_syntax::Text;
use regexam_syntax::unicode::Property;

use crate::{EngineError, Patience, Reply, Runner};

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

/// For each version, a letter that it added, and a pair of characters that it made case partners.
const ADDITIONS: &[(UnicodeVersion, char, Option<[char; 2]>)] = &[
    (UnicodeVersion(80), '\u{A7B4}', Some(['\u{A7B4}', '\u{A7B5}'])),
    (UnicodeVersion(90), '\u{A7AE}', Some(['\u{A7AE}', '\u{026A}'])),
    (UnicodeVersion(100), '\u{11D00}', None),
    (UnicodeVersion(110), '\u{A7B8}', Some(['\u{A7B8}', '\u{A7B9}'])),
    (UnicodeVersion(120), '\u{A7BA}', Some(['\u{A7BA}', '\u{A7BB}'])),
    (UnicodeVersion(130), '\u{A7C7}', Some(['\u{A7C7}', '\u{A7C8}'])),
    (UnicodeVersion(140), '\u{A7C0}', Some(['\u{A7C0}', '\u{A7C1}'])),
    (UnicodeVersion(150), '\u{11F04}', None),
    (UnicodeVersion(151), '\u{2EBF0}', None),
    (UnicodeVersion(160), '\u{A7CC}', Some(['\u{A7CC}', '\u{A7CD}'])),
    (UnicodeVersion(170), '\u{A7CE}', Some(['\u{A7CE}', '\u{A7CF}'])),
];

/// A version of Unicode, in tenths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnicodeVersion(pub u8);

impl UnicodeVersion {
    /// The reference's.
    pub const OURS: Self = Self(regexam_syntax::unicode::VERSION * 10);
    /// Any that has characters which ours lacks.
    pub const NEWER: Self = Self(u8::MAX);
}

impl fmt::Display for UnicodeVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NEWER => write!(f, ">{}", Self::OURS),
            Self(tenths) => write!(f, "{}.{}", tenths / 10, tenths % 10),
        }
    }
}

/// What an engine has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capabilities {
    /// The features that it lacks.
    pub missing: Features,
    /// The version of its properties, if it has any.
    pub properties: Option<UnicodeVersion>,
    /// The version of its case folding, which some engines take from elsewhere.
    pub case_folding: Option<UnicodeVersion>,
}

impl Capabilities {
    /// Everything, as the reference has it.
    pub const COMPLETE: Self = Self {
        missing: Features::NONE,
        properties: Some(UnicodeVersion::OURS),
        case_folding: Some(UnicodeVersion::OURS),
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
            Ok(runner.run(&queries, Patience::Full)?.into_iter().flatten().collect())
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
        let letters = ADDITIONS.iter().map(|(_, letter, _)| exec("\\p{L}", "u", &letter.to_string()));
        let pairs = || ADDITIONS.iter().filter_map(|&(version, _, pair)| Some((version, pair?)));
        let foldings = pairs().map(|(_, [one, other])| exec(&one.to_string(), "iu", &other.to_string()));
        let newer = Query::new("\\p{Assigned}".into(), "u".into(), vec![Call::exec(unassigned())]);
        let replies = ask(patterns.chain(methods).chain(letters).chain(foldings).chain([newer]).collect())?;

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
        missing.extend(refused_methods.filter_map(|(&op, _)| Feature::of_op(op)));
        let mut latest = |versions: Vec<UnicodeVersion>| {
            versions
                .into_iter()
                .zip(outcomes.by_ref())
                .filter(|(_, outcome)| matches!(outcome, Outcome::Match(_)))
                .map(|(version, _)| version)
                .max()
        };
        let properties = latest(ADDITIONS.iter().map(|addition| addition.0).collect());
        let case_folding = latest(pairs().map(|(version, _)| version).collect());
        let newer = latest(vec![UnicodeVersion::NEWER]).filter(|_| properties == Some(UnicodeVersion::OURS));
        Ok(Some(Self { missing: missing.into_iter().collect(), properties: newer.or(properties), case_folding }))
    }
}

/// The first code point of each gap in our Unicode. Every new version fills some of them.
fn unassigned() -> Text {
    Property::named("Cn").expect("a category").chars().ranges().iter().map(|gap| gap.first).collect()
}
