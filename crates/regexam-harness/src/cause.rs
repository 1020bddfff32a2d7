//! What sets a fault off, as far as can be told from outside the engine.

use regexam_gen::{Area, Feature, Features, Subject};
use regexam_record::Case;
use regexam_syntax::ErrorKind;
use regexam_syntax::text::code_points;

use crate::Symptom;
use crate::verdict::literal_values;

/// The characters that reduction turns all others into where it can. Any other that is left in a
/// reduced case matters.
pub(crate) const PLACEHOLDERS: [u32; 15] =
    [0x61, 0x62, 0x63, 0x41, 0x42, 0x30, 0x2D, 0x20, 0x0A, 0xE9, 0xC9, 0x100, 0x1F600, 0xD83D, 0xDE00];

/// What nearly every case has some of. Alone, these say nothing about a fault.
const AMBIENT: Features = {
    use Feature::*;
    Features::of(&[LegacyMode, UnicodeMode, FlagU, FlagD, Invalid])
};

/// What a case may need only to bring a fault into view. Needing more of these is the same fault;
/// needing more of any other feature is another.
const SCAFFOLDING: Features = {
    use Feature::*;
    Features::implied_by(&[
        LegacyMode,
        UnicodeMode,
        FlagU,
        FlagD,
        FlagG,
        FlagY,
        LastIndex,
        Capture,
        Alternation,
        Lookahead,
        Lookbehind,
        NegativeLookaround,
        NestedLookaround,
        CaptureInLookaround,
        Lazy,
        Count,
        NullableLoop,
        NestedQuantifier,
        CaptureInLoop,
        StartAnchor,
        EndAnchor,
        WordBoundary,
        Dot,
        NegatedClass,
        EmptyClass,
        Range,
        Punctuation,
        AnnexB,
    ])
};

/// A fault, by its kind of failure and the features that it cannot do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    kind: Symptom,
    /// For an invalid pattern, why it is invalid.
    error: Option<ErrorKind>,
    essential: Features,
}

/// A set of cases, cheap to test for: those that have all that some failing case has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub features: Features,
    /// The characters that could not be made placeholders.
    pub chars: Vec<u32>,
}

/// What a cause and a shape are tested against.
pub(crate) struct Sighting<'s> {
    pub subject: &'s Subject,
    pub input: &'s [u16],
    pub features: Features,
}

impl<'s> Sighting<'s> {
    pub fn of(subject: &'s Subject, case: &'s Case) -> Self {
        Self { subject, input: &case.call.input, features: subject.features_in(case) }
    }

    fn error(&self) -> Option<ErrorKind> {
        self.subject.parsed.as_ref().err().map(|error| error.kind)
    }

    fn chars(&self) -> Vec<u32> {
        [literal_values(self.subject), code_points(self.input).collect()].concat()
    }
}

impl Shape {
    /// The shape of a reduced case.
    pub fn of(reduced: &Sighting) -> Self {
        let mut chars = reduced.chars();
        chars.retain(|c| !PLACEHOLDERS.contains(c));
        chars.sort_unstable();
        chars.dedup();
        Self { features: reduced.features, chars }
    }

    /// Whether it holds `sighting`. A shape that says nothing holds nothing.
    pub fn holds(&self, cause: &Cause, sighting: &Sighting) -> bool {
        sighting.features.has_all(self.features)
            && sighting.error() == cause.error
            && match &self.chars[..] {
                [] => cause.error.is_some() || !(self.features - AMBIENT).is_empty(),
                wanted => {
                    let present = sighting.chars();
                    wanted.iter().all(|c| present.contains(c))
                }
            }
    }
}

impl Cause {
    pub(crate) fn new(symptom: Symptom, reduced: &Sighting, essential: Features) -> Self {
        Self { kind: symptom.kind(), error: reduced.error(), essential }
    }

    /// The features that the fault went away without.
    pub fn essential(&self) -> Features {
        self.essential
    }

    pub(crate) fn kind(&self) -> Symptom {
        self.kind
    }

    fn is_vague(&self) -> bool {
        self.error.is_none() && (self.essential - AMBIENT).is_empty()
    }

    /// Whether `sighting` has everything essential to this fault.
    pub(crate) fn could_explain(&self, sighting: &Sighting) -> bool {
        sighting.features.has_all(self.essential) && sighting.error() == self.error
    }

    /// Whether `other` is this fault, perhaps brought into view by a longer way.
    pub(crate) fn subsumes(&self, other: &Self) -> bool {
        let extra = if self.is_vague() { AMBIENT } else { SCAFFOLDING };
        (self.kind, self.error) == (other.kind, other.error)
            && other.essential.has_all(self.essential - AMBIENT)
            && extra.has_all(other.essential - self.essential - AMBIENT)
    }

    /// A name that depends on the engine's name and on this cause alone. It is FNV-1a, which no
    /// toolchain can change.
    pub fn id(&self, engine: &str) -> String {
        let mut names: Vec<&str> = (self.essential - AMBIENT).most_specific().iter().map(Feature::name).collect();
        names.sort_unstable();
        let text = format!("{:?} {:?} {}", self.kind, self.error, names.join(" "));
        let hash = text.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        format!("{engine}-{hash:08x}")
    }

    /// The essential features that are worth naming.
    fn named(&self) -> Features {
        let specific = self.essential.most_specific() - Features::of(&[Feature::Invalid, Feature::LegacyMode]);
        let without_d = specific - Features::of(&[Feature::FlagD]);
        if without_d.is_empty() { specific } else { without_d }
    }

    /// The cause and the symptom, in plain words.
    pub fn title(&self, symptom: Symptom) -> String {
        let error = self.error.map(|error| error.to_string());
        let parts: Vec<&str> = error
            .as_deref()
            .into_iter()
            .chain(self.named().iter().map(|feature| -> &str { feature.phrase() }))
            .collect();
        format!("{}: {}", if parts.is_empty() { "plain characters".into() } else { parts.join(", ") }, symptom.phrase())
    }

    /// The area that it is listed under.
    pub fn area(&self) -> Area {
        let telling = self.named() - SCAFFOLDING;
        match (self.error, telling.iter().chain(self.named().iter()).next()) {
            (Some(_), _) => Area::Syntax,
            (None, feature) => feature.map_or(Area::Characters, Feature::area),
        }
    }
}
