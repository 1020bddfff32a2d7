//! A template and its passing neighbours, in plain words.

use regexam_record::CallOption;
use regexam_syntax::Tag::{self, *};
use regexam_syntax::{Features, Tags, Text};

use crate::ReducedCase;
use crate::failure::Failure;
use crate::generalize::{Base, Experiment, Factor, Role};
use crate::template::{SPECIAL, Slot, Template};

/// The most alternatives, parts and passing neighbours that are named.
const MOST_NAMED: usize = 3;
const MOST_PARTS: usize = 8;
const MOST_NEIGHBOURS: usize = 4;

/// What a maintainer is told of a reduced case.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// What the fault needs, and the symptom.
    pub title: String,
    /// The nearest cases that pass, each a phrase such as "with `u` in place of `v`".
    pub right: Vec<String>,
    /// The features that every failing variant has.
    pub features: Features,
}

pub(crate) fn describe(base: &Base, reduced: &ReducedCase, factors: &[Factor]) -> Description {
    let failing = factors.iter().flat_map(|factor| &factor.experiments).filter(|experiment| experiment.fails());
    let features = failing.fold(base.case.features(base.subject), |common, experiment| {
        common & experiment.case.features(&experiment.trial.subject)
    });
    let mut needed: Vec<&Factor> = factors.iter().filter(|factor| !factor.is_needless()).collect();
    needed.sort_by_key(|factor| is_commonplace(factor.tags));
    let mut right: Vec<String> = Vec::new();
    for phrase in needed.into_iter().filter_map(|factor| nearest_pass(base, reduced, factor)) {
        if !right.contains(&phrase) && right.len() < MOST_NEIGHBOURS {
            right.push(phrase);
        }
    }
    let mut title = format!("{}: {}", conditions(base, reduced, factors), reduced.symptom.phrase());
    if base.failure == Failure::Misanswers
        && let Some(aspect) = &reduced.says
    {
        title += &format!(", in {aspect}");
    }
    Description { title, right, features }
}

/// Whether the tags are of a part that nearly every pattern has. Such parts are named last.
fn is_commonplace(tags: Tags) -> bool {
    !tags.is_disjoint(Tag::BOUNDS | Bar | Capture | Class | Dot | Name)
}

fn conditions(base: &Base, reduced: &ReducedCase, factors: &[Factor]) -> String {
    if let Some(mix_up) = reduced.mixes_up {
        return format!("{} acts as {}", mix_up.given.phrase(), mix_up.taken_for.phrase());
    }
    let template = &reduced.template;
    let mut phrases: Vec<String> = Vec::new();
    match base.subject.error() {
        Some(error) if template.errors.len() == 1 && !template.is_misreading() => {
            let parts = Some(parts(template, None)).filter(|parts| !parts.is_empty());
            phrases.push(parts.map_or(error.to_string(), |parts| format!("{error} ({parts})")));
        }
        _ if template.slots.len() > MOST_PARTS => {
            let tags =
                template.slots.iter().map(|slot| slot.any_of[0] - SPECIAL).fold(Tags::new(), |all, tags| all | tags);
            phrases.push(format!("{} parts such as {}", template.slots.len(), either(tags - Tag::SORTS)));
        }
        _ => phrases.push(parts(template, None)),
    }
    let (characters, others): (Vec<Tags>, Vec<Tags>) =
        template.needs.iter().partition(|need| need.is_subset(Tag::SORTS));
    let lacks_flags_u_and_v =
        factors.iter().any(|it| it.tags == Legacy && it.experiments.iter().all(Experiment::is_declined));
    let goes_without_saying = |need: Tags| {
        need == Tag::MODES
            || (need == Legacy && lacks_flags_u_and_v)
            || (need == Replace && template.needs.contains(&ReplaceAll.into()))
    };
    phrases.extend(characters.into_iter().chain(others).filter(|&need| !goes_without_saying(need)).map(either));
    phrases.retain(|phrase| !phrase.is_empty());
    phrases.dedup();
    if phrases.is_empty() { "plain characters".into() } else { phrases.join(", ") }
}

/// Sets of tags that have a name of their own, the largest first.
fn named_sets() -> [(Tags, &'static str); 12] {
    [
        (Tag::BOUNDS, "quantifier"),
        (FlagU | FlagV, "flag u or v"),
        (FlagG | FlagY, "flag g or y"),
        (Legacy | FlagU, "no v flag"),
        (Legacy | FlagV, "no u flag"),
        (Tag::CLASSES, "class"),
        (Capture | NamedGroup, "capturing group"),
        (Lookahead | NegativeLookahead, "lookahead"),
        (Lookbehind | NegativeLookbehind, "lookbehind"),
        (Bar | LongString, "alternation"),
        (Lead | Trail, "lone surrogate"),
        (Astral | CasedAstral, "astral character"),
    ]
}

fn either(mut tags: Tags) -> String {
    let mut phrases: Vec<&str> = Vec::new();
    if tags.len() > 1 && tags.is_subset(Tag::ODD_CASES | KOrS) {
        return "letter with unusual case folding".into();
    }
    let wide = Tag::WIDE_SORTS | Tag::ODD_CASES;
    if tags.is_subset(Tag::SORTS) && 2 * tags.len() > Tag::SORTS.len() {
        return "almost any character".into();
    } else if tags.is_subset(wide) && 2 * tags.len() > wide.len() {
        return "non-ASCII character".into();
    }
    for (set, name) in named_sets() {
        if tags.is_superset(set) {
            tags -= set;
            phrases.push(name);
        }
    }
    phrases.extend(tags.iter().map(Tag::phrase));
    if phrases.len() > MOST_NAMED {
        return format!("{} or the like", phrases[..MOST_NAMED - 1].join(", "));
    }
    phrases.join(" or ")
}

/// The slots directly inside `outer`, each with those inside it.
fn parts(template: &Template, outer: Option<usize>) -> String {
    let mut slots: Vec<(usize, &Slot)> =
        template.slots.iter().enumerate().filter(|(_, slot)| slot.inside == outer).collect();
    slots.sort_by_key(|(index, slot)| is_commonplace(slot.any_of[0]) && parts(template, Some(*index)).is_empty());
    let phrase = |&(index, slot): &(usize, &Slot)| {
        let (own, inner) = (slot_phrase(slot), parts(template, Some(index)));
        // Leave out an outer part that the inner phrase implies, such as the group in "inside its own group".
        let is_implied = match slot.any_of[0] {
            tags if tags.contains(Name) => {
                return Some(inner).filter(|it| !it.is_empty()).map(|it| it + " in the name");
            }
            tags if tags.contains(Capture) => inner.contains(OwnGroup.phrase()),
            tags if tags.contains(StringProperty) => return Some(own),
            _ => false,
        };
        Some(match inner {
            _ if inner.is_empty() => own,
            _ if is_implied => inner,
            _ if inner.ends_with("the name") => format!("{inner} of a {own}"),
            _ => format!(
                "{inner} {} {}{own}",
                if slot.any_of[0].is_disjoint(Tag::BOUNDS) { "in" } else { "under" },
                if own.starts_with(char::is_alphabetic) { "a " } else { "" }
            ),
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
    let mut phrase = if own.is_disjoint(Tag::SPELLINGS) {
        let kinds = all - SPECIAL;
        let noun = match kinds {
            _ if own.is_superset(Tag::BOUNDS) => either(Tag::BOUNDS),
            _ if kinds.len() > 2 => (own - SPECIAL).iter().next().map_or("", Tag::phrase).into(),
            _ => either(kinds),
        };
        if own.contains(Lazy) { format!("lazy {noun}") } else { noun }
    } else {
        let (spellings, sorts) = (own & Tag::SPELLINGS, own & Tag::SORTS);
        let says_it_all = !spellings.is_disjoint(Tag::ODD_SPELLINGS);
        match spellings {
            _ if spellings == Tag::SPELLINGS => "character".into(),
            _ if spellings == Raw => either(sorts),
            _ if says_it_all || sorts.len() > MOST_NAMED => either(spellings),
            _ if spellings == Identity => format!("escaped {}", either(sorts)),
            _ => format!("{} as {}", either(sorts), either(spellings)),
        }
    };
    let special = (own & SPECIAL) - Lazy;
    for tag in if special.contains(HugeCount) { special - LargeCount } else { special } {
        phrase += &format!(" {}{}", if Tag::MODIFIERS.contains(tag) { "for " } else { "" }, tag.phrase());
    }
    if slot.more > 0 { format!("{} × {phrase}", slot.more + 1) } else { phrase }
}

/// How to change `factor` so that the engine is right.
fn nearest_pass(base: &Base, reduced: &ReducedCase, factor: &Factor) -> Option<String> {
    // Skip variants that change the pattern's validity: rightly rejecting one says nothing about matching.
    let is_comparable = |error: Option<regexam_syntax::ErrorKind>| {
        error == base.subject.error() || base.failure == Failure::Accepts && error.is_some()
    };
    let mut passing =
        factor.experiments.iter().filter(|it| it.passes() && is_comparable(it.trial.subject.error())).peekable();
    let first = *passing.peek()?;
    let all_others_pass = factor.experiments.iter().all(|it| {
        it.instead.is_none_or(|tags| tags & Tag::SORTS == factor.tags & Tag::SORTS) || it.passes() || it.is_declined()
    });
    let many_pass = passing.clone().count() > Tag::SORTS.len() / 2;
    Some(match factor.role {
        Role::Part { index, .. } => {
            let part = &base.view.outline.parts[index];
            let text = |span: &std::ops::Range<usize>| Text::from(&base.case.pattern[span.clone()]);
            // Prefer a variant that replaces only the part's own text, such as `[^` for `[`, and is not `{0}`.
            let is_near = |it: &&Experiment| {
                let is_of_head =
                    it.variant.as_ref().is_some_and(|variant| variant.span == part.head && !variant.text.is_empty());
                is_of_head && !it.instead.is_some_and(|tags| tags.contains(Never))
            };
            let (own, near) = (text(&part.head), passing.find(is_near).and_then(|it| it.variant.as_ref()));
            let is_removed =
                first.variant.as_ref().is_some_and(|variant| variant.span == part.head && variant.text.is_empty());
            match near {
                _ if own.is_empty() => return None,
                _ if part.is_character() && all_others_pass && many_pass => {
                    format!("with any other character in place of `{own}`")
                }
                // A raw line break prints just as `\n` does, so naming both would show no difference.
                Some(variant) if variant.text.to_string() == own.to_string() => {
                    format!("with `{own}` spelt another way")
                }
                Some(variant) if !is_removed || variant.text != "a".into() => {
                    format!("with `{}` in place of `{own}`", variant.text)
                }
                _ if is_removed => format!("without `{own}`"),
                _ => return None,
            }
        }
        Role::Character(_) if first.instead.is_some() => return None,
        Role::Character(value) => {
            let other =
                if all_others_pass && many_pass { "any other sort of character" } else { "a small ASCII letter" };
            format!("with {other} in place of `{}`", Text::from_iter([value]))
        }
        Role::Circumstance(tag) if Tag::MODES.contains(tag) => {
            let letter =
                |mode: Tag| [(FlagU, "`u`"), (FlagV, "`v`")].into_iter().find(|it| it.0 == mode).map(|it| it.1);
            let modes: Vec<Tag> =
                passing.filter_map(|it| it.instead).flatten().filter(|&mode| reduced.means_the_same_in(mode)).collect();
            let other = modes.iter().copied().find(|&mode| mode != Legacy).or(modes.first().copied())?;
            match (letter(tag), letter(other)) {
                (Some(own), Some(other)) => format!("with {other} in place of {own}"),
                (own, None) => format!("without {}", own?),
                (None, other) => format!("with {}", other?),
            }
        }
        Role::Circumstance(tag) if Tag::METHODS.contains(tag) => {
            format!(
                "with {} in place of {}",
                first.instead.and_then(|tags| tags.iter().next()).unwrap_or(Exec).phrase(),
                tag.phrase()
            )
        }
        Role::Circumstance(EmptyInput) => "on longer inputs".into(),
        Role::Circumstance(LongInput | HugeInput) => "on a shorter input".into(),
        Role::Circumstance(LaterRun) => "on its first run".into(),
        Role::Circumstance(_) if first.instead.is_some() => return None,
        Role::Circumstance(tag) => match CallOption::of(tag).and_then(|option| option.without) {
            Some(words) => words.into(),
            None => format!("without {}", tag.phrase()),
        },
    })
}
