//! Which groups of two regexes are compared, for a rewrite that changes them.

use std::fmt;
use std::str::FromStr;

use regexam_syntax::hir::Regex;
use regexam_syntax::{Span, Text};

/// Which groups must agree, beside the whole match. As text, it is the value of `--groups`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Groups(Option<Vec<Item>>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Item {
    /// Each group of the first regex, with the group of the same number in the second.
    Numbers,
    /// A group of the first regex, and one of the second.
    Pair([Reference; 2]),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Reference {
    Number(u32),
    Name(String),
}

/// What one regex has for a compared capture: one group, the groups that share a name, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterpart(pub Vec<u32>);

impl Counterpart {
    /// Its span among `groups`, which start with group 1. Without a group it is undefined.
    pub fn span_in(&self, groups: &[Option<Span>]) -> Option<Span> {
        self.0.iter().find_map(|&group| *groups.get(group as usize - 1)?)
    }
}

impl Reference {
    fn in_regex(&self, regex: &Regex, group_count: u32) -> Counterpart {
        Counterpart(match self {
            Self::Number(number) => Vec::from_iter(Some(*number).filter(|&number| number <= group_count)),
            Self::Name(name) => {
                regex.names().iter().filter(|it| it.name == *name).flat_map(|it| it.groups.clone()).collect()
            }
        })
    }
}

impl Groups {
    /// Every group, by number and by name.
    pub const ALL: Self = Self(None);

    /// For each compared capture, what each regex has for it. A pair is left out if the first regex lacks its group.
    /// `None` for [`Groups::ALL`].
    pub fn counterparts(&self, regexes: [&Regex; 2]) -> Option<Vec<[Counterpart; 2]>> {
        self.counterparts_within(regexes, regexes.map(Regex::group_count))
    }

    /// The same, for regexes of which only the first `counts` groups are their own.
    pub(crate) fn counterparts_within(&self, regexes: [&Regex; 2], counts: [u32; 2]) -> Option<Vec<[Counterpart; 2]>> {
        let mut pairs = Vec::new();
        for item in self.0.as_ref()? {
            match item {
                Item::Numbers => pairs.extend((1..=counts[0]).map(|n| [Reference::Number(n), Reference::Number(n)])),
                Item::Pair(pair) => pairs.push(pair.clone()),
            }
        }
        let mut all: Vec<[Counterpart; 2]> = Vec::new();
        for pair in pairs {
            let found = [0, 1].map(|side| pair[side].in_regex(regexes[side], counts[side]));
            if !found[0].0.is_empty() && !all.contains(&found) {
                all.push(found);
            }
        }
        Some(all)
    }

    /// The first group that it names for the first regex, and that none of `regexes` has.
    pub fn in_none_of(&self, regexes: &[&Regex]) -> Option<String> {
        let is_in_none = |group: &Reference| regexes.iter().all(|it| group.in_regex(it, it.group_count()).0.is_empty());
        self.0.iter().flatten().find_map(|item| match item {
            Item::Pair([group, _]) if is_in_none(group) => Some(group.to_string()),
            _ => None,
        })
    }

    /// The first group of the first regex that it gives by name.
    pub fn first_name(&self) -> Option<String> {
        self.0.iter().flatten().find_map(|item| match item {
            Item::Pair([name @ Reference::Name(_), _]) => Some(name.to_string()),
            _ => None,
        })
    }

    /// A complaint about the first group that it names and that its regex lacks.
    pub(crate) fn lacking(&self, regexes: [&Regex; 2], counts: [u32; 2]) -> Option<String> {
        for item in self.0.as_ref()? {
            let Item::Pair(pair) = item else { continue };
            if let Some(side) = (0..2).find(|&side| pair[side].in_regex(regexes[side], counts[side]).0.is_empty()) {
                return Some(format!("the {} regex has no group `{}`", ["first", "second"][side], pair[side]));
            }
        }
        None
    }
}

impl FromStr for Groups {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let reference = |word: &str| match word.parse() {
            Ok(0) => None,
            Ok(number) => Some(Reference::Number(number)),
            Err(_) if word.is_empty() || word.contains('=') || word.starts_with(|c: char| c.is_ascii_digit()) => None,
            Err(_) => Some(Reference::Name(word.into())),
        };
        let item = |word: &str| {
            let pair = word.split_once('=').and_then(|(a, b)| Some([reference(a.trim())?, reference(b.trim())?]));
            match (word.trim(), pair) {
                ("numbers", _) => Ok(Item::Numbers),
                (_, Some(pair)) => Ok(Item::Pair(pair)),
                _ => Err(format!(
                    "`{}` is no pair of groups: write all, none, numbers, or pairs such as year=1,2=3",
                    Text::from(word)
                )),
            }
        };
        Ok(match text {
            "all" => Self::ALL,
            "none" => Self(Some(Vec::new())),
            _ => Self(Some(text.split(',').map(item).collect::<Result<_, _>>()?)),
        })
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => Text::from(name.as_str()).fmt(f),
        }
    }
}

impl fmt::Display for Groups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |item: &Item| if let Item::Pair([a, b]) = item { format!("{a}={b}") } else { "numbers".into() };
        match self.0.as_deref() {
            None => f.write_str("all"),
            Some([]) => f.write_str("none"),
            Some(items) => f.write_str(&items.iter().map(word).collect::<Vec<_>>().join(",")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_read_as_it_is_written() {
        for text in ["all", "none", "numbers", "numbers,year=1,2=m"] {
            assert_eq!(text.parse::<Groups>().unwrap().to_string(), text);
        }
        for text in ["", "1", "0=1", "1=", "1=2=3", "none,1=1", "99999999999=1"] {
            assert!(text.parse::<Groups>().is_err(), "{text}");
        }
    }
}
