//! What a case covers. A construct counts only if it decides the answer: if a small change to it would give another.
//!
//! A goal is such a change, to a kind of construct, in a kind of surroundings. None of this knows of any engine.

use std::hash::{DefaultHasher, Hash, Hasher};

use regexam_departures::Departure;
use regexam_record::{Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Feature, Features, Outline, Part, Subject, Tag, Tags, Text};

const STEPS: u32 = 2000;
/// A larger regex takes too long to lower again for each change.
const LARGEST: usize = 3000;

/// Something to cover. Those of a lower rank are fewer and more general, and come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Goal {
    pub rank: u8,
    hash: u64,
}

fn goal(rank: u8, what: impl Hash) -> Goal {
    let mut hasher = DefaultHasher::new();
    what.hash(&mut hasher);
    Goal { rank, hash: hasher.finish() }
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
}

/// The pattern with one part changed.
struct Change {
    name: &'static str,
    site: Site,
    regex: Regex,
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

fn site(parts: &[Part], index: usize) -> Site {
    let part = &parts[index];
    let holders = || parts[index + 1..].iter().filter(|outer| outer.first <= index);
    let next = parts.iter().filter(|other| other.span.start == part.span.end).max_by_key(|other| other.span.end);
    let lookaround = holders().find(|outer| outer.is(Tag::LOOKAROUNDS));
    let size = if part.is(Tag::BOUNDS | Tag::Backreference) { part.value } else { (index - part.first) as u32 };
    Site {
        tags: part.tags,
        kind: kind_of(part),
        parent: holders().next().map(kind_of).unwrap_or_default(),
        grandparent: holders().nth(1).map(kind_of).unwrap_or_default(),
        child: parts[part.first..index].last().map(kind_of).unwrap_or_default(),
        next: next.map(kind_of).unwrap_or_default(),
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
        return vec![("dropped", stand_in.into()), ("another", "\\x7f".into())];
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
        let sites: Vec<Site> = (0..outline.parts.len()).map(|index| site(&outline.parts, index)).collect();
        let mut all = Vec::new();
        let is_small = subject.parsed.as_ref().is_ok_and(|parsed| parsed.regex.size() <= LARGEST);
        for (index, (part, &site)) in outline.parts.iter().zip(&sites).enumerate().filter(|_| is_small) {
            let is_inside = |tags: Tags| outline.parts[index + 1..].iter().any(|it| it.first <= index && it.is(tags));
            if part.is(Tag::Name) || is_inside(Tag::Name.into()) {
                continue;
            }
            for (name, text) in changes(&outline, part, is_inside(Tag::CLASSES)) {
                let regex = Regex::new(&subject.pattern.spliced(part.span.clone(), &text), &subject.flags);
                all.extend(regex.ok().map(|regex| Change { name, site, regex }));
            }
        }
        let mode = subject.features & Features::of(&[Feature::FlagU, Feature::FlagV, Feature::FlagI]);
        Self { subject, mode, outline, sites, changes: all, reference: Reference::with_budget(STEPS) }
    }

    pub fn goals(&mut self, call: &Call) -> Vec<Goal> {
        let Ok(parsed) = &self.subject.parsed else { return self.goals_of_its_error() };
        let right = self.reference.answer(&parsed.regex, call).outcome;
        let Some(has_matched) = right.has_matched() else { return Vec::new() };
        let differs = |other: Outcome| other.word().is_none() && other != right;
        let (mode, mut goals) = (self.mode, Vec::new());
        let grammar = mode - Features::of(&[Feature::FlagI]);
        let width =
            call.features() & Features::of(&[Feature::NonAscii, Feature::SurrogatePair, Feature::LoneSurrogate]);
        for Change { name, site, regex } in &self.changes {
            if !differs(self.reference.answer(regex, call).outcome) {
                continue;
            }
            let Site { tags, kind, parent, grandparent, child, next, is_read_backward, size } = *site;
            let what = (name, kind);
            goals.extend([
                goal(0, ("spelling", name, tags, grammar, parent.is_disjoint(Tag::CLASSES))),
                goal(0, ("characters", what, mode, width, is_read_backward)),
                goal(0, ("size", what, size)),
                goal(1, ("parent", what, parent, is_read_backward)),
                goal(1, ("child", what, child, is_read_backward)),
                goal(2, ("next", what, next, is_read_backward)),
                goal(3, ("ancestors", what, parent, grandparent, has_matched)),
            ]);
        }
        for &departure in Departure::ALL {
            if differs(regexam_departures::answer(&parsed.regex, call, &[departure], &mut { STEPS }).outcome) {
                let of_site = |site: &Site| goal(1, ("rule", departure as u8, site.kind, site.is_read_backward));
                goals.extend(self.sites.iter().map(of_site));
            }
        }
        if let Outcome::Match(spans) = &right
            && let Some(whole) = spans[0]
        {
            let first = self.sites.first().map(|site| site.kind);
            let flags = self.subject.features & Features::of(&[Feature::FlagY, Feature::FlagM]);
            goals.push(goal(1, ("search", first, flags, call.last_index > 0, (whole.start + 1).ilog(4))));
            goals.push(goal(0, ("lengths", self.sites.len().min(40), whole.range().len().min(40) / 4, mode)));
        }
        goals
    }

    fn goals_of_its_error(&self) -> Vec<Goal> {
        let Err(error) = &self.subject.parsed else { return Vec::new() };
        let what = (error.kind, self.mode - Features::of(&[Feature::FlagI]));
        let mut goals = vec![goal(0, ("error", what))];
        let places = self.outline.parts.iter().zip(&self.sites).filter(|_| !error.kind.is_in_flags());
        for (_, site) in
            places.filter(|(part, _)| part.head.start <= error.span.end && error.span.start <= part.head.end)
        {
            goals.push(goal(0, ("error at", what, site.tags - Tag::SORTS)));
            goals.push(goal(2, ("error near", what, site.tags)));
        }
        goals
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_decides_nothing_meets_no_goal() {
        let goals = |pattern: &str| Probe::new(&Subject::new(pattern.into(), "".into())).goals(&Call::exec("a"));
        let lookahead =
            |goals: &[Goal]| goals.contains(&goal(0, ("size", (&"fails", Tags::from(Tag::Lookahead)), 1u32)));
        assert!(lookahead(&goals("(?=a)")));
        assert!(!lookahead(&goals("a|(?=a)")));
    }
}
