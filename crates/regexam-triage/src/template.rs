//! What the failing cases of a fault have in common, and whether a case has it.

use regexam_record::Call;
use regexam_syntax::{Outline, Part, Subject, Tag, Tags};
use serde::{Deserialize, Serialize};

use crate::circumstances;
use crate::failure::Failure;
use crate::threshold::Threshold;
use crate::workaround::error_in;

/// Tags that narrow a part. A slot that has one requires it, and a slot without it ignores it. So a template for
/// backreferences also fits one inside its own group, but not the other way round.
pub(crate) const SPECIAL: Tags = enumset::enum_set_union!(Tag::QUALIFIERS, Tag::MODIFIERS);

/// The parts and the circumstances that a fault needs. It says nothing of order or of what lies
/// between, so `[a&]` and `[&-z]` both fit "`&` in a class".
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
// A misspelt field would leave a template that fits more.
#[serde(deny_unknown_fields)]
pub(crate) struct Template {
    pub failure: Failure,
    /// The parts that the pattern must have. An inner slot comes before the slot that contains it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slots: Vec<Slot>,
    /// A case must have some tag of each of these sets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub needs: Vec<Tags>,
    /// The errors that the engine overlooks, by name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<String>,
    /// The size that the pattern must have. A template with one needs nothing else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<Threshold>,
}

/// A part that the pattern must have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Slot {
    /// The part's tags must all be in one of these sets.
    pub any_of: Vec<Tags>,
    /// How many more such parts there must be.
    #[serde(default, skip_serializing_if = "is_default")]
    pub more: usize,
    /// The slot whose part must hold it, at any depth.
    #[serde(default, skip_serializing_if = "is_default")]
    pub inside: Option<usize>,
    /// Whether another spelling of the same character avoids the fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub misread: bool,
    /// The one character that the part must stand for, if its tags would allow others.
    #[serde(default, skip_serializing_if = "is_default")]
    pub only: Option<u32>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A pattern, prepared for fitting templates to it.
pub(crate) struct View<'s> {
    subject: &'s Subject,
    pub outline: Outline<'s>,
    /// The tags of the flags and of every part.
    tags: Tags,
}

impl<'s> View<'s> {
    pub fn of(subject: &'s Subject) -> Self {
        let outline = Outline::new(&subject.pattern, &subject.flags);
        let tags = outline.parts.iter().fold(circumstances::of_flags(&subject.flags), |tags, part| tags | part.tags);
        Self { subject, outline, tags }
    }

    /// The tags of the pattern together with those of `call`.
    pub fn with(&self, call: &Call, is_later: bool) -> Tags {
        let mut tags = self.tags | circumstances::of_call(call, is_later);
        // Ignoring case, an `s` in the input brings `ſ` into play, though it may stand only in a range or in `\w`.
        if tags.contains(Tag::FlagI) {
            tags.extend(call.characters().flat_map(Tag::odd_partners));
        }
        tags
    }
}

impl Slot {
    pub fn allows(&self, &Part { tags, value, .. }: &Part) -> bool {
        self.any_of.iter().any(|&set| (tags - SPECIAL).is_subset(set) && (set & SPECIAL).is_subset(tags))
            && self.only.is_none_or(|only| only == value)
    }

    pub fn tags(&self) -> Tags {
        self.any_of.iter().fold(Tags::new(), |all, &set| all | set)
    }
}

impl Template {
    /// The template that every case with this `failure` fits.
    pub fn of(failure: Failure) -> Self {
        Self { failure, slots: Vec::new(), needs: Vec::new(), errors: Vec::new(), size: None }
    }

    /// How many of its slots no part of `subject` could fill.
    pub(crate) fn slots_missing_from(&self, subject: &Subject) -> usize {
        let parts = Outline::new(&subject.pattern, &subject.flags).parts;
        self.slots.iter().filter(|slot| !parts.iter().any(|part| slot.allows(part))).count()
    }

    pub fn is_well_formed(&self) -> bool {
        let is_later = |(index, slot): (usize, &Slot)| slot.inside.is_none_or(|at| index < at && at < self.slots.len());
        self.slots.iter().enumerate().all(is_later) && self.slots.iter().all(|slot| !slot.any_of.is_empty())
    }

    /// Whether the engine misreads how a character is spelt. It then runs another pattern than the
    /// one given, which can go wrong in any way.
    pub fn is_misreading(&self) -> bool {
        self.misread().next().is_some()
    }

    /// The characters that are misread: their tags, and which one if it is only one.
    pub fn misread(&self) -> impl Iterator<Item = (Tags, Option<u32>)> {
        self.slots.iter().filter(|slot| slot.misread).map(|slot| (slot.any_of[0], slot.only))
    }

    /// Whether this template's fault could show as `failure`. Only a hang or a crash explains a crash.
    pub fn could_cause(&self, failure: Failure) -> bool {
        match failure {
            _ if failure == self.failure => true,
            Failure::Crashes => self.failure.is_fatal(),
            Failure::Hangs if matches!(self.failure, Failure::Misanswers | Failure::Crashes) => true,
            _ => self.is_misreading(),
        }
    }

    pub fn is_met_by(&self, circumstances: Tags) -> bool {
        self.needs.iter().all(|need| !need.is_disjoint(circumstances))
    }

    pub fn fits(&self, view: &View, circumstances: Tags) -> bool {
        self.is_met_by(circumstances) && self.fits_pattern(view)
    }

    pub fn fits_pattern(&self, view: &View) -> bool {
        let has_its_error = match view.subject.error() {
            // What needs no part of the pattern may strike before the parser has met the error.
            Some(_) if self.slots.is_empty() && matches!(self.failure, Failure::Throws | Failure::Crashes) => true,
            Some(error) => self.errors.iter().any(|name| name == error.name()),
            None => self.failure != Failure::Accepts,
        };
        (has_its_error || self.is_misreading())
            && self.size.is_none_or(|size| size.is_reached_by(&view.outline))
            && self.slots.iter().all(|slot| view.outline.parts.iter().any(|part| slot.allows(part)))
            && self.are_filled(None, &self.candidates(&view.outline.parts), 0..view.outline.parts.len())
            && (has_its_error || self.is_misread_beside_the_error(view))
    }

    /// Whether a misread character can be respelt while the pattern keeps its syntax error. If not, as in `[a&&&]`, the
    /// character is itself the error, and overlooking that error is another fault.
    fn is_misread_beside_the_error(&self, view: &View) -> bool {
        let Subject { pattern, flags, .. } = view.subject;
        let is_misread = |part: &&Part| self.slots.iter().any(|slot| slot.misread && slot.allows(part));
        let mut respelt = view.outline.parts.iter().filter(is_misread).flat_map(|part| view.outline.respellings(part));
        respelt.any(|variant| error_in(&variant.apply(pattern), flags) == view.subject.error())
    }

    /// For each slot, the ascending indices of the parts that it allows and that can fill its inner slots.
    fn candidates(&self, parts: &[Part]) -> Vec<Vec<usize>> {
        let mut candidates: Vec<Vec<usize>> = Vec::with_capacity(self.slots.len());
        for (index, slot) in self.slots.iter().enumerate() {
            let fits =
                |&at: &usize| slot.allows(&parts[at]) && self.are_filled(Some(index), &candidates, parts[at].first..at);
            candidates.push((0..parts.len()).filter(fits).collect());
        }
        candidates
    }

    /// Whether the slots directly inside `outer` have enough candidates among the parts `within`.
    fn are_filled(&self, outer: Option<usize>, candidates: &[Vec<usize>], within: std::ops::Range<usize>) -> bool {
        let (mut wanted, mut distinct) = (0usize, Vec::new());
        for (slot, parts) in self.slots.iter().zip(candidates).filter(|(slot, _)| slot.inside == outer) {
            let found =
                &parts[parts.partition_point(|&at| at < within.start)..parts.partition_point(|&at| at < within.end)];
            if found.len() <= slot.more {
                return false;
            }
            wanted += 1 + slot.more;
            distinct.extend_from_slice(found);
        }
        distinct.sort_unstable();
        distinct.dedup();
        distinct.len() >= wanted
    }

    /// The indices of the parts that can fill slot `index`, given the slots inside it and around it.
    pub fn places(&self, index: usize, parts: &[Part]) -> Vec<usize> {
        let mut candidates = self.candidates(parts);
        for inner in (index..self.slots.len()).rev() {
            let Some(outer) = self.slots[inner].inside else { continue };
            let holders = candidates[outer].clone();
            candidates[inner].retain(|&at| holders.iter().any(|&holder| (parts[holder].first..holder).contains(&at)));
        }
        candidates.swap_remove(index)
    }
}
