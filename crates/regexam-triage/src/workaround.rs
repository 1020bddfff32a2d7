//! Workarounds: edits that take a case out of a template.

use regexam_record::Case;
use regexam_syntax::edit::Splice;
use regexam_syntax::{ErrorKind, Flags, Outline, Part, Tag, Tags, parse};

use crate::circumstances::{changes, renamed};
use crate::template::{Template, View};

/// One thing that a template requires: a slot or a need, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Slot(usize),
    Need(usize),
}

pub(crate) fn error_in(pattern: &[u16], flags: &[u16]) -> Option<ErrorKind> {
    Flags::parse(flags).and_then(|flags| parse(pattern, flags)).err().map(|error| error.kind)
}

impl Template {
    /// The template's conditions, those with the gentlest workarounds first. Misread characters lead, since
    /// respelling a character does not change the right answer.
    pub fn conditions(&self) -> Vec<Condition> {
        let mut slots: Vec<usize> = (0..self.slots.len()).collect();
        slots.sort_by_key(|&index| !self.slots[index].misread);
        slots.into_iter().map(Condition::Slot).chain((0..self.needs.len()).rev().map(Condition::Need)).collect()
    }

    /// `case`, edited to meet `condition` in fewer places. A valid pattern must stay valid, since an engine would
    /// rightly reject it whatever its fault. Respelling must also keep an invalid pattern's error.
    pub fn work_around(&self, case: &Case, condition: Condition) -> Option<Case> {
        let error = error_in(&case.pattern, &case.flags);
        let is_misread = matches!(condition, Condition::Slot(index) if self.slots[index].misread);
        let is_usable =
            |edited: &Case| (error.is_some() && !is_misread) || error_in(&edited.pattern, &edited.flags) == error;
        match condition {
            Condition::Slot(index) => self.avoid_slot(case, index, is_usable),
            Condition::Need(index) => avoid_need(case, self.needs[index], is_usable),
        }
    }

    fn avoid_slot(&self, case: &Case, index: usize, is_usable: impl Fn(&Case) -> bool) -> Option<Case> {
        let outline = Outline::new(&case.pattern, &case.flags);
        let parts = &outline.parts;
        let alike =
            |parts: &[Part]| (0..parts.len()).filter(|&at| self.slots[index].allows(&parts[at])).collect::<Vec<_>>();
        let before = alike(parts);
        // Edit the parts that fill the slot. If there are none, as when the case fits only partly, or if the slot is a
        // misread character, edit every part that the slot allows.
        let places = if self.slots[index].misread { Vec::new() } else { self.places(index, parts) };
        let places = if places.is_empty() { before.clone() } else { places };
        let options = |part: &Part| -> Vec<Splice> {
            [
                outline.respellings(part),
                Vec::from_iter(outline.in_a_class(part)),
                outline.removals(part),
                part.siblings(),
            ]
            .concat()
        };
        let options: Vec<Vec<Splice>> = places.iter().map(|&at| options(&parts[at])).collect();
        for nth in 0..options.first()?.len() {
            let mut edited = case.clone();
            edited.pattern = Splice::apply_all(options.iter().filter_map(|splices| splices.get(nth)), &case.pattern);
            if alike(&Outline::new(&edited.pattern, &edited.flags).parts).len() < before.len() && is_usable(&edited) {
                return Some(edited);
            }
        }
        None
    }
}

fn avoid_need(case: &Case, need: Tags, is_usable: impl Fn(&Case) -> bool) -> Option<Case> {
    let met = |case: &Case| View::of(&case.subject()).with(&case.call, !case.warmup.is_empty()) & need;
    let before = met(case);
    let candidates: Vec<Case> = if need.is_subset(Tag::SORTS) {
        vec![renamed(case, |c| if need.is_disjoint(Tag::sort_of(c) | Tag::odd_partners(c)) { c } else { 'z'.into() })]
    } else {
        changes(case, before.iter().next()?).into_iter().map(|change| change.case).collect()
    };
    candidates.into_iter().find(|edited| met(edited).len() < before.len() && is_usable(edited))
}
