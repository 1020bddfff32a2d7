//! Faults that need nothing but size, such as a limit on nesting. The size at which the engine starts to fail is found
//! by bisection on plain patterns. The reducer would take minutes to show that no part of such a pattern can go.

use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle};
use regexam_record::{Call, Case};
use regexam_syntax::{LARGE, Outline, Tag, Tags};
use serde::{Deserialize, Serialize};

use crate::Trial;
use crate::failure::Failure;
use crate::reduced_case::{sound_alike, telling_words};
use crate::shrink::Failing;

/// The constructs that can stand side by side and be nested.
const BRACKETS: Tags = enumset::enum_set_union!(Tag::GROUPS, Tag::LOOKAROUNDS, Tag::CLASSES);

/// The size from which patterns fail.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Threshold {
    pub measure: Measure,
    /// The constructs that count.
    pub of: Tags,
    pub from: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// How long the pattern is.
    Length,
    /// How many of the constructs it has.
    Count,
    /// How deep they nest.
    Depth,
}

impl Measure {
    /// A long pattern may fail for its length alone, and nested groups for their number, so the order matters.
    const ALL: [Self; 3] = [Self::Length, Self::Count, Self::Depth];

    fn constructs(self) -> Tags {
        match self {
            Self::Length => Tag::Raw | Tag::Bar,
            Self::Count => BRACKETS | Tag::Bar,
            Self::Depth => BRACKETS,
        }
    }

    fn of(self, outline: &Outline, constructs: Tags) -> usize {
        let counted = outline.parts.iter().enumerate().filter(|(_, part)| part.is(constructs));
        match self {
            Self::Length => outline.pattern.len(),
            Self::Count => counted.count(),
            Self::Depth => {
                // The index and the depth of each part that no later one is yet known to hold.
                let mut outermost: Vec<(usize, usize)> = Vec::new();
                for (index, part) in counted {
                    let inside = outermost.partition_point(|&(inner, _)| inner < part.first);
                    let deepest = outermost.drain(inside..).map(|(_, depth)| depth).max();
                    outermost.push((index, 1 + deepest.unwrap_or(0)));
                }
                outermost.into_iter().map(|(_, depth)| depth).max().unwrap_or(0)
            }
        }
    }

    /// The plainest case that has `size` of one `construct`.
    fn plain_case(self, construct: Tag, size: usize) -> Case {
        let opening = |number: usize| match construct {
            Tag::Capture => "(".into(),
            Tag::NamedGroup => format!("(?<a{number}>"),
            Tag::Modifiers => "(?i:".into(),
            _ => construct.source().to_owned(),
        };
        let is_a_class = Tag::CLASSES.contains(construct);
        let closing = if is_a_class { "]" } else { ")" };
        let (pattern, length) = match self {
            Self::Length if construct == Tag::Bar => ("b|".repeat(size / 2 - 1) + &"a".repeat(2 + size % 2), 3),
            Self::Length => ("a".repeat(size), size),
            Self::Count if construct == Tag::Bar => ("b|".repeat(size) + "a", 1),
            Self::Count => ((0..size).map(|number| opening(number) + "a" + closing).collect(), size),
            Self::Depth => ((0..size).map(opening).collect::<String>() + "a" + &closing.repeat(size), 1),
        };
        let flags = if is_a_class && self == Self::Depth { "v" } else { "" };
        Case::new(pattern.as_str(), flags, Call::exec("a".repeat(length).as_str()))
    }
}

impl Threshold {
    pub fn is_reached_by(&self, outline: &Outline) -> bool {
        self.measure.of(outline, self.of) >= self.from
    }

    pub fn in_words(&self) -> String {
        let from = self.from;
        let (first, is_alone) = (self.of.iter().next().map_or("", Tag::phrase), self.of.len() == 1);
        match self.measure {
            Measure::Length => format!("a pattern of {from} characters or more"),
            Measure::Count if self.of == Tag::Bar => format!("{} alternatives or more", from + 1),
            Measure::Count if self.of == Tag::Capture | Tag::NamedGroup => format!("{from} capturing groups or more"),
            Measure::Count if is_alone => format!("{first}, {from} times or more"),
            Measure::Count => format!("{first} or the like, {from} times or more"),
            Measure::Depth if is_alone => format!("{first} nested {from} deep or more"),
            Measure::Depth => format!("nesting from {from} levels"),
        }
    }

    /// The smallest plain case that fails as `start` does, with its threshold. `None` if no plain
    /// pattern of its size fails so, or if a small one does too.
    pub fn find(oracle: &mut dyn Oracle, start: &Failing) -> Result<Option<Failing>, EngineError> {
        // A wrong match depends on more than size, and a template of size alone would take in other faults.
        let is_of_matching = start.failure() == Failure::Misanswers;
        if is_of_matching || start.case.pattern.len() <= 2 * LARGE || start.case.needs_a_new_process() {
            return Ok(None);
        }
        let outline = Outline::new(&start.case.pattern, &start.case.flags);
        for measure in Measure::ALL {
            let size = measure.of(&outline, measure.constructs());
            let commonest = measure.constructs().iter().max_by_key(|&tag| measure.of(&outline, tag.into()));
            let mut search = Search { oracle, start, measure };
            if let Some(construct) = commonest.filter(|_| size > LARGE)
                && let Some((from, smallest)) = search.bisect(construct, size)?
            {
                let threshold = Self { measure, of: search.failing_from(from)? | construct, from };
                // If only one kind of pattern fails at a length, then the length is not the cause.
                let is_general = measure != Measure::Length || threshold.of == measure.constructs();
                if is_general && threshold.is_reached_by(&outline) {
                    return Ok(Some(Failing { threshold: Some(threshold), ..smallest }));
                }
            }
        }
        Ok(None)
    }
}

struct Search<'s> {
    oracle: &'s mut dyn Oracle,
    start: &'s Failing,
    measure: Measure,
}

impl Search<'_> {
    /// The plain case of this size, if it fails as the start does.
    fn failing(&mut self, construct: Tag, size: usize) -> Result<Option<Failing>, EngineError> {
        let case = self.measure.plain_case(construct, size);
        let result = self.ask(&case, Policy::SHORT)?;
        let words = |it: &Failing| telling_words(&it.result, &it.case.pattern);
        let is_alike =
            |it: &Failing| it.failure() == self.start.failure() && sound_alike(&words(it), &words(self.start));
        Ok(Failing::of(case, result).filter(is_alike))
    }

    /// The least size up to `most` that fails, if that is a large one.
    fn bisect(&mut self, construct: Tag, most: usize) -> Result<Option<(usize, Failing)>, EngineError> {
        let Some(mut smallest) = self.failing(construct, most)? else { return Ok(None) };
        if self.failing(construct, LARGE)?.is_some() {
            return Ok(None);
        }
        let (mut passing, mut from) = (LARGE, most);
        while passing + 1 < from {
            let middle = usize::midpoint(passing, from);
            match self.failing(construct, middle)? {
                Some(failing) => (from, smallest) = (middle, failing),
                None => passing = middle,
            }
        }
        // A search that only grows slower has no threshold: under the full limits it gets its answer.
        if smallest.result.needs_the_full_limits() && !self.ask(&smallest.case, Policy::FULL)?.is_wrong() {
            return Ok(None);
        }
        Ok(Some((from, smallest)))
    }

    /// A hang is believed at once, since the case that is found is confirmed later.
    fn ask(&mut self, case: &Case, policy: Policy) -> Result<CaseResult, EngineError> {
        Ok(self.oracle.ask(&[Trial::of(case)], policy.without_retry())?.swap_remove(0).swap_remove(0))
    }

    /// The constructs that start to fail at just this size.
    fn failing_from(&mut self, from: usize) -> Result<Tags, EngineError> {
        let mut constructs = Tags::new();
        for construct in self.measure.constructs() {
            if self.failing(construct, from)?.is_some() && self.failing(construct, from - 1)?.is_none() {
                constructs |= construct;
            }
        }
        Ok(constructs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_case_is_valid_and_has_its_size() {
        for measure in Measure::ALL {
            for construct in measure.constructs() {
                let case = measure.plain_case(construct, 20);
                assert!(case.subject().parsed.is_ok(), "{case}");
                assert_eq!(measure.of(&Outline::new(&case.pattern, &case.flags), construct.into()), 20, "{case}");
            }
        }
    }

    #[test]
    fn depth_counts_only_the_given_constructs_on_the_deepest_path() {
        let (pattern, flags) = ("(a)((?:(b)*|[c])(d))".into(), "".into());
        let depth = |constructs| Measure::Depth.of(&Outline::new(&pattern, &flags), constructs);
        assert_eq!((depth(BRACKETS), depth(Tag::Capture.into()), depth(Tag::Lookahead.into())), (3, 2, 0));
    }
}
