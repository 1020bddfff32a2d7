//! A template and its fence, in plain words.

use regexam_gen::Features;
use regexam_syntax::Text;

use crate::Form;
use crate::characters::{SORTS, SPELLINGS};
use crate::generalize::{Base, Factor, Role};
use crate::tag::Tag::{self, *};
use crate::tag::{BOUNDS, METHODS, MODES, SPECIAL, Tags};
use crate::template::{Slot, Template};
use crate::verdict::Failure;

/// The most alternatives, parts and passing neighbours that are named.
const MOST_NAMED: usize = 3;
const MOST_PARTS: usize = 8;
const MOST_NEIGHBOURS: usize = 4;

/// What a maintainer is told of a form.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// What the fault needs, and the symptom.
    pub title: String,
    /// The nearest cases that pass, each a phrase such as "with `u` in place of `v`".
    pub right: Vec<String>,
    /// The features that every failing variant has.
    pub features: Features,
}

pub(crate) fn describe(base: &Base, form: &Form, factors: &[Factor]) -> Description {
    let failing = factors.iter().flat_map(|factor| &factor.experiments).filter(|experiment| experiment.fails());
    let features = failing.fold(base.subject.features_in(base.case), |common, experiment| {
        common & experiment.trial.subject.features_in(&experiment.case)
    });
    let mut needed: Vec<&Factor> = factors.iter().filter(|factor| !factor.is_needless()).collect();
    needed.sort_by_key(|factor| is_scaffolding(factor.tags));
    let mut right: Vec<String> = Vec::new();
    for phrase in needed.into_iter().filter_map(|factor| nearest_pass(base, factor)) {
        if !right.contains(&phrase) && right.len() < MOST_NEIGHBOURS {
            right.push(phrase);
        }
    }
    Description { title: format!("{}: {}", conditions(base, form), form.symptom.phrase()), right, features }
}

/// Nearly every pattern has some of these, so they are named last.
fn is_scaffolding(tags: Tags) -> bool {
    !tags.is_disjoint(BOUNDS | Bar | Capture | Class | Dot | Name)
}

fn conditions(base: &Base, form: &Form) -> String {
    if let Some(mix_up) = form.mixes_up {
        return format!("{} acts as {}", mix_up.given.phrase(), mix_up.taken_for.phrase());
    }
    let template = &form.template;
    let mut phrases: Vec<String> = Vec::new();
    match base.subject.error() {
        Some(error) if template.errors.len() == 1 && !template.is_misreading() => {
            let parts = Some(parts(template, None)).filter(|parts| !parts.is_empty());
            phrases.push(parts.map_or(error.to_string(), |parts| format!("{error} ({parts})")));
        }
        _ if template.slots.len() > MOST_PARTS => {
            let tags = template
                .slots
                .iter()
                .map(|slot| slot.any_of[0] - SPECIAL - Greedy)
                .fold(Tags::new(), |all, tags| all | tags);
            phrases.push(format!("{} parts such as {}", template.slots.len(), either(tags - *SORTS)));
        }
        _ => phrases.push(parts(template, None)),
    }
    let (characters, others): (Vec<Tags>, Vec<Tags>) = template.needs.iter().partition(|need| need.is_subset(*SORTS));
    phrases.extend(characters.into_iter().chain(others).filter(|&need| need != MODES).map(need_phrase));
    phrases.retain(|phrase| !phrase.is_empty());
    phrases.dedup();
    if phrases.is_empty() { "plain characters".into() } else { phrases.join(", ") }
}

fn need_phrase(need: Tags) -> String {
    match need {
        _ if need == FlagU | FlagV => "flag u or v".into(),
        _ if need == FlagG | FlagY => "flag g or y".into(),
        _ if need == Legacy | FlagU => "no v flag".into(),
        _ if need == Legacy | FlagV => "no u flag".into(),
        _ => either(need),
    }
}

fn either(tags: Tags) -> String {
    let mut phrases: Vec<&str> = tags.iter().map(Tag::phrase).take(MOST_NAMED).collect();
    if tags.len() > MOST_NAMED {
        phrases.truncate(MOST_NAMED - 1);
        return format!("{} or the like", phrases.join(", "));
    }
    phrases.join(" or ")
}

/// The slots directly inside `outer`, each with those inside it.
fn parts(template: &Template, outer: Option<usize>) -> String {
    let mut slots: Vec<(usize, &Slot)> =
        template.slots.iter().enumerate().filter(|(_, slot)| slot.inside == outer).collect();
    slots.sort_by_key(|(index, slot)| is_scaffolding(slot.any_of[0]) && parts(template, Some(*index)).is_empty());
    let phrase = |&(index, slot): &(usize, &Slot)| {
        let (own, inner) = (slot_phrase(slot), parts(template, Some(index)));
        // These go without saying beside what they hold.
        let is_implied = match slot.any_of[0] {
            tags if tags.contains(Name) => {
                return Some(inner).filter(|it| !it.is_empty()).map(|it| it + " in the name");
            }
            tags if tags.contains(Capture) => inner.contains(OwnGroup.phrase()),
            tags if tags.contains(Class) => inner.contains(Strings.phrase()),
            _ => false,
        };
        Some(match inner {
            _ if inner.is_empty() => own,
            _ if is_implied => inner,
            _ if inner.ends_with("the name") => format!("{inner} of a {own}"),
            _ => format!("{inner} {} {own}", if slot.any_of[0].is_disjoint(BOUNDS) { "in" } else { "under" }),
        })
    };
    let phrases: Vec<String> = slots.iter().filter_map(phrase).collect();
    let counted = phrases.chunk_by(|a, b| a == b).map(|same| match same.len() {
        1 => same[0].clone(),
        count => format!("{count} × {}", same[0]),
    });
    counted.collect::<Vec<_>>().join(" and ")
}

fn slot_phrase(slot: &Slot) -> String {
    let (own, all) = (slot.any_of[0], slot.tags());
    let mut phrase = if own.is_disjoint(*SPELLINGS) {
        let kinds = all - SPECIAL - Greedy - Lazy;
        let noun = match kinds {
            _ if own.is_superset(BOUNDS) => "quantifier".into(),
            _ if kinds.len() > 2 => (own - SPECIAL).iter().next().map_or("", Tag::phrase).into(),
            _ => either(kinds),
        };
        if all.contains(Lazy) && !all.contains(Greedy) { format!("lazy {noun}") } else { noun }
    } else {
        let (spellings, sorts) = (own & *SPELLINGS, own & *SORTS);
        let says_it_all = spellings.iter().any(|spelling| spelling as usize >= Backspace as usize);
        match spellings {
            _ if spellings == *SPELLINGS => "character".into(),
            _ if spellings == Raw => either(sorts),
            _ if says_it_all || sorts.len() > MOST_NAMED => either(spellings),
            _ if spellings == Identity => format!("escaped {}", either(sorts)),
            _ => format!("{} as {}", either(sorts), either(spellings)),
        }
    };
    let special = own & SPECIAL;
    for tag in if special.contains(HugeCount) { special - LargeCount } else { special } {
        phrase += &format!(" {}{}", if (FlagI | FlagM | FlagS).contains(tag) { "for " } else { "" }, tag.phrase());
    }
    if slot.more > 0 { format!("{} × {phrase}", slot.more + 1) } else { phrase }
}

/// How to change `factor` so that the engine is right.
fn nearest_pass(base: &Base, factor: &Factor) -> Option<String> {
    // An engine that is right to reject a pattern says nothing about how it matches it.
    let is_comparable = |error: Option<regexam_syntax::ErrorKind>| {
        error == base.subject.error() || base.failure == Failure::Accepts && error.is_some()
    };
    let mut passing =
        factor.experiments.iter().filter(|it| it.passes() && is_comparable(it.trial.subject.error())).peekable();
    let first = *passing.peek()?;
    let no_other_fails = factor
        .experiments
        .iter()
        .all(|it| it.instead.is_none_or(|tags| tags & *SORTS == factor.tags & *SORTS) || !it.fails());
    let many_pass = passing.clone().count() > SORTS.len() / 2;
    Some(match factor.role {
        Role::Part { index, misread, .. } => {
            let part = &base.view.parts[index];
            let own = Text::from(&base.case.pattern[if part.is_character() { &part.span } else { &part.head }.clone()]);
            let other = passing.find(|it| it.instead.is_some() && !it.words.is_empty());
            match other {
                _ if own.is_empty() => return None,
                _ if part.is_character() && no_other_fails && many_pass => {
                    format!("with any other character in place of `{own}`")
                }
                Some(other) if misread || !part.tags.contains(Capture) => {
                    format!("with `{}` in place of `{own}`", other.words)
                }
                _ if first.words == "(?:" => format!("with `(?:` in place of `{own}`"),
                _ if part.head == part.span || part.is_quantifier() => format!("without `{own}`"),
                _ => format!("without the {}", (part.tags - SPECIAL).iter().next()?.phrase()),
            }
        }
        Role::Character(value) => {
            let other = if no_other_fails && many_pass { "any other sort of character" } else { "a plain letter" };
            first.instead.is_none().then(|| format!("with {other} in place of `{}`", Text::from_iter([value])))?
        }
        Role::Circumstance(tag) if MODES.contains(tag) => {
            let letter =
                |mode: Tag| [(FlagU, "`u`"), (FlagV, "`v`")].into_iter().find(|it| it.0 == mode).map(|it| it.1);
            let other =
                passing.clone().find(|it| it.instead != Some(Legacy.into())).unwrap_or(first).instead?.iter().next()?;
            match (letter(tag), letter(other)) {
                (Some(own), Some(other)) => format!("with {other} in place of {own}"),
                (own, None) => format!("without {}", own?),
                (None, other) => format!("with {}", other?),
            }
        }
        Role::Circumstance(tag) if METHODS.contains(tag) => {
            format!(
                "with {} in place of {}",
                first.instead.and_then(|tags| tags.iter().next()).unwrap_or(Exec).phrase(),
                tag.phrase()
            )
        }
        Role::Circumstance(EmptyInput) => "on longer inputs".into(),
        Role::Circumstance(LongInput) => "on a shorter input".into(),
        Role::Circumstance(LaterRun) => "on its first run".into(),
        Role::Circumstance(tag) => first.instead.is_none().then(|| format!("without {}", tag.phrase()))?,
    })
}
