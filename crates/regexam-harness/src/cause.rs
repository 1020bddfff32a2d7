//! What sets a fault off, as far as can be told from outside the engine.

use regexam_gen::{Area, Feature, Features, Subject};
use regexam_record::{Call, Case};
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

/// What can stand in for one another to make an engine backtrack or show a position. Two faults
/// that need the same but for these are one.
const GLUE: Features = {
    use Feature::*;
    Features::implied_by(&[
        LegacyMode,
        UnicodeMode,
        FlagU,
        FlagD,
        Invalid,
        Capture,
        Alternation,
        Lookahead,
        NegativeLookaround,
        Count,
        NullableLoop,
        CaptureInLoop,
        StartAnchor,
        EndAnchor,
        Punctuation,
    ])
};

/// What a case may need only to bring a fault into view. Needing more of these, or more glue, is
/// the same fault; needing more of any other feature is another.
const SCAFFOLDING: Features = {
    use Feature::*;
    Features::implied_by(&[
        FlagG,
        FlagY,
        LastIndex,
        Lookbehind,
        NestedLookaround,
        CaptureInLookaround,
        Lazy,
        NestedQuantifier,
        WordBoundary,
        Dot,
        NegatedClass,
        EmptyClass,
        Range,
        AnnexB,
        LongInput,
        UnfinishedEscape,
    ])
};

/// The cases that a reduction may pass through. An edit that leads to any other has more likely met
/// another fault than kept this one.
pub(crate) struct Reach {
    start: Features,
    allowed: Features,
}

impl Reach {
    pub fn of(start: Features) -> Self {
        Self { start, allowed: with_stand_ins(start) }
    }

    pub fn holds(&self, features: Features) -> bool {
        // The modes fold case by different tables, so while that matters the mode must stay.
        let folds_oddly = (features & self.start).has_all(Features::of(&[Feature::OddCase, Feature::FlagI]));
        self.allowed.has_all(features)
            && (!folds_oddly || features.has(Feature::LegacyMode) == self.start.has(Feature::LegacyMode))
    }
}

fn with_stand_ins(features: Features) -> Features {
    use Feature::*;
    let mut reach = features | GLUE | SCAFFOLDING | Features::of(&[FlagV]);
    let relatives: [(Feature, &[Feature]); 7] = [
        (NonLatin1, &[OddCase]),
        (ClassEscape, &[DigitEscape, SpaceEscape, WordEscape, NegatedEscape]),
        (SetOperation, &[Intersection, Subtraction]),
        (Method, &[Test, Search, Match, MatchAll, Split, Replace]),
        (Replace, &[NumberedSubstitution, SymbolSubstitution]),
        (Surrogates, &[LoneSurrogate, SurrogatePair]),
        (Escape, &[IdentityEscape, UnfinishedEscape, ControlCharacter]),
    ];
    relatives
        .into_iter()
        .filter(|(family, _)| features.has(*family))
        .for_each(|(_, members)| reach |= Features::implied_by(members));
    reach
}

/// A fault, by its kind of failure and the features that it cannot do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    kind: Symptom,
    flaw: Option<Flaw>,
    essential: Features,
}

/// What is wrong with the invalid patterns of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flaw {
    This(ErrorKind),
    AnyAnnexB,
}

/// Whether `subject` is invalid in a way that Annex B would forgive.
pub(crate) fn is_annex_b_only(subject: &Subject) -> bool {
    use ErrorKind::*;
    const FORGIVEN: [ErrorKind; 14] = [
        LoneBracket,
        InvalidIdentityEscape,
        InvalidControlEscape,
        InvalidHexEscape,
        InvalidUnicodeEscape,
        OctalEscape,
        QuantifiedLookaround,
        UnknownGroupNumber,
        UnknownGroupName,
        InvalidNamedReference,
        InvalidGroupName,
        ClassInRange,
        InvalidPropertyEscape,
        UnknownProperty,
    ];
    subject.features.has(Feature::UnicodeMode) && subject.error().is_some_and(|error| FORGIVEN.contains(&error))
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

    /// Of one call, with no warm-up before it.
    pub fn of_call(subject: &'s Subject, call: &'s Call) -> Self {
        Self { subject, input: &call.input, features: subject.features | Features::of_call(call) }
    }

    fn chars(&self) -> Vec<u32> {
        [literal_values(self.subject), code_points(self.input).collect()].concat()
    }
}

impl Shape {
    /// The shape of a reduced case. It has some mode, and a capturing group is shorter to write than
    /// a plain one, so those count only if they are `essential`.
    pub fn of(reduced: &Sighting, essential: Features) -> Self {
        use Feature::*;
        let incidental = (AMBIENT | Features::of(&[FlagV, Capture, CaptureInLoop, CaptureInLookaround])) - essential;
        let mut chars = reduced.chars();
        chars.retain(|c| !PLACEHOLDERS.contains(c));
        chars.sort_unstable();
        chars.dedup();
        Self {
            features: (reduced.features - incidental)
                .iter()
                .fold(Features::NONE, |all, feature| all | feature.implied()),
            chars,
        }
    }

    /// Whether it holds `sighting`. A shape that says nothing holds nothing.
    pub fn holds(&self, cause: &Cause, sighting: &Sighting) -> bool {
        sighting.features.has_all(self.features)
            && cause.has_the_flaw_of(sighting)
            && match &self.chars[..] {
                [] => cause.flaw.is_some() || !(self.features - AMBIENT).is_empty(),
                wanted => {
                    let present = sighting.chars();
                    wanted.iter().all(|c| present.contains(c))
                }
            }
    }
}

impl Cause {
    /// An invalid pattern has no features of its own, so there Annex B among the essential ones
    /// says that any of its syntax will do.
    pub(crate) fn new(symptom: Symptom, reduced: &Sighting, essential: Features) -> Self {
        let flaw = reduced
            .subject
            .error()
            .map(|error| if essential.has(Feature::AnnexB) { Flaw::AnyAnnexB } else { Flaw::This(error) });
        let essential = if flaw.is_some() { essential - Feature::AnnexB.implied() } else { essential };
        Self { kind: symptom.kind(), flaw, essential }
    }

    pub(crate) fn of_any_annex_b_syntax(self) -> Self {
        Self { flaw: Some(Flaw::AnyAnnexB), ..self }
    }

    pub(crate) fn also_needing(self, more: Features) -> Self {
        Self { essential: self.essential | more, ..self }
    }

    /// The features that the fault went away without.
    pub fn essential(&self) -> Features {
        self.essential | (self.flaw == Some(Flaw::AnyAnnexB)).then_some(Feature::AnnexB).into_iter().collect()
    }

    pub(crate) fn kind(&self) -> Symptom {
        self.kind
    }

    fn has_the_flaw_of(&self, sighting: &Sighting) -> bool {
        match self.flaw {
            None => sighting.subject.error().is_none(),
            Some(Flaw::This(error)) => sighting.subject.error() == Some(error),
            Some(Flaw::AnyAnnexB) => is_annex_b_only(sighting.subject),
        }
    }

    /// What tells it from other faults: its features but for glue, or the glue if that is all.
    fn core(&self) -> Features {
        // The modes fold case by different tables, so there the mode is no glue.
        let legacy_folding = Features::of(&[Feature::OddCase, Feature::FlagI, Feature::LegacyMode]);
        let glue = if self.essential.has_all(legacy_folding) { GLUE - legacy_folding } else { GLUE };
        Some(self.essential - glue)
            .filter(|core| !core.is_empty() || self.flaw.is_some())
            .unwrap_or(self.essential - AMBIENT)
    }

    /// Whether `sighting` has all that tells this fault from others.
    pub(crate) fn could_explain(&self, sighting: &Sighting) -> bool {
        sighting.features.has_all(self.core()) && self.has_the_flaw_of(sighting)
    }

    /// Where it needs some set operation, say, but no particular one: all the particular ones.
    fn any_kind_of(&self) -> Features {
        use Feature::*;
        let families =
            self.essential.most_specific() & Features::of(&[SetOperation, ClassEscape, Escape, Surrogates, Method]);
        let members = Feature::ALL.iter().copied().filter(|member| member.implied().has_any(families));
        members.filter(|member| member.area() != Area::Properties).collect()
    }

    /// Whether `other` is this fault, perhaps brought into view by a longer way.
    pub(crate) fn subsumes(&self, other: &Self) -> bool {
        let is_vague = self.flaw.is_none() && self.core().is_empty();
        let extra = match self.kind {
            _ if is_vague => AMBIENT,
            // Every step of reducing a hang is a wait, so those reductions are not carried as far.
            Symptom::Runaway => other.essential,
            _ => GLUE | SCAFFOLDING | self.any_kind_of(),
        };
        (self.kind, self.flaw) == (other.kind, other.flaw)
            && other.essential.has_all(self.core())
            && extra.has_all(other.essential - self.essential)
    }

    /// Whether both reject, crash or throw, and share a telling feature.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let shared = (self.essential.most_specific() & other.essential.most_specific()) - GLUE - SCAFFOLDING;
        matches!(self.kind, Symptom::RejectsValid | Symptom::Crash | Symptom::Throw)
            && self.kind == other.kind
            && shared.iter().any(|feature| feature.area() != Area::Flags)
    }

    /// A name that depends on the engine's name and on this cause alone. It is FNV-1a, which no
    /// toolchain can change.
    pub fn id(&self, engine: &str) -> String {
        let mut names: Vec<&str> = self.core().most_specific().iter().map(Feature::name).collect();
        names.sort_unstable();
        let text = format!("{:?} {:?} {}", self.kind, self.flaw, names.join(" "));
        let hash = text.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        format!("{engine}-{hash:08x}")
    }

    /// The features that are worth naming.
    fn named(&self) -> Features {
        let implied = |features: Features| features.iter().fold(Features::NONE, |all, feature| all | feature.implied());
        let mode = self.essential & Features::of(&[Feature::UnicodeMode, Feature::FlagU, Feature::FlagV]);
        let mut named = (self.core() | (mode - implied(self.core()))).most_specific();
        if named.has(Feature::OddCase) {
            named = named - Features::of(&[Feature::NonLatin1]);
        }
        if named.is_empty() { self.essential & Features::of(&[Feature::FlagD]) } else { named }
    }

    /// The cause and the symptom, in plain words.
    pub fn title(&self, symptom: Symptom) -> String {
        let flaw = self.flaw.map(|flaw| match flaw {
            Flaw::This(error) => error.to_string(),
            Flaw::AnyAnnexB => Feature::AnnexB.phrase().into(),
        });
        let parts: Vec<String> =
            flaw.into_iter().chain(self.named().iter().map(|feature| feature.phrase().into())).collect();
        format!("{}: {}", if parts.is_empty() { "plain characters".into() } else { parts.join(", ") }, symptom.phrase())
    }

    /// The area that it is listed under.
    pub fn area(&self) -> Area {
        let telling = self.named() - GLUE - SCAFFOLDING;
        // Nothing else is listed under these two, so they would pass for faultless.
        let narrow = telling.iter().filter(|feature| matches!(feature.area(), Area::Methods | Area::Properties));
        let feature =
            narrow.chain(telling.iter()).chain((self.named() - GLUE).iter()).chain(self.named().iter()).next();
        if self.flaw.is_some() { Area::Syntax } else { feature.map_or(Area::Characters, Feature::area) }
    }
}
