//! Where two whole results first differ. An engine builds each aspect in separate code, so this tells faults apart.

use regexam_record::Outcome;

/// A part of a result that its substrings do not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// The value given for a group that did not participate.
    Unset,
    /// Whether there is a `groups` object.
    Groups,
    /// The prototype of `groups`.
    Prototype,
    /// The keys of `groups`, and their order.
    Names,
    /// The values in `groups`.
    NamedValues,
    /// `index`
    Index,
    /// `input`
    Input,
    /// `indices`
    Indices,
    /// Which properties a match has.
    Properties,
}

/// An array or an object that has been opened, and the key that was last read in it.
struct Open<'t> {
    bracket: &'t str,
    key: Option<&'t str>,
}

impl Aspect {
    /// In plain words.
    pub const fn phrase(self) -> &'static str {
        match self {
            Self::Unset => "the value of an unset group",
            Self::Groups => "whether there is `groups`",
            Self::Prototype => "the prototype of `groups`",
            Self::Names => "the keys of `groups`",
            Self::NamedValues => "the values of `groups`",
            Self::Index => "`index`",
            Self::Input => "`input`",
            Self::Indices => "`indices`",
            Self::Properties => "the properties of a match",
        }
    }

    /// The aspect in which the two results first differ. `None` if they first differ in a substring, or if either is
    /// not a whole result. A plain match comes back as a whole result only if its text is not at its `index`.
    pub fn of(right: &Outcome, got: &Outcome) -> Option<Self> {
        if matches!((right, got), (Outcome::Match(_), Outcome::Whole(_))) {
            return Some(Self::Index);
        }
        let (Outcome::Whole(right), Outcome::Whole(got)) = (right, got) else { return None };
        let mut open: Vec<Open> = Vec::new();
        for (right, got) in tokens(right).zip(tokens(got)) {
            match right {
                _ if right != got => return Self::at(&open, right, got),
                "[" | "{" => open.push(Open { bracket: right, key: None }),
                "]" | "}" => _ = open.pop(),
                key if key.ends_with(':') => open.last_mut()?.key = Some(key),
                _ => {}
            }
        }
        None
    }

    fn at(open: &[Open], right: &str, got: &str) -> Option<Self> {
        let inner = open.last()?;
        let is_any = |test: fn(&str) -> bool| test(right) || test(got);
        // The outermost object is the one that holds a callback's calls.
        let is_in_groups = inner.bracket == "{" && open.len() > 1;
        Some(match inner.key {
            // A group may be named `__proto__` too, but the prototype is always the first key.
            None if is_in_groups && right == "__proto__:" => Self::Prototype,
            _ if is_in_groups && is_any(|token| token.ends_with(':')) => Self::Names,
            Some("__proto__:") if is_in_groups && right == "null" => Self::Prototype,
            _ if is_in_groups => Self::NamedValues,
            _ if is_any(|token| token == "{") => Self::Groups,
            _ if open.iter().rev().skip(1).any(|outer| outer.key == Some("indices:")) => Self::Indices,
            None if right == "undefined" && got != "]" => Self::Unset,
            // A substring in place of a key means that the number of captures is wrong, not the properties.
            _ if is_any(|token| token.ends_with(':')) && !is_any(|token| token.starts_with('"')) => Self::Properties,
            Some("groups:") => Self::Groups,
            Some("index:") => Self::Index,
            Some("indices:") => Self::Indices,
            Some("input:") => Self::Input,
            _ => return None,
        })
    }
}

/// Splits a printed result into brackets, keys with their colons, and plain values.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([',', ' ']);
        let mut is_escaped = false;
        let closes = |c: char| {
            let was_escaped = is_escaped;
            is_escaped = !was_escaped && c == '\\';
            !was_escaped && c == '"'
        };
        let length = match rest.chars().next()? {
            '[' | ']' | '{' | '}' => 1,
            '"' => rest[1..].find(closes).map_or(rest.len(), |end| end + 2),
            _ => rest.find([',', ' ', ']', '}']).unwrap_or(rest.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_difference_decides() {
        let right = r#"["\"{", undefined, groups: {__proto__: null, z: "a"}, index: 0, indices: [[0, 1]], input: "b"]"#;
        let whole = |text: &str| Outcome::Whole(text.into());
        for (from, to, aspect) in [
            ("undefined", "<hole>", Some(Aspect::Unset)),
            ("undefined", "null", Some(Aspect::Unset)),
            (r#"{__proto__: null, z: "a"}"#, "undefined", Some(Aspect::Groups)),
            ("__proto__: null, ", "", Some(Aspect::Prototype)),
            ("z:", "b:", Some(Aspect::Names)),
            ("z:", "__proto__:", Some(Aspect::Names)),
            (r#""a""#, "null", Some(Aspect::NamedValues)),
            ("index: 0", "index: 1", Some(Aspect::Index)),
            ("[0, 1]", "[0, 2]", Some(Aspect::Indices)),
            (r#""b""#, "undefined", Some(Aspect::Input)),
            ("index: 0, ", "", Some(Aspect::Properties)),
            (r#"\"{"#, r#"\"}"#, None),
            (right, "null", None),
        ] {
            assert_eq!(Aspect::of(&whole(right), &whole(&right.replace(from, to))), aspect, "{to}");
        }
    }
}
