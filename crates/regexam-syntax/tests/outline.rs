//! The scanner.

use std::ops::Range;

use regexam_gen::{Choices, Config, Generator};
use regexam_syntax::{Outline, Tag, Text};

/// Each part's tags, with those that it holds in brackets.
fn shown(pattern: &str) -> String {
    let mut done: Vec<(usize, String)> = Vec::new();
    for (index, part) in Outline::new(&pattern.into(), &"v".into()).parts.into_iter().enumerate() {
        let inside = done.split_off(done.partition_point(|(at, _)| *at < part.first));
        let mut text = part.tags.iter().map(Tag::name).collect::<Vec<_>>().join("+");
        if !inside.is_empty() {
            text += &format!("[{}]", inside.into_iter().map(|it| it.1).collect::<Vec<_>>().join(" "));
        }
        done.push((index, text));
    }
    done.into_iter().map(|it| it.1).collect::<Vec<_>>().join(" ")
}

#[test]
fn valid_and_invalid_patterns_have_the_parts_that_they_seem_to() {
    for (pattern, parts) in [
        (r"(a*?\1)|", "Capture[Star+Lazy[Raw+Lower] Backreference+OwnGroup] Bar"),
        (
            r"[^\b-\u{26}&&\q{|ab}",
            "NegatedClass+Unclosed[Range[Backspace+Control Braced+Ampersand] Intersection Strings[EmptyString LongString[Raw+Lower Raw+Lower]]]",
        ),
        (r"\k<\w", "Backreference[Name+Unclosed] WordSet+Bare"),
        ("a{0,01}", "Between+Padded[Raw+Lower]"),
        (r"\b{10,})\u", "AtLeast+LargeCount[Boundary] Raw+RightParen LoneU+Lower"),
        (r"(?<n>)(?<\u006e>)", "NamedGroup+SharedName[Name[Raw+Lower]] NamedGroup+SharedName[Name[Unicode+Lower]]"),
        (r"(?<\ud83d\ude00>)(?-i:*)", "NamedGroup[Name[EscapedPair+Astral]] Modifiers+Removing+FlagI[Star]"),
    ] {
        assert_eq!(shown(pattern), parts);
    }
}

#[test]
fn a_part_holds_only_what_lies_within_its_span() {
    let config = Config::default();
    let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
    for subject in (0..5000).map(|_| generator.subject()) {
        let cut = middle_half(&subject.pattern);
        for pattern in [&subject.pattern, &cut.into()] {
            let parts = Outline::new(pattern, &subject.flags).parts;
            for (index, part) in parts.iter().enumerate() {
                let is_within = |span: &Range<usize>| part.span.start <= span.start && span.end <= part.span.end;
                assert!(part.span.end <= pattern.len() && is_within(&part.head), "{}", subject.pattern);
                assert!(parts[part.first..index].iter().all(|inner| is_within(&inner.span)), "{}", subject.pattern);
            }
        }
    }
}

fn middle_half(pattern: &[u16]) -> &[u16] {
    &pattern[pattern.len() / 4..pattern.len() * 3 / 4]
}

#[test]
fn an_escape_or_a_number_is_one_token() {
    let pattern = Text::from(r"(\u{41}{12,}\p{L}*😀\");
    let outline = Outline::new(&pattern, &"u".into());
    let tokens: Vec<String> = outline.tokens().iter().map(|span| Text::from(outline.text(span)).to_string()).collect();
    assert_eq!(tokens.join(" "), r"( \u{41} { 12 , } \p{L} * 😀 \");
}
