//! Small changes to a pattern: to its text, for nearly valid syntax, and to a seed's tree.

use regexam_syntax::Text;
use regexam_syntax::ast::{Literal, Node, Spelling};

use crate::Choices;

/// Pieces of syntax, whole and broken, from ECMAScript and from other dialects.
const FRAGMENTS: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "|", "\\", "-", "^", "$", "*", "+", "?", "/", ",", "&", "&&", "&&&", "--", "!!", "##",
    "^^", "..", "~~", "<", ">", "=", ":", "0", "1", "9", " ", "\n", "{1}", "{2,1}", "{1,}", "{,1}", "{1", "{-1}", "??", "*+",
    "(?", "(?<", "(?<a>", "(?<a>.)", "(?<>.)", "(?<1>.)", "(?<a-b>.)", "(?<a b>.)", "(?<\\u{0}>.)", "(?<\\ud835>.)",
    "(?<😀>.)", "(?<\\x61>.)", "(?<\u{200c}>.)", "(?P<a>.)", "(?>.)", "(?#)", "(?i)", "(?-:)", "(?ii:)", "(?i-i:)", "(?-mm:)",
    "(?g:)", "(?u:)", "(?I:)", "(?i--m:)", "(?i-m-s:)", "(?=)*", "(?!){1}", "(?<=)?", "(?<!)+", "\\b+", "\\B{1}", "^*", "$?",
    "\\k", "\\k<a>", "\\k<z>", "\\k<a", "\\k<>", "\\1", "\\2", "\\8", "\\00", "\\01", "\\0", "\\c", "\\c1", "\\c_", "\\x", "\\x4",
    "\\x{41}", "\\u", "\\u004", "\\u{", "\\u{}", "\\u{41", "\\u{110000}", "\\u{+41}", "\\u+041", "\\u{4_1}",
    "\\u{100000041}", "\\ud83d\\u", "\\ud83d\\u{de00}", "\\a", "\\e", "\\_", "\\-", "\\&", "\\ ", "\\é", "\\B", "\\b", "\\d",
    "\\p", "\\p{", "\\p{}", "\\p{L", "\\pL", "\\p{l}", "\\p{ L}", "\\p{^L}", "\\p{IsL}", "\\p{Greek}", "\\p{sc}", "\\p{sc=}",
    "\\p{=L}", "\\p{gc=Greek}", "\\p{sc=greek}", "\\p{sc=Hans}", "\\p{ASCII=Y}", "\\p{gc=Any}", "\\p{Block=ASCII}",
    "\\p{Other_Math}", "\\p{gc=L=L}", "\\p{gc=sc=Grek}", "\\p{L&}", "\\P{Emoji_Keycap_Sequence}", "\\p{Emoji_Keycap_Sequence}",
    "[^\\p{Emoji_Keycap_Sequence}]", "\\q", "\\q{", "\\q{a}", "\\q{ab}", "\\q{\\d}", "[^\\q{ab}]", "[^\\q{}]",
    "[^[\\q{ab}]]", "[^\\q{ab}&&a]", "[^a--\\q{ab}]", "[^\\q{ab}--\\q{ab}]", "[b-a]", "[a-]", "[-a]", "[a--]", "[--a]",
    "[\\d-a]", "[a-\\d]", "[a-b-c]", "[a&&]", "[&&a]", "[a&&b--c]", "[ab&&c]", "[a&&bc]", "[a-b&&c]", "[a--b-c]", "[[]", "[(]",
];

/// `pattern` after one slip of the hand.
pub(crate) fn slip(pattern: &Text, choices: &mut Choices) -> Text {
    let at = choices.below(pattern.len() + 1);
    let next = (at + 1).min(pattern.len());
    match choices.below(10) {
        0..5 => pattern.spliced(at..at, &Text::from(choices.pick(FRAGMENTS))),
        5 => pattern.spliced(at..next, &Text::from(choices.pick(FRAGMENTS))),
        6 => pattern.spliced(at..next, &[]),
        7 => pattern.spliced(at..at, &pattern[at..next]),
        8 => pattern.spliced(at..at, &[u16::from(b'\\'), 0x20 + choices.below(0x5F) as u16][choices.below(2)..]),
        _ => pattern[..at].into(),
    }
}

/// `flags` with a letter that may be unknown, repeated or in conflict, anywhere among them.
pub(crate) fn slip_in_flags(flags: &Text, choices: &mut Choices) -> Text {
    let at = choices.below(flags.len() + 1);
    flags.spliced(at..at, &[choices.pick(b"dgimsuvyuvxeGI -").into()])
}

/// A pattern's text, cut around one of its nodes.
pub(crate) struct Cut {
    pub before: Text,
    pub node: Text,
    pub after: Text,
}

pub(crate) fn cut(root: &Node, choices: &mut Choices) -> Cut {
    // A noncharacter, which no real pattern holds raw. If one does, the cut just falls elsewhere.
    const GAP: u16 = 0xFDD0;
    let mut root = root.clone();
    let mut node = &mut root;
    while !node.children().is_empty() && choices.percent(85) {
        let index = choices.below(node.children().len());
        node = &mut node.children_mut()[index];
    }
    let node = std::mem::replace(node, Node::Literal(Literal { value: GAP.into(), spelling: Spelling::Raw })).to_text();
    let text = root.to_text();
    let gap = text.iter().position(|&unit| unit == GAP).expect("it was just put there");
    Cut { before: text[..gap].into(), node, after: text[gap + 1..].into() }
}
