//! The things in a reduced case that its fault may depend on, and what to try in the place of each.

use regexam_syntax::Tag::{self, *};
use regexam_syntax::edit::Splice;
use regexam_syntax::unicode::CaseFolding;
use regexam_syntax::{Outline, Part, Specimen, Tags};

use super::Base;
use super::experiment::{self, Experiment, Result as Outcome};
use crate::Oracle;
use crate::circumstances::{self, changes, renamed};
use crate::template::{SPECIAL, Slot, Template};
use crate::verdict::Failure;

/// If a group directly holds more identical parts than this, they are one factor, and their number is what matters.
const CROWD: usize = 3;
/// The most parts and characters that are experimented on. Any further parts stay as they are.
const MOST_PARTS: usize = 16;
const MOST_CHARACTERS: usize = 4;
/// How many other sorts must fail before a fault is taken to cover them. A single failing sort is just as likely to be
/// a separate fault.
const WIDESPREAD: usize = 2;
/// Escapes that are unfinished or needless, which only Annex B allows.
const ODD_ESCAPES: [&str; 8] = [r"\a", r"\c", r"\k", r"\p", r"\q", r"\u", r"\x", r"\00"];

pub(crate) struct Factor {
    pub role: Role,
    /// The factor's tags in the reduced case.
    pub tags: Tags,
    pub experiments: Vec<Experiment>,
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// A part of the pattern, with the number of further identical parts. See [`Slot`].
    Part { index: usize, more: usize, misread: bool },
    /// A character that matters wherever it stands, in the pattern or the input.
    Character(u32),
    /// A flag, the method, or the like.
    Circumstance(Tag),
}

/// The factors of the base case, parts first.
pub(super) fn of<O: Oracle>(oracle: &mut O, base: &Base) -> Result<Vec<Factor>, O::Error> {
    let parts = &base.view.outline.parts;
    let mut factors = part_factors(base);
    let is_tried = |factor: &&mut Factor| matches!(factor.role, Role::Part { more: 0, .. });
    let part_of =
        |factor: &Factor| if let Role::Part { index, .. } = factor.role { &parts[index] } else { unreachable!() };

    // Respell each character, to learn whether its spelling matters or only its value.
    for factor in factors.iter_mut().filter(is_tried).take(MOST_PARTS) {
        let part = part_of(factor);
        let respelt = base
            .view
            .outline
            .respellings(part)
            .into_iter()
            .map(|variant| Experiment { in_any_way: true, ..respelling(base, part, &variant) });
        factor.experiments = respelt.filter(|it| it.trial.subject.error() == base.subject.error()).collect();
    }
    experiment::run(oracle, base, factors.iter_mut().flat_map(|factor| &mut factor.experiments).collect())?;
    let mut values: Vec<u32> = base.case.call.characters().collect();
    let fails_alike = |it: &Experiment| matches!(it.result, Outcome::Fails(_, failure) if failure == base.failure);
    factors.retain_mut(|factor| {
        let part = part_of(factor);
        let Role::Part { misread, more, .. } = &mut factor.role else { return true };
        *misread = factor.experiments.iter().any(Experiment::passes);
        let is_value =
            !*misread && *more == 0 && (factor.experiments.iter().any(fails_alike) || part.tags == Raw | Lower);
        values.extend(is_value.then_some(part.value));
        !is_value
    });
    let is_misreading = factors.iter().any(|factor| matches!(factor.role, Role::Part { misread: true, .. }));

    for factor in factors.iter_mut().filter(is_tried).take(MOST_PARTS) {
        let part = part_of(factor);
        if part.tags == LongString
            && base.case.pattern.get(part.span.start..part.span.start + 2) == Some(&b"\\p".map(u16::from))
        {
            continue;
        }
        let mut variants = [part.siblings(), part.other_characters()].concat();
        if part.is_character() && (is_misreading || base.failure == Failure::Accepts) {
            variants.extend(ODD_ESCAPES.map(|text| Splice::new(&part.span, text)));
        }
        let without = base.view.outline.removals(part).into_iter().map(|variant| Experiment {
            in_any_way: is_misreading && !part.is_character(),
            ..Experiment::of_variant(base, &variant)
        });
        let others = variants.iter().map(|variant| replacing(base, part, variant));
        let others = others.filter(|it| it.instead.is_some() && it.case != *base.case);
        // A variant must keep the pattern's validity, unless the pattern is invalid. Then the variant may be valid, or
        // a replacement may have another error, which the engine may overlook too.
        let is_usable = |it: &Experiment| {
            it.trial.subject.error() == base.subject.error()
                || (base.subject.parsed.is_err() && (it.trial.subject.parsed.is_ok() || it.instead.is_some()))
        };
        let enclosed = base.view.outline.in_a_class(part);
        let enclosed = enclosed
            .map(|variant| Experiment { instead: Some(part.tags - Bare), ..Experiment::of_variant(base, &variant) });
        factor.experiments.extend(enclosed.into_iter().chain(without).chain(others).filter(is_usable));
    }
    factors.extend(circumstance_factors(base, is_misreading));
    // A property of strings dictates the characters that match it, so renaming them would show nothing.
    if !is_misreading && !parts.iter().any(|part| part.tags.contains(StringProperty)) {
        factors.extend(character_factors(base, values));
    }
    Ok(factors)
}

fn part_factors(base: &Base) -> Vec<Factor> {
    let (parts, pattern) = (&base.view.outline.parts, &base.case.pattern);
    let holders = holders(parts);
    let mut twins = std::collections::BTreeMap::<_, Vec<usize>>::new();
    for (index, part) in parts.iter().enumerate() {
        twins.entry((holders[index], part.tags, &pattern[part.span.clone()])).or_default().push(index);
    }
    let mut more = vec![Some(0); parts.len()];
    for crowd in twins.values().filter(|twins| twins.len() > CROWD) {
        crowd[1..].iter().for_each(|&twin| more[parts[twin].first..=twin].fill(None));
        more[crowd[0]] = more[crowd[0]].map(|_| crowd.len() - 1);
    }
    // Ignore plain groups unless there are many: a few only mark what a quantifier repeats.
    let are_many = parts.iter().filter(|part| part.tags.contains(PlainGroup)).count() > CROWD;
    let factor = |(index, part): (usize, &Part)| {
        let role = Role::Part {
            index,
            more: more[index].filter(|_| are_many || !part.tags.contains(PlainGroup))?,
            misread: false,
        };
        Some(Factor { role, tags: part.tags, experiments: Vec::new() })
    };
    parts.iter().enumerate().filter_map(factor).collect()
}

/// For each part, the index of the part that directly contains it.
fn holders(parts: &[Part]) -> Vec<Option<usize>> {
    let (mut holders, mut loose) = (vec![None; parts.len()], Vec::new());
    for (index, part) in parts.iter().enumerate() {
        while let Some(inner) = loose.pop_if(|inner| *inner >= part.first) {
            holders[inner] = Some(index);
        }
        loose.push(index);
    }
    holders
}

/// The experiment with `variant` in the place of `part`, and the tags of what then stands there.
fn replacing(base: &Base, part: &Part, variant: &Splice) -> Experiment {
    let experiment = Experiment::of_variant(base, variant);
    let parts = Outline::new(&experiment.case.pattern, &experiment.case.flags).parts;
    let stands_there = |other: &&Part| {
        other.head == (variant.span.start..variant.span.start + variant.text.len())
            || other.span == (variant.span.start..variant.span.start + variant.text.len())
    };
    let is_alike = |other: &&Part| {
        other.tags.is_disjoint(Tag::STRINGS) == part.tags.is_disjoint(Tag::STRINGS)
            && other.is_character() == part.is_character()
    };
    Experiment { instead: parts.iter().filter(stands_there).find(is_alike).map(|other| other.tags), ..experiment }
}

/// As [`replacing`], but respells every copy of the character. Otherwise a fault that needs two parts to be written
/// alike would look like a misreading of each character in them.
fn respelling(base: &Base, part: &Part, variant: &Splice) -> Experiment {
    let (alone, pattern) = (replacing(base, part, variant), &base.case.pattern);
    let is_copy =
        |other: &&Part| other.tags == part.tags && pattern[other.span.clone()] == pattern[variant.span.clone()];
    let copies: Vec<&Part> = base.view.outline.parts.iter().filter(is_copy).collect();
    if copies.len() < 2 {
        return alone;
    }
    let mut case = base.case.clone();
    case.pattern = copies.iter().rfold(case.pattern, |text, copy| text.spliced(copy.span.clone(), &variant.text));
    Experiment { instead: alone.instead, variant: alone.variant, ..Experiment::searching(case) }
}

fn circumstance_factors(base: &Base, is_misreading: bool) -> Vec<Factor> {
    let case = base.case;
    let mut tags = circumstances::of_flags(&case.flags) | circumstances::of_call(&case.call, !case.warmup.is_empty());
    tags -= Tag::SORTS | Exec;
    if !case.call.two_byte {
        tags.remove(TwoByte);
    }
    if case.call.repeat.is_none() {
        tags.remove(HugeInput);
    }
    tags -= circumstances::implied(&case.call);
    if is_misreading {
        tags -= EmptyInput | LongInput;
    } else if base.failure != Failure::Misanswers {
        tags.remove(EmptyInput);
    }
    let factor = |tag: Tag| {
        let experiment = |change: circumstances::Change| {
            let is_of_input = (EmptyInput | LongInput | HugeInput).contains(tag);
            Experiment {
                instead: change.instead.map(Tags::from),
                in_any_way: is_misreading && Tag::MODES.contains(tag),
                ..if is_of_input { Experiment::exactly(change.case) } else { Experiment::searching(change.case) }
            }
        };
        let mut experiments: Vec<Experiment> = changes(case, tag).into_iter().map(experiment).collect();
        if tag == EmptyInput {
            let longer = Experiment::searching(case.clone()).trial;
            experiments.extend((1..longer.calls.len()).map(|call| Experiment::exactly(longer.case(call))));
        }
        Factor { role: Role::Circumstance(tag), tags: tag.into(), experiments }
    };
    tags.iter().map(factor).collect()
}

/// A factor for each character that is not a plain letter. Its other cases are renamed along with it.
fn character_factors(base: &Base, mut values: Vec<u32>) -> Vec<Factor> {
    values.sort_by_key(|&value| (std::cmp::Reverse(Tag::sort_of(value) as usize), value));
    let mut chosen: Vec<u32> = Vec::new();
    for value in values.into_iter().filter(|&value| Tag::sort_of(value) != Lower) {
        if chosen.len() < MOST_CHARACTERS && !chosen.iter().any(|&other| other == value || are_relatives(other, value))
        {
            chosen.push(value);
        }
    }
    let factor = |value: u32| {
        let others = Specimen::all().filter(|sample| Tag::sort_of(sample.value) != Tag::sort_of(value)).map(|sample| {
            let rename = |c| {
                if c == value {
                    sample.value
                } else if are_relatives(c, value) {
                    sample.partner
                } else {
                    c
                }
            };
            let instead = Some(Tag::sort_of(sample.value)).filter(|&sort| sort != Lower).map(Tags::from);
            Experiment { instead, in_the_same_way: true, ..Experiment::exactly(renamed(base.case, rename)) }
        });
        let experiments = others.filter(|it| it.trial.subject.error() == base.subject.error()).collect();
        Factor { role: Role::Character(value), tags: Tag::sort_of(value).into(), experiments }
    };
    chosen.into_iter().map(factor).collect()
}

/// Whether some engine might take the two for cases of one letter.
fn are_relatives(one: u32, other: u32) -> bool {
    let upper = |c: u32| char::from_u32(c).map(|c| c.to_uppercase().collect::<String>());
    CaseFolding::Simple.partners(one).any(|partner| partner == other)
        || (one != other && upper(one).is_some() && upper(one) == upper(other))
}

impl Factor {
    /// The tags of each replacement for this factor with which the case still fails.
    pub fn stand_ins(&self) -> impl Iterator<Item = Tags> {
        self.experiments.iter().filter(|experiment| experiment.fails()).filter_map(|experiment| experiment.instead)
    }

    /// Whether the case still fails without this factor.
    pub fn is_needless(&self) -> bool {
        let is_set =
            !self.tags.is_disjoint(Tag::SETS) && self.experiments.iter().all(|it| it.trial.subject.parsed.is_ok());
        self.experiments.iter().any(|experiment| experiment.fails() && experiment.instead.is_none())
            || (is_set && self.is_mostly_replaceable())
    }

    /// Whether most replacements for this factor fail too. The few that pass may then do so only because none of the
    /// inputs tried suits them.
    fn is_mostly_replaceable(&self) -> bool {
        let tried = self.experiments.iter().filter(|experiment| experiment.instead.is_some());
        2 * self.stand_ins().count() > tried.count().max(2 * WIDESPREAD)
    }

    /// Discards failing replacements that are probably separate faults. Each step of Canonicalize can be wrong by
    /// itself, so a fault in one unusually folded letter does not extend to a single other sort. Likewise a fault in
    /// `\d` extends to `\D`, but to other sets only if most of them fail.
    pub(super) fn keep_to_its_step(&mut self) {
        let pairs = [DigitSet | NonDigitSet, SpaceSet | NonSpaceSet, WordSet | NonWordSet, Property | NegatedProperty];
        let own = pairs.into_iter().chain([Dot.into()]).find(|pair| !pair.is_disjoint(self.tags));
        if let Some(own) = own.filter(|_| !self.is_mostly_replaceable()) {
            let is_other = |it: &&mut Experiment| it.fails() && it.instead.is_some_and(|tags| tags.is_disjoint(own));
            self.experiments.iter_mut().filter(is_other).for_each(|it| it.result = Outcome::Unclear);
        }
        if matches!(self.role, Role::Character(_))
            && self.tags.is_subset(Tag::ODD_CASES)
            && self.stand_ins().count() < WIDESPREAD
        {
            self.experiments.iter_mut().filter(|it| it.fails()).for_each(|it| it.result = Outcome::Unclear);
        }
    }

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
    let mut template = Template { failure: base.failure, slots: Vec::new(), needs: Vec::new(), errors: Vec::new() };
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
        template.slots.push(Slot { any_of, more, inside, misread });
    }
    let failing = factors.iter().flat_map(|factor| &factor.experiments).filter(|experiment| experiment.fails());
    let errors = failing.filter_map(|experiment| experiment.trial.subject.error()).map(|error| error.name().to_owned());
    let errors: std::collections::BTreeSet<String> =
        errors.chain(base.subject.error().map(|error| error.name().to_owned())).collect();
    template.errors = errors.into_iter().collect();
    template
}
