//! One way in which a fault shows. Known faults store these as `forms`.

use regexam_diagnosis::Diagnosis;
use regexam_engines::crash_site;
use regexam_oracle::{CaseResult, Symptom};
use regexam_record::Case;
use regexam_syntax::{Outline, Subject, Tag, Text};
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::Aspect;
use crate::circumstances::in_mode;
use crate::failure::Failure;
use crate::template::{Template, View};

/// The most code units, pattern and input together, that a stored neighbour may have.
const LONGEST_NEIGHBOUR: usize = 96;

/// A template is loose from this `chance` on. That of a known fault gets more room, or else a fault with many shapes
/// would fail a run on the unchanged engine with a new one every night.
pub(crate) const LOOSE: u32 = 10;
const LOOSE_IF_KNOWN: u32 = 50;

/// A reduced case, with what experiments showed about the cases around it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ReducedCase {
    /// The reduced case.
    pub case: Case,
    /// In what way the engine is wrong on it.
    pub symptom: Symptom,
    #[serde(deserialize_with = "read_template")]
    pub(crate) template: Template,
    /// How many of a thousand generated cases fit the template and pass.
    #[serde(default)]
    pub(crate) chance: u32,
    /// Whether it belongs to a known fault.
    #[serde(skip)]
    pub(crate) is_known: bool,
    /// The nearest cases that the engine gets right.
    #[serde(default, rename = "fence")]
    pub(crate) passing: Vec<Neighbour>,
    /// Cases one edit away that fail for the same reason, though they may fit another reduced case's template.
    #[serde(default, rename = "bridges", skip_serializing_if = "Vec::is_empty")]
    pub(crate) failing: Vec<FailingNeighbour>,
    /// The engine's words on rejecting or throwing, the site of its crash, or the [`Aspect`] that is wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) says: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) mixes_up: Option<ModeMixUp>,
    /// What the engine does in place of the standard, if some simple account fits.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub behaves_as: Option<Diagnosis>,
}

/// A pattern, flags and an input. The rest of the case is as in its reduced case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Neighbour(pub Text, pub Text, pub Text);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FailingNeighbour {
    pub case: Neighbour,
    pub failure: Failure,
}

/// The engine answers in mode `given` as it does in mode `taken_for`, yet is right in the third mode, where the pattern
/// means the same as in `given`. For example, it ignores `v` but handles `u`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ModeMixUp {
    pub given: Tag,
    pub taken_for: Tag,
}

fn read_template<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Template, D::Error> {
    let template = Template::deserialize(deserializer)?;
    if template.is_well_formed() { Ok(template) } else { Err(de::Error::custom("a slot is inside no later slot")) }
}

/// The detail of a wrong answer that can tell faults apart: the site of a crash, the fixed words of an error
/// message, or the aspect of a whole result that is wrong.
pub(crate) fn telling_words(result: &CaseResult, pattern: &Text) -> Option<String> {
    let detail = result.detail.as_deref();
    match result.symptom()? {
        Symptom::Crash => crash_site(detail?).map(String::from),
        Symptom::RejectsValid | Symptom::Throw => Some(fixed_words(detail?, pattern)),
        _ => Aspect::of(&result.expected.outcome, &result.got.outcome).map(|aspect| aspect.phrase().into()),
    }
}

/// The words of a message, less what it may have quoted from the pattern or its flags.
fn fixed_words(message: &str, pattern: &Text) -> String {
    let pattern = pattern.to_string();
    let words = message.split_whitespace().map(|word| word.trim_end_matches([':', ',', '.']));
    let is_fixed = |word: &&str| word.len() > 2 && word.bytes().all(|it| it.is_ascii_alphabetic());
    words.filter(is_fixed).filter(|word| !pattern.contains(word)).collect::<Vec<_>>().join(" ")
}

/// Whether two failures' telling words could come from one fault. Different words come from different code in the
/// engine, and missing words rule nothing out.
pub(crate) fn sound_alike(one: &Option<String>, other: &Option<String>) -> bool {
    one.is_none() || other.is_none() || one == other
}

impl ReducedCase {
    /// How many passing neighbours it has.
    pub fn neighbours(&self) -> usize {
        self.passing.len()
    }

    /// Whether so many passing cases fit its template that fitting it is no evidence.
    pub(crate) fn is_loose(&self) -> bool {
        self.chance >= if self.is_known { LOOSE_IF_KNOWN } else { LOOSE }
    }

    /// Whether a wrong match or capture with `symptom` may be put down to this fault. A loose template fits the cases
    /// of other faults too, so it answers only for the symptom that it was learnt from.
    pub(crate) fn answers_for(&self, symptom: Option<Symptom>) -> bool {
        use Symptom::*;
        let is_of_exec = matches!(symptom, Some(MissedMatch | FalseMatch | WrongSpan | WrongCapture));
        // The cases of an aged process are costly to reduce, and would be listed as one fault all the same.
        !self.is_loose() || self.case.is_aged() || !is_of_exec || symptom == Some(self.symptom)
    }

    /// Whether its pattern has the same parts in `mode`, and is just as valid there.
    pub(crate) fn means_the_same_in(&self, mode: Tag) -> bool {
        let [own, other] = [self.case.clone(), in_mode(&self.case, mode)].map(|case| case.subject());
        let tags =
            |it: &Subject| Vec::from_iter(Outline::new(&it.pattern, &it.flags).parts.iter().map(|part| part.tags));
        own.error() == other.error() && tags(&own) == tags(&other)
    }

    pub(crate) fn fits(&self, case: &Case) -> bool {
        let subject = case.subject();
        let view = View::of(&subject);
        self.template.fits(&view, view.with(&case.call, !case.warmup.is_empty()))
    }

    pub(crate) fn neighbour(&self, Neighbour(pattern, flags, input): &Neighbour) -> Case {
        let mut case = self.case.clone();
        (case.pattern, case.flags, case.call.input) = (pattern.clone(), flags.clone(), input.clone());
        case
    }

    /// `case` as a neighbour, if it is small and differs from this case only in pattern, flags and input.
    pub(crate) fn as_neighbour(&self, case: &Case) -> Option<Neighbour> {
        let neighbour = Neighbour(case.pattern.clone(), case.flags.clone(), case.call.input.clone());
        let mut stored = self.neighbour(&neighbour);
        stored.aged_by = case.aged_by;
        (case.pattern.len() + case.call.input.len() <= LONGEST_NEIGHBOUR && stored == *case).then_some(neighbour)
    }
}
