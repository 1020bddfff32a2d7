//! What a case covers. A construct counts only if it decides the answer: if a small change to it would give another.
//!
//! A goal is such a change, to a kind of construct, in a kind of surroundings. None of this knows of any engine.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash};

use regexam_departures::Departure;
use regexam_record::{Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Error, Feature, Features, Outline, Part, Subject, Tag, Tags, Text};
use rustc_hash::FxBuildHasher;

const STEPS: u32 = 2000;
/// A larger regex takes too long to lower again for each change.
const LARGEST: usize = 3000;
const MOST_PARTS: usize = 40;

/// Something to cover. The more general a goal is, the more it weighs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Goal {
    hash: u64,
    pub weight: u32,
}

fn goal(weight: u32, what: impl Hash) -> Goal {
    Goal { hash: FxBuildHasher.hash_one(what), weight }
}

/// A part of a pattern, and what lies around it. An absent neighbour has no tags.
#[derive(Clone, Copy)]
struct Site {
    tags: Tags,
    kind: Tags,
    parent: Tags,
    grandparent: Tags,
    child: Tags,
    next: Tags,
    is_read_backward: bool,
    /// The logarithm of a count, of a group's number or of the length of a class.
    size: u32,
    /// Of a character, the bits of its code point, and whether all of them are set.
    bits: (u32, bool),
    /// In a class, the kinds of the other members and of the operators beside it, and whether it comes first.
    siblings: Tags,
    is_first: bool,
}

/// The pattern with one part changed.
struct Change {
    name: &'static str,
    site: Site,
    pattern: Text,
    /// It is compiled only once a goal of its is wanted. `None` inside if it is invalid.
    regex: OnceCell<Option<Regex>>,
}

/// Finds the goals of the calls on one pattern.
pub struct Probe<'p> {
    subject: &'p Subject,
    /// The grammar, and whether case is ignored.
    mode: Features,
    outline: Outline<'p>,
    sites: Vec<Site>,
    changes: Vec<Change>,
    reference: Reference,
}

/// A part's tags, less how a character is spelt and which it is.
fn kind_of(part: &Part) -> Tags {
    if part.is_character() { Tag::Raw.into() } else { part.tags - Tag::Padded - Tag::Bare }
}

/// The same, with all greedy quantifiers alike, all lazy ones, and all built-in sets but the dot.
fn family_of(part: &Part) -> Tags {
    if part.is(Tag::BOUNDS) {
        (part.tags & Tag::Lazy) | Tag::Star
    } else if part.is(Tag::SETS - Tag::Dot) {
        Tag::WordSet.into()
    } else {
        kind_of(part) - Tag::QUALIFIERS - Tag::FLAGS
    }
}

fn site(parts: &[Part], index: usize) -> Site {
    let part = &parts[index];
    let holders = || parts[index + 1..].iter().filter(|outer| outer.first <= index);
    let next = parts.iter().filter(|other| other.span.start == part.span.end).max_by_key(|other| other.span.end);
    let lookaround = holders().find(|outer| outer.is(Tag::LOOKAROUNDS));
    let size = if part.is(Tag::BOUNDS | Tag::Backreference) { part.value } else { (index - part.first) as u32 };
    let class = holders().find(|outer| outer.is(Tag::CLASSES));
    let in_the_class = class
        .map_or(&[][..], |class| &parts[class.first..])
        .iter()
        .take_while(|it| Some(&it.span) != class.map(|class| &class.span));
    let siblings = in_the_class.filter(|other| other.span.end <= part.span.start || other.span.start >= part.span.end);
    Site {
        tags: part.tags,
        kind: kind_of(part) - Tag::FLAGS,
        parent: holders().next().map(family_of).unwrap_or_default(),
        grandparent: holders().nth(1).map(family_of).unwrap_or_default(),
        child: parts[part.first..index].last().map(family_of).unwrap_or_default(),
        next: next.map(family_of).unwrap_or_default(),
        bits: if part.is_character() {
            (32 - part.value.leading_zeros(), part.value.wrapping_add(1).is_power_of_two())
        } else {
            (0, false)
        },
        siblings: siblings.fold(Tags::new(), |all, other| all | family_of(other)),
        is_first: class.is_some_and(|class| class.head.end == part.span.start),
        is_read_backward: lookaround.is_some_and(|it| it.is(Tag::Lookbehind | Tag::NegativeLookbehind)),
        size: if size < 8 { size } else { 5 + size.ilog2() },
    }
}

/// The small changes to `part`, each with its name and the text in its place.
fn changes(outline: &Outline, part: &Part, is_in_a_class: bool) -> Vec<(&'static str, Text)> {
    let own = outline.text(&part.span);
    let around = |before: &str, after: &str| Text::from([&Text::from(before)[..], own, &Text::from(after)].concat());
    if is_in_a_class {
        let stand_in = if part.is(Tag::CLASSES) { "[]" } else { "" };
        return vec![
            ("dropped", stand_in.into()),
            ("fails", "[]".into()),
            ("takes any", "[^]".into()),
            ("another", "\\x7f".into()),
        ];
    }
    if part.is(Tag::BOUNDS) {
        let body = outline.text(&(part.span.start..part.head.start));
        let counts = count_changes(&String::from_utf16_lossy(outline.text(&part.head)));
        return counts.into_iter().map(|(name, count)| (name, [body, &Text::from(&*count)].concat().into())).collect();
    }
    if part.is(Tag::Bar) {
        return vec![("no left", around("[]", "")), ("no right", around("", "[]"))];
    }
    let mut changes = vec![("fails", around("(?:[]", ")"))];
    if part.is(Tag::ANCHORS | Tag::LOOKAROUNDS | Tag::Backreference) {
        changes.push(("unchecked", around("(?:", "|)")));
    } else if !part.is(Tag::GROUPS) {
        changes.push(("takes any", around("(?:", "|[^])")));
    }
    if !part.is(Tag::GROUPS | Tag::LOOKAROUNDS) {
        changes.extend([("flags off", around("(?-ims:", ")")), ("flags on", around("(?ims:", ")"))]);
    }
    changes
}

/// The neighbours of a quantifier such as `{2,5}?`.
fn count_changes(quantifier: &str) -> Vec<(&'static str, String)> {
    let greedy = quantifier.strip_suffix('?').filter(|rest| !rest.is_empty());
    let (bounds, lazy) = (greedy.unwrap_or(quantifier), if greedy.is_some() { "?" } else { "" });
    let (min, max): (u64, Option<u64>) = match bounds {
        "*" => (0, None),
        "+" => (1, None),
        "?" => (0, Some(1)),
        _ => {
            let inside = bounds.trim_matches(['{', '}']);
            let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
            (min.parse().unwrap_or(0), max.parse().ok())
        }
    };
    let count =
        |min: u64, max: Option<u64>| format!("{{{min},{}}}{lazy}", max.map(|it| it.to_string()).unwrap_or_default());
    let (above_min, lower_max) = (min.saturating_add(1), max.unwrap_or(min.saturating_add(2)).saturating_sub(1));
    vec![
        ("other greed", format!("{bounds}{}", if greedy.is_some() { "" } else { "?" })),
        ("lower min", count(min.saturating_sub(1), max)),
        ("higher min", count(above_min, max)),
        ("lower max", count(min.min(lower_max), Some(lower_max))),
        ("higher max", count(min, max.map(|max| max.saturating_add(1)))),
    ]
}

impl<'p> Probe<'p> {
    pub fn new(subject: &'p Subject) -> Self {
        let outline = Outline::new(&subject.pattern, &subject.flags);
        let sites: Vec<Site> =
            (0..outline.parts.len().min(MOST_PARTS + 1)).map(|index| site(&outline.parts, index)).collect();
        let mut all = Vec::new();
        let is_small =
            subject.parsed.as_ref().is_ok_and(|parsed| parsed.regex.size() <= LARGEST) && sites.len() <= MOST_PARTS;
        for (index, (part, &site)) in outline.parts.iter().zip(&sites).enumerate().filter(|_| is_small) {
            let is_inside = |tags: Tags| outline.parts[index + 1..].iter().any(|it| it.first <= index && it.is(tags));
            if part.is(Tag::Name) || is_inside(Tag::Name.into()) {
                continue;
            }
            for (name, text) in changes(&outline, part, is_inside(Tag::CLASSES)) {
                let pattern = subject.pattern.spliced(part.span.clone(), &text);
                all.push(Change { name, site, pattern, regex: OnceCell::new() });
            }
        }
        let mode = subject.features & Features::of(&[Feature::FlagU, Feature::FlagV, Feature::FlagI]);
        Self { subject, mode, outline, sites, changes: all, reference: Reference::with_budget(STEPS) }
    }

    /// The goals that `call` meets, of those that are `wanted`.
    pub fn goals(&mut self, call: &Call, wanted: impl Fn(&Goal) -> bool) -> Vec<Goal> {
        let mut goals = match &self.subject.parsed {
            Ok(parsed) => self.goals_of_a_search(&parsed.regex, call, &wanted),
            Err(error) => self.goals_of_an_error(error),
        };
        goals.retain(wanted);
        goals.sort_unstable();
        goals.dedup();
        goals
    }

    fn goals_of_a_search(&mut self, regex: &Regex, call: &Call, wanted: &dyn Fn(&Goal) -> bool) -> Vec<Goal> {
        let right = self.reference.answer(regex, call).outcome;
        let Some(has_matched) = right.has_matched() else { return Vec::new() };
        let differs = |other: Outcome| other.word().is_none() && other != right;
        let widths = Features::of(&[Feature::NonAscii, Feature::SurrogatePair, Feature::LoneSurrogate]);
        let (width, mut goals) = (call.features() & widths, Vec::new());
        for change in &self.changes {
            let own = change.goals(self.mode, width, has_matched);
            if own.iter().any(wanted)
                && let Some(regex) = change.regex.get_or_init(|| Regex::new(&change.pattern, &self.subject.flags).ok())
                && differs(self.reference.answer(regex, call).outcome)
            {
                goals.extend(own);
            }
        }
        for &departure in Departure::ALL.iter().filter(|_| !self.changes.is_empty()) {
            let own = self.sites.iter().map(|site| goal(3, ("rule", departure as u8, site.parent, site.child)));
            if own.clone().any(|goal| wanted(&goal))
                && differs(regexam_departures::answer(regex, call, &[departure], &mut { STEPS }).outcome)
            {
                goals.extend(own);
            }
        }
        let (parts, first) = (&self.outline.parts, self.outline.parts.first().map(family_of));
        if parts.len() > MOST_PARTS {
            goals.push(goal(
                8,
                ("many parts", parts.len().ilog2(), parts.last().map(family_of), self.mode.has(Feature::FlagV)),
            ));
        }
        if let Outcome::Match(spans) = &right
            && let Some(whole) = spans[0]
        {
            let flags = self.subject.features & Features::of(&[Feature::FlagY, Feature::FlagM]);
            goals.push(goal(3, ("search", first, flags, call.last_index > 0, whole.start.min(1))));
            goals.push(goal(8, ("far", first, whole.start >= 16, whole.range().len() >= 16)));
        }
        goals
    }

    fn goals_of_an_error(&self, error: &Error) -> Vec<Goal> {
        let what = (error.kind, self.mode - Features::of(&[Feature::FlagI]));
        let mut goals = vec![goal(8, ("error", what, error.span.range().len().min(12)))];
        let places = self.outline.parts.iter().zip(&self.sites).filter(|_| !error.kind.is_in_flags());
        for (part, site) in places.filter(|(part, _)| part.head.end.abs_diff(error.span.end) <= 1) {
            goals.push(goal(4, ("error at", what, family_of(part), site.parent)));
            goals.push(goal(4, ("error beside", what.0, site.tags)));
        }
        goals
    }
}

impl Change {
    /// The goals that a case meets if this changes its answer. `width` is the widest kind of character in its input.
    fn goals(&self, mode: Features, width: Features, has_matched: bool) -> Vec<Goal> {
        let Site { tags, kind, parent, grandparent, child, next, is_read_backward, size, bits, siblings, is_first } =
            self.site;
        let (what, grammar) = ((self.name, kind), mode - Features::of(&[Feature::FlagI]));
        let is_in_a_class = !(parent | grandparent).is_disjoint(Tag::CLASSES);
        let mut goals = vec![
            goal(4, ("size", what, size)),
            goal(4, ("parent", what, parent, is_read_backward)),
            goal(4, ("child", what, child, is_read_backward)),
            goal(2, ("next", what, next, is_read_backward)),
            goal(1, ("between", what, child, next, has_matched)),
            goal(1, ("ancestors", what, parent, grandparent)),
        ];
        if kind.is_disjoint(Tag::BOUNDS | Tag::GROUPS | Tag::LOOKAROUNDS | Tag::Bar) {
            goals.push(goal(4, ("spelling", tags, grammar, is_in_a_class)));
            goals.push(goal(4, ("value", tags - Tag::SORTS, bits, mode.has(Feature::FlagI))));
            goals.push(goal(2, ("characters", what, mode, width, is_read_backward)));
        }
        if is_in_a_class {
            goals.push(goal(3, ("member", self.name, kind, parent, siblings, is_first, mode.has(Feature::FlagI))));
        }
        goals
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_decides_nothing_meets_no_goal() {
        let goals =
            |pattern: &str| Probe::new(&Subject::new(pattern.into(), "".into())).goals(&Call::exec("a"), |_| true);
        let lookahead =
            |goals: &[Goal]| goals.contains(&goal(4, ("size", ("fails", Tags::from(Tag::Lookahead)), 1u32)));
        assert!(lookahead(&goals("(?=a)")));
        assert!(!lookahead(&goals("a|(?=a)")));
    }
}
