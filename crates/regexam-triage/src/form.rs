//! A form is one way in which a fault shows. This module also decides when two forms are the same fault.

use regexam_record::{Case, Fields, Record};
use regexam_syntax::Text;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::characters::{SORTS, SPELLINGS};
use crate::circumstances::in_mode;
use crate::tag::{METHODS, MODES, Tag, Tags};
use crate::template::{Template, View};
use crate::verdict::Failure;
use crate::{Aspect, Examined, Symptom};

/// The most code units, pattern and input together, that a stored neighbour may have.
const LONGEST_NEIGHBOUR: usize = 96;

/// A reduced case, with what experiments showed about the cases around it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Form {
    /// The reduced case.
    #[serde(serialize_with = "write_case", deserialize_with = "read_case")]
    pub case: Case,
    /// In what way the engine is wrong on it.
    pub symptom: Symptom,
    #[serde(deserialize_with = "read_template")]
    pub(crate) template: Template,
    /// The nearest cases that the engine gets right.
    #[serde(default)]
    pub(crate) fence: Vec<Neighbour>,
    /// Cases one edit away that fail for the same reason, though they may fit another form's template.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) bridges: Vec<Bridge>,
    /// The engine's words on rejecting or throwing, the source line of its crash, or the [`Aspect`] that is wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) says: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) mixes_up: Option<ModeMixUp>,
}

/// A pattern, flags and an input. The rest of the case is as in its form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Neighbour(pub Text, pub Text, pub Text);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bridge {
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

/// How good the evidence is that two forms are one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kinship {
    /// No evidence.
    None,
    /// Enough to list them together, but not for a known fault to excuse a new form.
    Likely,
    /// Enough even for a known fault to excuse a new form.
    Firm,
}

fn write_case<S: Serializer>(case: &Case, serializer: S) -> Result<S::Ok, S::Error> {
    Record::from(case.clone()).fields.serialize(serializer)
}

fn read_case<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Case, D::Error> {
    Ok(Record::from_fields(Fields::deserialize(deserializer)?).map_err(de::Error::custom)?.case)
}

fn read_template<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Template, D::Error> {
    let template = Template::deserialize(deserializer)?;
    template.is_well_formed().then_some(template).ok_or_else(|| de::Error::custom("a slot is inside no later slot"))
}

/// The detail of a wrong answer that can tell faults apart: the source line of a crash, the fixed words of an error
/// message, or the aspect of a whole result that is wrong.
pub(crate) fn telling_words(examined: &Examined, pattern: &Text) -> Option<String> {
    let detail = examined.detail.as_deref();
    match examined.verdict.symptom()? {
        Symptom::Crash => source_line(detail?).map(String::from),
        Symptom::RejectsValid | Symptom::Throw => Some(fixed_words(detail?, pattern)),
        _ => Aspect::of(&examined.expected.outcome, &examined.got.outcome).map(|aspect| aspect.phrase().into()),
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

/// The first `file.rs:12` or `file.cc:34` in `text`.
pub(crate) fn source_line(text: &str) -> Option<&str> {
    text.split_whitespace().find_map(|word| {
        let (file, rest) = word.split_once(':')?;
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let is_source = [".rs", ".c", ".cc", ".cpp", ".h", ".zig", ".go"].iter().any(|end| file.ends_with(end));
        (is_source && digits > 0).then(|| &word[..file.len() + 1 + digits])
    })
}

impl Form {
    /// The one definition of "the same fault": how strong the evidence is that `newer` duplicates this form.
    pub fn kinship(&self, newer: &Self) -> Kinship {
        let (own, other) = (&self.template, &newer.template);
        let says_the_same = own.failure == other.failure && self.says.is_some() && self.says == newer.says;
        let share_a_character = own.slots.iter().any(|slot| {
            other.slots.iter().any(|it| {
                let shared = slot.any_of[0] & it.any_of[0];
                !shared.is_disjoint(*SORTS) && !shared.is_disjoint(*SPELLINGS)
            })
        });
        let is_one_mix_up = self.mixes_up.is_some() && self.mixes_up == newer.mixes_up;
        if !self.case.history.is_empty() || !newer.case.history.is_empty() {
            if own.needs == other.needs { Kinship::Firm } else { Kinship::None }
        } else if matches!(own.failure, Failure::Rejects | Failure::Misanswers)
            && !is_one_mix_up
            && !self.could_say(other.failure, &newer.says)
        {
            Kinship::None
        } else if self.covers(newer)
            || newer.has_a_bridge_to(self)
            || (own.failure == other.failure && own.is_misreading() && own.misread().eq(other.misread()))
            || (says_the_same && own.failure == Failure::Crashes)
            || is_one_mix_up
            || (self.symptom == Symptom::LateError && newer.symptom == Symptom::LateError)
        {
            Kinship::Firm
        } else if self.could_be_an_instance_of(newer)
            || (says_the_same
                && (own.failure == Failure::Misanswers || share_a_character || own.has_the_shape_of(other)))
            || own.is_twin_of(other)
        {
            Kinship::Likely
        } else {
            Kinship::None
        }
    }

    /// Whether this form could be a narrow case of a `newer` one. A template that is learnt beside an older fault can
    /// fit that fault by chance, so the two must also fail in the same way. That is not asked of an older hang or
    /// crash, which a wrong answer's fault can cause, nor of a newer misreading, which can cause anything.
    fn could_be_an_instance_of(&self, newer: &Self) -> bool {
        let fails_alike = self.symptom == newer.symptom || self.symptom.is_fatal() || newer.template.is_misreading();
        self.mixes_up.is_none() && fails_alike && (newer.covers(self) || self.has_a_bridge_to(newer))
    }

    /// Whether this form's fault could make the engine fail with these [`telling_words`]. A misread pattern can be
    /// rejected with any message.
    pub(crate) fn could_say(&self, failure: Failure, words: &Option<String>) -> bool {
        failure != self.template.failure
            || sound_alike(&self.says, words)
            || (failure != Failure::Crashes && self.template.is_misreading())
    }

    /// Whether both forms have telling words, such as an error message, and those words differ.
    pub fn is_said_otherwise(&self, other: &Self) -> bool {
        !sound_alike(&self.says, &other.says)
    }

    fn has_a_bridge_to(&self, other: &Self) -> bool {
        let is_alike = |failure| {
            failure == other.template.failure || (failure == Failure::Hangs && other.template.could_cause(failure))
        };
        let leads_there = |bridge: &Bridge| is_alike(bridge.failure) && other.fits(&self.neighbour(&bridge.case));
        self.bridges.iter().any(leads_there) && other.accounts_for(self) && self.is_one_step_from(other)
    }

    /// Whether `other`'s case has all but one of the parts that this form needs. A bridge changes one part. If more are
    /// missing, it fits `other`'s template only by chance, and still fails for its own reason.
    fn is_one_step_from(&self, other: &Self) -> bool {
        other.template.is_misreading() || self.template.slots_missing_from(&other.case.subject()) <= 1
    }

    fn covers(&self, other: &Self) -> bool {
        self.template.could_cause(other.template.failure) && self.fits(&other.case) && self.accounts_for(other)
    }

    /// Whether this form's fault could cause all of `other`. Then `other` must fail on no wider set of characters, and,
    /// unless this is a misreading, in every mode where this form fails and `other`'s pattern means the same. Nor may it
    /// need a method that this form fails without.
    fn accounts_for(&self, other: &Self) -> bool {
        let is_wider = |wide: Tags| {
            self.characters().any(|own| own.is_subset(wide)) && !self.characters().any(|own| wide.is_subset(own))
        };
        let passes_in_a_mode = (self.modes() - other.modes()).iter().any(|mode| other.means_the_same_in(mode));
        let is_of_a_method = other.needs_a_method() && !self.needs_a_method();
        !other.characters().any(is_wider) && (self.template.is_misreading() || !(passes_in_a_mode || is_of_a_method))
    }

    fn needs_a_method(&self) -> bool {
        self.template.needs.iter().any(|need| need.is_subset(METHODS))
    }

    fn characters(&self) -> impl Iterator<Item = Tags> {
        let misread = self.template.misread().map(|tags| tags & *SORTS);
        self.template.needs.iter().copied().filter(|need| need.is_subset(*SORTS)).chain(misread)
    }

    fn modes(&self) -> Tags {
        self.template.needs.iter().copied().find(|need| need.is_subset(MODES)).unwrap_or(MODES)
    }

    /// Whether the form's pattern has the same parts in `mode`, and is just as valid there.
    pub(crate) fn means_the_same_in(&self, mode: Tag) -> bool {
        let [own, other] = [self.case.clone(), in_mode(&self.case, mode)].map(|case| case.subject());
        let tags = |subject| View::of(subject).parts.iter().map(|part| part.tags).collect::<Vec<_>>();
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

    /// `case` as a neighbour, if it is small and differs from the form's case only in pattern, flags and input.
    pub(crate) fn as_neighbour(&self, case: &Case) -> Option<Neighbour> {
        let neighbour = Neighbour(case.pattern.clone(), case.flags.clone(), case.call.input.clone());
        (case.pattern.len() + case.call.input.len() <= LONGEST_NEIGHBOUR && self.neighbour(&neighbour) == *case)
            .then_some(neighbour)
    }

    /// A hash of the form's template, or of its mode mix-up if it has one.
    pub fn fingerprint(&self) -> u32 {
        let Template { failure, slots, needs, .. } = &self.template;
        let mut words: Vec<String> = slots.iter().map(|slot| format!("{:?}", slot.tags())).collect();
        words.extend(needs.iter().map(|need| format!("{need:?}")));
        words.sort();
        let text = match self.mixes_up {
            Some(mix_up) => format!("{mix_up:?}"),
            None => format!("{failure:?} {} {:?}", words.concat(), self.template.errors),
        };
        digest(&text)
    }
}

/// A hash for ids. It is FNV-1a because ids are stored, and std's hasher may change between Rust versions.
pub fn digest(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
