//! The pattern editor.

use regexam_syntax::ast::{Node, Pattern};
use regexam_syntax::edit::{Editor, Splice, Style, spell};
use regexam_syntax::{Flags, MAX_NESTING, Outline, Tag, Text, parse};

fn parsed(pattern: &str) -> Pattern {
    parse(&Text::from(pattern), Flags::parse(&Text::from("v")).unwrap()).unwrap()
}

#[test]
fn a_backreference_follows_its_group_or_goes_with_it() {
    for (pattern, without_the_first_term) in [
        (r"(a)(b)\2\1", r"(b)\1"),
        (r"(?<a>a)(?<b>b)\k<b>\k<a>", r"(?<b>b)\k<b>"),
        (r"x(?<a>a)\k<\u0061>", r"(?<a>a)\k<\u0061>"),
    ] {
        let pattern = parsed(pattern);
        let editor = Editor::new(&pattern);
        assert_eq!(editor.replace(&editor.root.children()[0], &Node::Empty), without_the_first_term.into());
    }
}

#[test]
fn only_the_very_node_is_replaced() {
    let root = parsed("aa*").root;
    let second = root.descendants().last().unwrap();
    assert_eq!(root.replacing(second, &parsed("b|c").root).to_text(), "a(?:b|c)*".into());
    assert_eq!(root.to_text_with(second, &Text::from("b|c")), "ab|c*".into());
}

#[test]
fn each_member_and_alternative_is_omitted_in_turn() {
    let omissions = parsed(r"x|[a[b]\q{c|d}]").root.omissions();
    let printed: Vec<String> = omissions.iter().map(|node| node.to_text().to_string()).collect();
    assert_eq!(
        printed.join(" "),
        r"x [a[b]\q{c|d}] x|[a[b]\q{c}] x|[a[b]\q{d}] x|[a[]\q{c|d}] x|[a[b]] x|[a\q{c|d}] x|[[b]\q{c|d}]"
    );
}

#[test]
fn a_splice_that_overlaps_an_earlier_one_is_skipped() {
    let splices = [Splice::new(&(3..4), "D"), Splice::new(&(0..2), ""), Splice::new(&(1..3), "x")];
    assert_eq!(Splice::apply_all(&splices, &"abcde".into()), "cDe".into());
}

#[test]
fn the_scanner_reads_back_what_was_spelt() {
    for spelling in Tag::NOTATIONS - Tag::Octal {
        for value in [0x0A, 0x1A, 0x26, 0xE9, 0x4E2D, 0x1F600] {
            let Some(text) = spell(value, spelling, Style::default()) else { continue };
            let parts = Outline::new(&text, &"u".into()).parts;
            assert_eq!(Vec::from_iter(parts.iter().map(|part| part.value)), [value], "{text}");
        }
    }
}

#[test]
fn the_deepest_pattern_is_edited_within_a_thread_s_stack() {
    let pattern = parsed(&format!("{}a{}", "(a|b".repeat(MAX_NESTING), ")*".repeat(MAX_NESTING)));
    let editor = Editor::new(&pattern);
    let innermost = editor.root.descendants().last().unwrap();
    assert!(editor.replace(innermost, &Node::Dot).has(b'.'));
}
