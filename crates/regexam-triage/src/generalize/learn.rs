//! Builds a template from what the experiments on each factor showed.

use regexam_syntax::Tag::{self, *};
use regexam_syntax::Tags;

use super::factor::WIDESPREAD;
use super::{Base, Factor, Role};
use crate::template::{SPECIAL, Slot, Template};

impl Factor {
    /// The sets of tags that this factor's slot allows.
    fn any_of(&self, more: usize) -> Vec<Tags> {
        let mut any_of = vec![self.tags];
        for tags in self.stand_ins() {
            // A stand-in that shares the character's spelling or sort joins its set, which allows any combination.
            if !self.tags.is_disjoint(Tag::SPELLINGS) && !tags.is_disjoint(self.tags) {
                any_of[0] |= tags;
            } else if !any_of.contains(&tags) {
                any_of.push(tags);
            }
        }
        if !self.tags.is_disjoint(Tag::SPELLINGS)
            && !self.tags.contains(Raw)
            && 2 * (any_of[0] & Tag::SORTS).len() > Tag::SORTS.len()
        {
            any_of[0] |= Tag::SORTS;
        }
        if more > 0 && !self.tags.is_disjoint(Tag::SPELLINGS) {
            return vec![Tag::SPELLINGS | Tag::SORTS];
        }
        if any_of.contains(&(self.tags - Bare)) {
            any_of.iter_mut().for_each(|tags| *tags -= Bare);
            any_of.dedup();
        }
        // Which bounds fail depends on the surrounding quantifiers, so if several fail, allow all bounds.
        let is_alike = |tags: &Tags| !tags.is_disjoint(Tag::BOUNDS) && *tags & SPECIAL == self.tags & SPECIAL;
        let bounds = any_of.iter().copied().filter(is_alike).fold(Tags::new(), |all, tags| all | tags);
        if (bounds & Tag::BOUNDS).len() > WIDESPREAD {
            any_of.retain(|tags| !is_alike(tags));
            any_of.insert(0, bounds | Tag::BOUNDS);
        }
        any_of
    }
}

/// For each factor, whether the template needs it.
pub(super) fn needed(base: &Base, factors: &[Factor]) -> Vec<bool> {
    let parts = &base.view.outline.parts;
    let holds_any = |outer: usize, tags: Tags| {
        let is_inside =
            |it: &&Factor| matches!(it.role, Role::Part { index, .. } if (parts[outer].first..outer).contains(&index));
        factors.iter().filter(is_inside).any(|inner| !inner.tags.is_disjoint(tags) && !inner.is_needless())
    };
    let is_implied = |factor: &Factor| match factor.role {
        Role::Part { index, .. } if factor.tags == Name => !holds_any(index, Tags::all()),
        Role::Part { index, .. } if !factor.tags.is_disjoint(Tag::STRINGS) => holds_any(index, Tags::all()),
        // Only a class can hold strings, set operators and ranges, so they imply it. The class is then needed only if
        // negating it makes the case pass.
        Role::Part { index, .. } if factor.tags == Class => {
            holds_any(index, Tag::STRINGS | Intersection | Subtraction | Range)
                && !factor.experiments.iter().any(|it| {
                    it.passes()
                        && it.instead == Some(NegatedClass.into())
                        && it.trial.subject.error() == base.subject.error()
                })
        }
        Role::Part { index, .. } if factor.tags == Strings => {
            !holds_any(index, Tag::SPELLINGS | Tag::SETS | Tag::OTHER_PROPERTIES)
        }
        _ => false,
    };
    factors.iter().map(|factor| !factor.is_needless() && !is_implied(factor)).collect()
}

/// Widens `need` with the sorts that an engine treats alike: lead and trail surrogates, and, without flag `i`, cased
/// and uncased characters of the same width.
fn with_lookalikes(need: Tags, ignores_case: bool) -> Tags {
    let by_width = [Lead | Trail, Astral | CasedAstral, Latin1 | CasedLatin1, Bmp | CasedBmp | Tag::ODD_CASES];
    let alike = by_width.into_iter().take(if ignores_case { 1 } else { by_width.len() });
    alike.filter(|sorts| !sorts.is_disjoint(need)).fold(need, |all, sorts| all | sorts)
}

/// The template that has the factors for which `kept` is true.
pub(super) fn template(base: &Base, kept: &[bool], factors: &[Factor]) -> Template {
    let parts = &base.view.outline.parts;
    let factors: Vec<&Factor> = factors.iter().zip(kept).filter(|(_, kept)| **kept).map(|(factor, _)| factor).collect();
    let mut template = Template::of(base.failure);
    for (number, factor) in factors.iter().enumerate() {
        let Role::Part { index, more, misread } = factor.role else {
            let ignores_case = base.view.with(&base.case.call, false).contains(FlagI);
            template
                .needs
                .push(with_lookalikes(factor.stand_ins().fold(factor.tags, |all, tags| all | tags), ignores_case));
            continue;
        };
        let holds = |outer: &&Factor| matches!(outer.role, Role::Part { index: at, .. } if parts[at].first <= index);
        let inside = factors[number + 1..].iter().position(holds).map(|offset| number + 1 + offset);
        let mut any_of = factor.any_of(more);
        // A quantifier whose bounds and body do not matter is only a backtracking point, so `|` fits too.
        let holds_nothing = template.slots.iter().all(|slot| slot.inside != Some(number));
        if any_of[0] == Tag::BOUNDS && holds_nothing && inside.is_some() && !any_of.contains(&Bar.into()) {
            any_of.push(Bar.into());
        }
        // A class with strings, such as `[\q{ab|c}]`, is an alternation too.
        if any_of.contains(&Bar.into()) {
            any_of.push(LongString.into());
        }
        // A parser has a line for each of `\f`, `\t` and so on, so one says nothing of the others of its sort.
        let is_one_escape = misread && factor.tags.contains(ControlEscape) && any_of == [factor.tags];
        template.slots.push(Slot { any_of, more, inside, misread, only: is_one_escape.then_some(parts[index].value) });
    }
    let failing = factors.iter().flat_map(|factor| &factor.experiments).filter(|experiment| experiment.fails());
    let errors = failing.filter_map(|experiment| experiment.trial.subject.error()).map(|error| error.name().to_owned());
    let errors: std::collections::BTreeSet<String> =
        errors.chain(base.subject.error().map(|error| error.name().to_owned())).collect();
    template.errors = errors.into_iter().collect();
    template
}
