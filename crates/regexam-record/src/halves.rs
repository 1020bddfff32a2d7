//! Tells the cases that an engine can be given only if its text is UTF-16.

use regexam_syntax::hir::{Node, Regex};
use regexam_syntax::text::{code_points, is_lead, is_trail, splits_pair};

use crate::Call;

/// Whether the case has a lone surrogate, or a meaning that may rest on the halves of a pair. If not, an engine that
/// reads whole characters gives the same answer as one that reads units.
pub fn needs_utf16(pattern: &[u16], flags: &[u16], call: &Call) -> bool {
    let repeat_has_a_half = call.repeat.as_ref().is_some_and(|repeat| {
        has_a_lone_surrogate(&repeat.text) || has_a_lone_surrogate(&call.input) || splits_pair(&call.input, repeat.at)
    });
    let Call { input, replacement, last_index, .. } = &*call.spelt_out();
    let texts: [&[u16]; 4] = [pattern, flags, input, replacement];
    if repeat_has_a_half || texts.into_iter().any(has_a_lone_surrogate) || splits_pair(input, *last_index) {
        return true;
    }
    if flags.contains(&b'u'.into()) || flags.contains(&b'v'.into()) {
        return false;
    }
    // A negated class takes the whole character even where it leaves out both halves.
    let has_a_negated_class = || pattern.windows(2).any(|both| both == b"[^".map(u16::from));
    let may_read_a_pair = || Regex::new(pattern, flags).is_ok_and(|it| has_a_negated_class() || may_enter_a_pair(&it));
    has_a_surrogate(pattern) || has_an_escaped_pair(pattern) || (has_a_surrogate(input) && may_read_a_pair())
}

/// Whether `text` is one that no Rust string can hold.
pub fn has_a_lone_surrogate(text: &[u16]) -> bool {
    has_a_surrogate(text) && code_points(text).any(|c| is_lead(c) || is_trail(c))
}

fn has_a_surrogate(text: &[u16]) -> bool {
    text.iter().any(|unit| (0xD800..0xE000).contains(unit))
}

fn has_an_escaped_pair(pattern: &[u16]) -> bool {
    let unit = |escape: &[u16]| u32::from_str_radix(String::from_utf16_lossy(escape).strip_prefix("\\u")?, 16).ok();
    let is_a_pair = |both: &[u16]| unit(&both[..6]).is_some_and(is_lead) && unit(&both[6..]).is_some_and(is_trail);
    pattern.windows(12).any(|both| both[0] == u16::from(b'\\') && is_a_pair(both))
}

/// Whether `regex` can read a surrogate, or match the empty string, as it could between the halves of a pair.
fn may_enter_a_pair(regex: &Regex) -> bool {
    let mut is_nullable: Vec<bool> = Vec::with_capacity(regex.nodes().len());
    for node in regex.nodes() {
        let mut children = node.children().map(|child| is_nullable[child.index()]);
        let own = match node {
            Node::Char(test) if test.to_set().ranges().iter().any(|it| it.first < 0xE000 && it.last >= 0xD800) => {
                return true;
            }
            Node::Char(_) => false,
            Node::Disjunction(..) => children.any(|child| child),
            Node::Sequence(..) | Node::Group(..) => children.all(|child| child),
            Node::Repeat(repeat) => repeat.min == 0 || children.all(|child| child),
            Node::Empty | Node::Anchor(_) | Node::Backref(_) | Node::Look(..) => true,
        };
        is_nullable.push(own);
    }
    is_nullable[regex.root().index()]
}

#[cfg(test)]
mod tests {
    use regexam_syntax::Text;

    use super::*;

    #[test]
    fn only_what_depends_on_units_needs_utf16() {
        let needs = |pattern: &str, flags: &str, call| needs_utf16(&Text::from(pattern), &Text::from(flags), &call);
        for (pattern, flags, input) in [(".", "u", "😀"), ("a+", "", "😀a"), (r"\ud83d*", "", ""), (".", "", "é")]
        {
            assert!(!needs(pattern, flags, Call::exec(input)), "{pattern}");
        }
        for (pattern, input) in [(".", "😀"), ("[^a]", "😀"), (r"\B", "a😀"), ("😀*", ""), (r"\uD83D\ude00*", "")]
        {
            assert!(needs(pattern, "", Call::exec(input)), "{pattern}");
        }
        assert!(needs(r"[^\0-\uffff]", "", Call::exec("😀")));
        assert!(needs("a", "u", Call::exec(vec![0xDE00])));
        assert!(needs("a", "gu", Call::exec("😀").at(1)));
    }
}
