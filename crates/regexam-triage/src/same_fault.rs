//! Decides whether two reduced cases show the same fault.

use regexam_oracle::Symptom;
use regexam_syntax::{Tag, Tags};

use crate::ReducedCase;
use crate::failure::Failure;
use crate::reduced_case::{FailingNeighbour, sound_alike};
use crate::template::{Slot, Template};

/// How good the evidence is that two reduced cases show one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SameFault {
    /// No evidence.
    No,
    /// Enough to list them together, but not for a known fault to excuse a new case.
    Likely,
    /// Enough even for a known fault to excuse a new case.
    Firm,
}

impl ReducedCase {
    /// The one definition of "the same fault": how strong the evidence is that `newer` duplicates this one.
    pub fn same_fault(&self, newer: &Self) -> SameFault {
        let (own, other) = (&self.template, &newer.template);
        if !self.case.history.is_empty() || !newer.case.history.is_empty() {
            return if own.needs == other.needs { SameFault::Firm } else { SameFault::No };
        }
        // A long-lived process is in one state, whose faults are one if they need the same part.
        if self.case.is_aged() || newer.case.is_aged() {
            let is_shared = |slot: &Slot| other.slots.iter().any(|it| !it.tags().is_disjoint(slot.tags()));
            if self.case.is_aged() != newer.case.is_aged() {
                return SameFault::No;
            } else if own.slots.iter().any(is_shared) {
                return SameFault::Firm;
            }
        }
        if self.mixes_up.is_some() && self.mixes_up == newer.mixes_up {
            return SameFault::Firm;
        }
        if matches!(own.failure, Failure::Rejects | Failure::Misanswers) && !self.could_say(other.failure, &newer.says)
        {
            return SameFault::No;
        }

        let fail_alike = own.failure == other.failure;
        let say_the_same = fail_alike && self.says.is_some() && self.says == newer.says;
        let explains_it = self.covers(newer) || newer.has_a_neighbour_in(self);
        let misread_the_same = fail_alike && own.is_misreading() && own.misread().eq(other.misread());
        let crash_at_one_line = say_the_same && own.failure == Failure::Crashes;
        let both_err_late = self.symptom == Symptom::LateError && newer.symptom == Symptom::LateError;
        if explains_it || misread_the_same || crash_at_one_line || both_err_late {
            return SameFault::Firm;
        }

        let look_alike =
            own.failure == Failure::Misanswers || own.shares_a_character_with(other) || own.has_the_shape_of(other);
        if self.could_be_an_instance_of(newer) || (say_the_same && look_alike) || own.differs_in_a_detail_from(other) {
            return SameFault::Likely;
        }
        SameFault::No
    }

    /// Whether this could be a narrow case of a `newer` one. A template that is learnt beside an older fault can
    /// fit that fault by chance, so the two must also fail in the same way. That is not asked of an older hang or
    /// crash, which a wrong answer's fault can cause, nor of a newer misreading, which can cause anything.
    fn could_be_an_instance_of(&self, newer: &Self) -> bool {
        let fails_alike = self.symptom == newer.symptom || self.symptom.is_fatal() || newer.template.is_misreading();
        self.mixes_up.is_none() && fails_alike && (newer.covers(self) || self.has_a_neighbour_in(newer))
    }

    /// Whether this fault could make the engine fail with these words. A misread pattern can be
    /// rejected with any message.
    pub(crate) fn could_say(&self, failure: Failure, words: &Option<String>) -> bool {
        failure != self.template.failure
            || sound_alike(&self.says, words)
            || (failure != Failure::Crashes && self.template.is_misreading())
    }

    /// Whether both have telling words, such as an error message, and those words differ.
    pub fn is_said_otherwise(&self, other: &Self) -> bool {
        !sound_alike(&self.says, &other.says)
    }

    /// Whether one of its failing neighbours is a case of `other`.
    fn has_a_neighbour_in(&self, other: &Self) -> bool {
        let is_alike = |failure| {
            failure == other.template.failure || (failure == Failure::Hangs && other.template.could_cause(failure))
        };
        let leads_there = |it: &FailingNeighbour| is_alike(it.failure) && other.fits(&self.neighbour(&it.case));
        self.failing.iter().any(leads_there) && other.accounts_for(self) && self.is_one_step_from(other)
    }

    /// Whether `other`'s case has all but one of the parts that this one needs. A neighbour changes one part. If more are
    /// missing, it fits `other`'s template only by chance, and still fails for its own reason.
    fn is_one_step_from(&self, other: &Self) -> bool {
        other.template.is_misreading() || self.template.slots_missing_from(&other.case.subject()) <= 1
    }

    fn covers(&self, other: &Self) -> bool {
        self.template.could_cause(other.template.failure) && self.fits(&other.case) && self.accounts_for(other)
    }

    /// Whether this fault could cause all of `other`. Then `other` must fail on no wider set of characters, and,
    /// unless this is a misreading, in every mode where this one fails and `other`'s pattern means the same. Nor may
    /// it need a method that this one fails without.
    fn accounts_for(&self, other: &Self) -> bool {
        let is_wider = |wide: Tags| {
            self.characters().any(|own| own.is_subset(wide)) && !self.characters().any(|own| wide.is_subset(own))
        };
        let passes_in_a_mode = (self.modes() - other.modes()).iter().any(|mode| other.means_the_same_in(mode));
        let is_of_a_method = other.needs_a_method() && !self.needs_a_method();
        !other.characters().any(is_wider) && (self.template.is_misreading() || !(passes_in_a_mode || is_of_a_method))
    }

    fn needs_a_method(&self) -> bool {
        self.template.needs.iter().any(|need| need.is_subset(Tag::METHODS))
    }

    fn characters(&self) -> impl Iterator<Item = Tags> {
        let misread = self.template.misread().map(|tags| tags & Tag::SORTS);
        self.template.needs.iter().copied().filter(|need| need.is_subset(Tag::SORTS)).chain(misread)
    }

    fn modes(&self) -> Tags {
        self.template.needs.iter().copied().find(|need| need.is_subset(Tag::MODES)).unwrap_or(Tag::MODES)
    }
}

impl Template {
    /// Whether the two templates differ only in a detail that one piece of an engine's code would handle: which
    /// character an escape stands for, which flag a modifier names, or which count is padded. The same goes for the
    /// same parts on different unusual characters, and for different parts on the same unusual character.
    fn differs_in_a_detail_from(&self, other: &Self) -> bool {
        let is_of_characters = |need: &&Tags| need.is_subset(Tag::SORTS);
        let setting = |it: &Self| it.needs.iter().filter(|need| !is_of_characters(need)).copied().collect::<Vec<_>>();
        let blurred = |it: &Self| {
            let blur = |&tags: &Tags| {
                if !tags.is_disjoint(Tag::Raw | Tag::Identity) {
                    tags
                } else if tags.contains(Tag::Padded) {
                    Tag::Padded.into()
                } else {
                    tags - Tag::SORTS - Tag::MODIFIERS
                }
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
    fn has_the_shape_of(&self, other: &Self) -> bool {
        let shape = |slot: &Slot| (slot.any_of[0] - Tag::SORTS, slot.inside);
        !self.slots.is_empty() && self.slots.iter().map(shape).eq(other.slots.iter().map(shape))
    }

    /// Whether both need the same character in the same spelling.
    fn shares_a_character_with(&self, other: &Self) -> bool {
        let is_a_character = |tags: Tags| !tags.is_disjoint(Tag::SORTS) && !tags.is_disjoint(Tag::SPELLINGS);
        self.slots.iter().any(|own| other.slots.iter().any(|slot| is_a_character(own.any_of[0] & slot.any_of[0])))
    }
}
