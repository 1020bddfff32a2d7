//! Cures: edits that take a case out of a template.

use regexam_record::Case;
use regexam_syntax::{ErrorKind, Flag, Flags, Text, parse};

use crate::characters::{SORTS, odd_partners, sort};
use crate::circumstances::{changes, renamed};
use crate::outline::{Part, outline};
use crate::tag::Tags;
use crate::template::{Template, View};
use crate::variants::{Variant, in_a_class, removals, respellings, siblings};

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
    /// The template's conditions, those with the gentlest cures first. Misread characters lead, since respelling a
    /// character does not change the right answer.
    pub fn conditions(&self) -> Vec<Condition> {
        let mut slots: Vec<usize> = (0..self.slots.len()).collect();
        slots.sort_by_key(|&index| !self.slots[index].misread);
        slots.into_iter().map(Condition::Slot).chain((0..self.needs.len()).rev().map(Condition::Need)).collect()
    }

    /// `case`, edited to meet `condition` in fewer places. A valid pattern must stay valid, since an engine would
    /// rightly reject it whatever its fault. Respelling must also keep an invalid pattern's error.
    pub fn cure(&self, case: &Case, condition: Condition) -> Option<Case> {
        let error = error_in(&case.pattern, &case.flags);
        let is_misread = matches!(condition, Condition::Slot(index) if self.slots[index].misread);
        let is_usable =
            |cured: &Case| (error.is_some() && !is_misread) || error_in(&cured.pattern, &cured.flags) == error;
        match condition {
            Condition::Slot(index) => self.cure_slot(case, index, is_usable),
            Condition::Need(index) => cure_need(case, self.needs[index], is_usable),
        }
    }

    fn cure_slot(&self, case: &Case, index: usize, is_usable: impl Fn(&Case) -> bool) -> Option<Case> {
        let has_sets = case.has_flag(Flag::UnicodeSets);
        let is_unicode = has_sets || case.has_flag(Flag::Unicode);
        let parts = outline(&case.pattern, has_sets);
        let alike = |parts: &[Part]| {
            (0..parts.len()).filter(|&at| self.slots[index].allows(parts[at].tags)).collect::<Vec<_>>()
        };
        let before = alike(&parts);
        // Edit the parts that fill the slot. If there are none, as when the case fits only partly, or if the slot is a
        // misread character, edit every part that the slot allows.
        let places = if self.slots[index].misread { Vec::new() } else { self.places(index, &parts) };
        let places = if places.is_empty() { before.clone() } else { places };
        let options = |part: &Part| -> Vec<Variant> {
            [
                respellings(part, &case.pattern, is_unicode),
                Vec::from_iter(in_a_class(part, &case.pattern)),
                removals(part, &case.pattern),
                siblings(part),
            ]
            .concat()
        };
        let options: Vec<Vec<Variant>> = places.iter().map(|&at| options(&parts[at])).collect();
        let edited = (0..options.first()?.len()).map(|nth| {
            let mut cured = case.clone();
            cured.pattern = with_all(&case.pattern, options.iter().filter_map(|variants| variants.get(nth)));
            cured
        });
        edited
            .into_iter()
            .find(|cured| alike(&outline(&cured.pattern, has_sets)).len() < before.len() && is_usable(cured))
    }
}

/// Applies all the variants to `pattern`, skipping any that overlaps an earlier one.
fn with_all<'v>(pattern: &Text, variants: impl Iterator<Item = &'v Variant>) -> Text {
    let mut variants: Vec<&Variant> = variants.collect();
    variants.sort_by_key(|variant| variant.span.start);
    let (mut edited, mut done) = (Text::new(), 0);
    for variant in variants {
        if let Some(between) = pattern.get(done..variant.span.start) {
            edited.push_units(between);
            edited.push_units(&variant.text);
            done = variant.span.end;
        }
    }
    edited.push_units(&pattern[done..]);
    edited
}

fn cure_need(case: &Case, need: Tags, is_usable: impl Fn(&Case) -> bool) -> Option<Case> {
    let met = |case: &Case| View::of(&case.subject()).with(&case.call, !case.warmup.is_empty()) & need;
    let before = met(case);
    let edited: Vec<Case> = if need.is_subset(*SORTS) {
        vec![renamed(case, |c| if need.is_disjoint(sort(c) | odd_partners(c)) { c } else { 'z'.into() })]
    } else {
        changes(case, before.iter().next()?).into_iter().map(|change| change.case).collect()
    };
    edited.into_iter().find(|cured| met(cured).len() < before.len() && is_usable(cured))
}
