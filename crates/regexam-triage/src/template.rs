//! What the failing cases of a fault have in common, and whether a case has it.

use regexam_record::Call;
use regexam_syntax::{Feature, Subject};
use serde::{Deserialize, Serialize};

use crate::characters::{SORTS, odd_partners};
use crate::circumstances;
use crate::cure::error_in;
use crate::outline::{Part, outline};
use crate::tag::{SPECIAL, Tag, Tags};
use crate::variants::respellings;
use crate::verdict::Failure;

/// The parts and the circumstances that a fault needs. It says nothing of order or of what lies
/// between, so `[a&]` and `[&-z]` both fit "`&` in a class".
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
}

/// A part that the pattern must have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Slot {
    /// The part's tags must all be in one of these sets.
    pub any_of: Vec<Tags>,
    /// How many more such parts there must be.
    #[serde(default, skip_serializing_if = "is_default")]
    pub more: usize,
    /// The slot whose part must hold it, at any depth.
    #[serde(default, skip_serializing_if = "is_default")]
    pub inside: Option<usize>,
    /// Whether another spelling of the same character cures the fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub misread: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A pattern, prepared for fitting templates to it.
pub(crate) struct View<'s> {
    subject: &'s Subject,
    pub parts: Vec<Part>,
    /// The tags of the flags and of every part.
    tags: Tags,
    pub error: Option<String>,
}

impl<'s> View<'s> {
    pub fn of(subject: &'s Subject) -> Self {
        let parts = outline(&subject.pattern, subject.flags.has(b'v'));
        let tags = parts.iter().fold(circumstances::of_flags(&subject.flags), |tags, part| tags | part.tags);
        Self { subject, parts, tags, error: subject.error().map(|error| format!("{error:?}")) }
    }

    /// The tags of the pattern together with those of `call`.
    pub fn with(&self, call: &Call, is_later: bool) -> Tags {
        let tags = self.tags | circumstances::of_call(call, is_later);
        // Ignoring case, an `s` in the input brings `ſ` into play, though it may stand only in a range or in `\w`.
        let partners = call.characters().filter(|_| tags.contains(Tag::FlagI)).map(odd_partners);
        partners.fold(tags, |all, odd| all | odd)
    }
}

impl Slot {
    pub fn allows(&self, tags: Tags) -> bool {
        self.any_of.iter().any(|&set| (tags - SPECIAL).is_subset(set) && (set & SPECIAL).is_subset(tags))
    }

    pub fn tags(&self) -> Tags {
        self.any_of.iter().fold(Tags::new(), |all, &set| all | set)
    }
}

impl Template {
    /// How many of its slots no part of `subject` could fill.
    pub(crate) fn slots_missing_from(&self, subject: &Subject) -> usize {
        let parts = View::of(subject).parts;
        self.slots.iter().filter(|slot| !parts.iter().any(|part| slot.allows(part.tags))).count()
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

    /// The characters that are misread.
    pub fn misread(&self) -> impl Iterator<Item = Tags> {
        self.slots.iter().filter(|slot| slot.misread).map(|slot| slot.any_of[0])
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

    /// Whether the two templates differ only in a detail that one piece of an engine's code would handle: which
    /// character an escape stands for, which flag a modifier names, or which count is padded. The same goes for the
    /// same parts on different unusual characters, and for different parts on the same unusual character.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        let is_of_characters = |need: &&Tags| need.is_subset(*SORTS);
        let setting = |it: &Self| it.needs.iter().filter(|need| !is_of_characters(need)).copied().collect::<Vec<_>>();
        let blurred = |it: &Self| {
            let blur = |&tags: &Tags| match tags.is_disjoint(Tag::Raw | Tag::Identity) {
                true if tags.contains(Tag::Padded) => Tag::Padded.into(),
                true => tags - *SORTS - (Tag::FlagI | Tag::FlagM | Tag::FlagS),
                false => tags,
            };
            let slot = |slot: &Slot| Slot { any_of: vec![blur(&slot.any_of[0])], ..*slot };
            it.slots.iter().map(slot).collect::<Vec<_>>()
        };
        let needs_a_character = |it: &Self| it.needs.iter().any(|need| is_of_characters(&need));
        let meets_the_same_character = self.needs == other.needs && needs_a_character(self);
        (self.failure, &self.errors, setting(self)) == (other.failure, &other.errors, setting(other))
            && !self.slots.is_empty()
            && !other.slots.is_empty()
            && needs_a_character(self) == needs_a_character(other)
            && (blurred(self) == blurred(other) || meets_the_same_character)
    }

    /// Whether the two have the same parts, whichever characters those are.
    pub fn has_the_shape_of(&self, other: &Self) -> bool {
        let shape = |slot: &Slot| (slot.any_of[0] - *SORTS, slot.inside);
        !self.slots.is_empty() && self.slots.iter().map(shape).eq(other.slots.iter().map(shape))
    }

    pub fn is_met_by(&self, circumstances: Tags) -> bool {
        self.needs.iter().all(|need| !need.is_disjoint(circumstances))
    }

    pub fn fits(&self, view: &View, circumstances: Tags) -> bool {
        self.is_met_by(circumstances) && self.fits_pattern(view)
    }

    pub fn fits_pattern(&self, view: &View) -> bool {
        let has_its_error =
            view.error.as_ref().map_or(self.failure != Failure::Accepts, |error| self.errors.contains(error));
        (has_its_error || self.is_misreading())
            && self.slots.iter().all(|slot| view.parts.iter().any(|part| slot.allows(part.tags)))
            && self.are_filled(None, &self.candidates(&view.parts), 0..view.parts.len())
            && (has_its_error || self.is_misread_beside_the_error(view))
    }

    /// Whether a misread character can be respelt while the pattern keeps its syntax error. If not, as in `[a&&&]`, the
    /// character is itself the error, and overlooking that error is another fault.
    fn is_misread_beside_the_error(&self, view: &View) -> bool {
        let Subject { pattern, flags, features, .. } = view.subject;
        let is_misread = |part: &&Part| self.slots.iter().any(|slot| slot.misread && slot.allows(part.tags));
        let mut respelt = view
            .parts
            .iter()
            .filter(is_misread)
            .flat_map(|part| respellings(part, pattern, features.has(Feature::UnicodeMode)));
        respelt.any(|variant| error_in(&pattern.spliced(variant.span, &variant.text), flags) == view.subject.error())
    }

    /// For each slot, the ascending indices of the parts that it allows and that can fill its inner slots.
    fn candidates(&self, parts: &[Part]) -> Vec<Vec<usize>> {
        let mut candidates: Vec<Vec<usize>> = Vec::with_capacity(self.slots.len());
        for (index, slot) in self.slots.iter().enumerate() {
            let fits = |&at: &usize| {
                slot.allows(parts[at].tags) && self.are_filled(Some(index), &candidates, parts[at].first..at)
            };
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
