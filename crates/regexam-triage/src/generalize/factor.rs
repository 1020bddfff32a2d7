//! The things in a reduced case that its fault may depend on, and what to try in the place of each.

use regexam_engines::EngineError;
use regexam_oracle::Oracle;
use regexam_syntax::Tag::{self, *};
use regexam_syntax::edit::Splice;
use regexam_syntax::unicode::CaseFolding;
use regexam_syntax::{Outline, Part, Specimen, Tags};

use super::Base;
use super::experiment::{self, Experiment, Result as Outcome};
use crate::circumstances::{self, changes, renamed};
use crate::failure::Failure;

/// If a group directly holds more identical parts than this, they are one factor, and their number is what matters.
const MOST_ALIKE: usize = 3;
/// The most parts and characters that are experimented on. Any further parts stay as they are.
const MOST_PARTS: usize = 16;
const MOST_CHARACTERS: usize = 4;
/// How many other sorts must fail before a fault is taken to cover them. A single failing sort is just as likely to be
/// a separate fault.
pub(super) const WIDESPREAD: usize = 2;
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
    Character,
    /// A flag, the method, or the like.
    Circumstance(Tag),
}

/// The factors of the base case, parts first.
pub(super) fn of(oracle: &mut dyn Oracle, base: &Base) -> Result<Vec<Factor>, EngineError> {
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
        if is_value {
            values.push(part.value);
        }
        !is_value
    });
    let is_misreading = factors.iter().any(|factor| matches!(factor.role, Role::Part { misread: true, .. }));

    for factor in factors.iter_mut().filter(is_tried).take(MOST_PARTS) {
        let part = part_of(factor);
        // The strings of a property have no text of their own to replace.
        if part.tags == LongString && base.view.outline.text(&part.span).starts_with(&b"\\p".map(u16::from)) {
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
    let mut copies = std::collections::BTreeMap::<_, Vec<usize>>::new();
    for (index, part) in parts.iter().enumerate() {
        copies.entry((holders[index], part.tags, &pattern[part.span.clone()])).or_default().push(index);
    }
    let mut more = vec![Some(0); parts.len()];
    for crowd in copies.values().filter(|copies| copies.len() > MOST_ALIKE) {
        crowd[1..].iter().for_each(|&copy| more[parts[copy].first..=copy].fill(None));
        more[crowd[0]] = more[crowd[0]].map(|_| crowd.len() - 1);
    }
    // Ignore plain groups unless there are many: a few only mark what a quantifier repeats.
    let are_many = parts.iter().filter(|part| part.tags.contains(PlainGroup)).count() > MOST_ALIKE;
    let factor = |(index, part): (usize, &Part)| {
        if part.is(PlainGroup) && !are_many {
            return None;
        }
        let role = Role::Part { index, more: more[index]?, misread: false };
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
    let there = variant.span.start..variant.span.start + variant.text.len();
    let stands_there = |other: &&Part| other.head == there || other.span == there;
    let is_alike =
        |other: &&Part| other.is(Tag::STRINGS) == part.is(Tag::STRINGS) && other.is_character() == part.is_character();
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
    let splices: Vec<Splice> = copies.iter().map(|copy| Splice::new(&copy.span, variant.text.clone())).collect();
    case.pattern = Splice::apply_all(&splices, pattern);
    Experiment { instead: alone.instead, ..Experiment::searching(case) }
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
        Factor { role: Role::Character, tags: Tag::sort_of(value).into(), experiments }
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
    pub(super) fn discount_other_faults(&mut self) {
        let pairs = [DigitSet | NonDigitSet, SpaceSet | NonSpaceSet, WordSet | NonWordSet, Property | NegatedProperty];
        let own = pairs.into_iter().chain([Dot.into()]).find(|pair| !pair.is_disjoint(self.tags));
        if let Some(own) = own
            && !self.is_mostly_replaceable()
        {
            let is_other = |it: &&mut Experiment| it.instead.is_some_and(|tags| tags.is_disjoint(own));
            self.experiments.iter_mut().filter(is_other).for_each(Experiment::discount);
        }
        if matches!(self.role, Role::Character)
            && self.tags.is_subset(Tag::ODD_CASES)
            && self.stand_ins().count() < WIDESPREAD
        {
            self.experiments.iter_mut().for_each(Experiment::discount);
        }
    }
}
