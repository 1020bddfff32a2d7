//! The one decision whether two reduced cases show the same fault.
//!
//! A fault that is hidden costs far more than one that is listed twice, so without evidence they are two.

use regexam_oracle::Symptom;
use regexam_syntax::{Outline, Tag, Tags};

use crate::ReducedCase;
use crate::failure::Failure;
use crate::reduced_case::{FailingNeighbour, LOOSE, sound_alike};
use crate::template::{Slot, Template};
use crate::threshold::Measure;

/// Why a reduced case is taken for the same fault as a leading one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Both need the same state of the process: the same kind of history, or age and the same part.
    State,
    /// The engine breaks the same rule in both, mixes up the same modes, or checks literals too late.
    Diagnosis,
    /// It crashes at the same site.
    CrashSite,
    /// It misreads the same spelling of a character.
    Misreading,
    /// Each case fits the other's template.
    Template,
    /// The case, or a failing one that is one edit away, fits the leading case's template.
    Narrower,
    /// The leading case fits its template.
    Wider,
    /// The two templates differ in one detail.
    Detail,
}

impl Evidence {
    /// Whether it is enough for a known fault to excuse a new case. Otherwise it only lists new cases together.
    pub const fn is_firm(self) -> bool {
        !matches!(self, Self::Wider | Self::Detail)
    }

    /// In plain words, to follow "it".
    pub const fn phrase(self) -> &'static str {
        match self {
            Self::State => "needs the same state of the process",
            Self::Diagnosis => "shows the same mistake",
            Self::CrashSite => "crashes at the same place",
            Self::Misreading => "has the same character misread",
            Self::Template => "fails under the same conditions",
            Self::Narrower => "is a special case of the first",
            Self::Wider => "fails for a reason that covers the first case too",
            Self::Detail => "differs only in a detail",
        }
    }
}

impl ReducedCase {
    /// Why `other` is the fault that this case leads, if it is.
    pub fn same_fault(&self, other: &Self) -> Option<Evidence> {
        let (own, theirs) = (&self.template, &other.template);
        if !self.case.history.is_empty() || !other.case.history.is_empty() {
            return (own.needs == theirs.needs).then_some(Evidence::State);
        }
        if self.case.is_aged() != other.case.is_aged() {
            return None;
        }
        if self.case.is_aged() && own.shares_a_part_with(theirs) {
            return Some(Evidence::State);
        }
        match (self.departure(), other.departure()) {
            (None, None) => {}
            (Some(_), None) => return (self.chance < LOOSE && self.covers(other)).then_some(Evidence::Narrower),
            (own, theirs) => return (own == theirs).then_some(Evidence::Diagnosis),
        }
        let mix_up_alike = self.mixes_up.is_some() && self.mixes_up == other.mixes_up;
        if mix_up_alike || [self.symptom, other.symptom] == [Symptom::LateError; 2] {
            return Some(Evidence::Diagnosis);
        }
        if !self.could_say(theirs.failure, &other.says) {
            return None;
        }
        let fail_alike = own.failure == theirs.failure;
        if fail_alike && own.failure == Failure::Crashes && self.says.is_some() && self.says == other.says {
            Some(Evidence::CrashSite)
        } else if !self.is_loose() && fail_alike && own.is_misreading() && own.misread().eq(theirs.misread()) {
            Some(Evidence::Misreading)
        } else if self.covers(other) && other.covers(self) {
            Some(Evidence::Template)
        } else if self.has_the_special_case(other) {
            Some(Evidence::Narrower)
        } else if !other.is_loose() && other.covers(self) {
            Some(Evidence::Wider)
        } else {
            let is_rejected_alike =
                fail_alike && own.failure == Failure::Rejects && self.says.is_some() && self.says == other.says;
            // One stack may hold more levels of one construct than of another.
            let is_the_same_limit =
                [own, theirs].iter().all(|it| it.size.is_some_and(|size| size.measure == Measure::Depth));
            let is_a_detail = own.differs_in_a_detail_from(theirs, self.symptom == other.symptom)
                || (fail_alike && is_the_same_limit)
                || (is_rejected_alike && own.has_the_shape_of(theirs));
            is_a_detail.then_some(Evidence::Detail)
        }
    }

    /// Whether `other` would be this fault, if its template could be trusted.
    pub fn may_be_the_fault_of(&self, other: &Self) -> bool {
        Self { chance: 0, ..self.clone() }.same_fault(other).is_some()
    }

    /// Whether this fault could make the engine fail with these words. A misread pattern can be
    /// rejected with any message.
    pub(crate) fn could_say(&self, failure: Failure, words: &Option<String>) -> bool {
        failure != self.template.failure
            || sound_alike(&self.says, words)
            || (failure != Failure::Crashes && self.template.is_misreading())
    }

    fn has_the_special_case(&self, other: &Self) -> bool {
        if self.is_loose() {
            self.covers(other) && self.is_spelt_out_in(other)
        } else {
            self.covers(other) || other.has_a_neighbour_in(self)
        }
    }

    /// Whether one of its failing neighbours is a case of `other`.
    fn has_a_neighbour_in(&self, other: &Self) -> bool {
        let is_alike = |failure| {
            failure == other.template.failure || (failure == Failure::Hangs && other.template.could_cause(failure))
        };
        let leads_there = |it: &FailingNeighbour| is_alike(it.failure) && other.fits(&self.neighbour(&it.case));
        let fails_alike = self.symptom == other.symptom || self.symptom.is_fatal() || other.template.is_misreading();
        fails_alike && self.failing.iter().any(leads_there) && other.accounts_for(self) && self.is_one_step_from(other)
    }

    /// Whether `other`'s case has all but one of the parts that this one needs. A neighbour changes one part. If more are
    /// missing, it fits `other`'s template only by chance, and still fails for its own reason.
    fn is_one_step_from(&self, other: &Self) -> bool {
        other.template.is_misreading() || self.template.slots_missing_from(&other.case.subject()) <= 1
    }

    /// Whether `other`'s pattern holds this one, letter for letter. That ties even a loose template's cases.
    fn is_spelt_out_in(&self, other: &Self) -> bool {
        let own = &self.case.pattern[..];
        let is_telling = !own.is_empty() && !self.template.slots.is_empty();
        is_telling && other.case.pattern.windows(own.len()).any(|stretch| stretch == own)
    }

    fn covers(&self, other: &Self) -> bool {
        self.template.could_cause(other.template.failure)
            && self.fits(&other.case)
            && self.escapes().is_subset(other.escapes())
            && self.accounts_for(other)
    }

    /// The kinds of escape that are left in its case. A template also allows any other that failed in their place, but a
    /// parser has code for each, so that may have been another fault.
    fn escapes(&self) -> Tags {
        let parts = Outline::new(&self.case.pattern, &self.case.flags).parts;
        parts.iter().fold(Tags::new(), |all, part| all | part.tags) & (Tag::SPELLINGS - Tag::Raw)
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
        let misread = self.template.misread().map(|(tags, _)| tags & Tag::SORTS);
        self.template.needs.iter().copied().filter(|need| need.is_subset(Tag::SORTS)).chain(misread)
    }

    fn modes(&self) -> Tags {
        self.template.needs.iter().copied().find(|need| need.is_subset(Tag::MODES)).unwrap_or(Tag::MODES)
    }
}

impl Template {
    /// Whether the two templates differ only in a detail that one piece of an engine's code would handle: which
    /// character an escape stands for, which flag a modifier names, or which count is padded. The same goes for the
    /// same parts on different unusual characters, and for different parts that go wrong in the same way on the same
    /// unusual character.
    fn differs_in_a_detail_from(&self, other: &Self, has_the_same_symptom: bool) -> bool {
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
        let meets_the_same_character = has_the_same_symptom && self.needs == other.needs && needs_a_character(self);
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

    fn shares_a_part_with(&self, other: &Self) -> bool {
        self.slots.iter().any(|own| other.slots.iter().any(|slot| !slot.tags().is_disjoint(own.tags())))
    }
}
