//! Ways to write a regex without one of its constructs. Each only proposes: the caller checks the meaning.

use regexam_record::Case;
use regexam_reduce::edits;
use regexam_syntax::ast::{Anchor, Class, ClassEscape, GroupKind, Node, Pattern, Quantifier};
use regexam_syntax::edit::Splice;
use regexam_syntax::hir::{self, NodeId, Regex};
use regexam_syntax::{CharSet, Flag, Flags, Outline, Part, Place, Subject, Tag, Text};

use crate::circumstances::in_mode;

/// The most ranges of a set, and the most iterations of a loop, that are written out.
const MOST_RANGES: usize = 12;
const MOST_ITERATIONS: u64 = 6;

pub(super) type Lowering = fn(&Case, &Subject) -> Vec<Case>;

/// Those that point most exactly at the faulty part come first.
pub(super) const LOWERINGS: [Lowering; 9] = [
    respelt,
    u_for_v,
    one_part_rewritten,
    simpler,
    in_other_modes,
    sets_written_out,
    flags_by_hand,
    guarded,
    similar_error,
];

fn with_pattern(case: &Case, pattern: Text) -> Case {
    let mut edited = case.clone();
    edited.pattern = pattern;
    edited
}

fn joined(pieces: &[&[u16]]) -> Text {
    pieces.concat().into()
}

fn around(before: &str, text: &[u16], after: &str) -> Text {
    joined(&[&Text::from(before), text, &Text::from(after)])
}

/// One character in another spelling, and then all of them.
fn respelt(case: &Case, subject: &Subject) -> Vec<Case> {
    // Another spelling could be a second error.
    if subject.parsed.is_err() {
        return Vec::new();
    }
    let outline = Outline::new(&case.pattern, &case.flags);
    let options: Vec<Vec<Splice>> = outline.parts.iter().map(|part| outline.respellings(part)).collect();
    let one = options.iter().flatten().map(|splice| splice.apply(&case.pattern));
    let all = (0..options.iter().map(Vec::len).max().unwrap_or(0))
        .map(|nth| Splice::apply_all(options.iter().filter_map(|splices| splices.get(nth)), &case.pattern));
    one.chain(all).map(|pattern| with_pattern(case, pattern)).collect()
}

/// The pattern less a part that makes no difference, such as the second `a` of `a|a`.
fn simpler(case: &Case, subject: &Subject) -> Vec<Case> {
    let edits = if subject.parsed.is_ok() { edits(case) } else { Vec::new() };
    edits.into_iter().filter(|edit| edit.call == case.call && edit.warmup == case.warmup).collect()
}

fn u_for_v(case: &Case, _: &Subject) -> Vec<Case> {
    Vec::from_iter(case.has_flag(Flag::UnicodeSets).then(|| in_mode(case, Tag::FlagU)))
}

fn in_other_modes(case: &Case, _: &Subject) -> Vec<Case> {
    [Tag::FlagU, Tag::FlagV, Tag::Legacy].map(|mode| in_mode(case, mode)).into()
}

/// For an invalid pattern, those with another anchor or kind of group. Another set could be a second error.
fn similar_error(case: &Case, subject: &Subject) -> Vec<Case> {
    let parts = if subject.parsed.is_err() { Outline::new(&case.pattern, &case.flags).parts } else { Vec::new() };
    let splices = parts.iter().filter(|part| part.is(Tag::ANCHORS | Tag::LOOKAROUNDS)).flat_map(Part::siblings);
    splices.map(|splice| with_pattern(case, splice.apply(&case.pattern))).collect()
}

/// A case for each text that `rewrite` offers in the place of each node.
fn at_each_place(case: &Case, subject: &Subject, rewrite: impl Fn(&Pattern, Place) -> Vec<Text>) -> Vec<Case> {
    let Ok(parsed) = &subject.parsed else { return Vec::new() };
    let mut cases = Vec::new();
    for place in parsed.ast.places() {
        for text in rewrite(&parsed.ast, place) {
            cases.push(with_pattern(case, parsed.ast.root.to_text_with(place.node, &text)));
        }
    }
    cases
}

fn one_part_rewritten(case: &Case, subject: &Subject) -> Vec<Case> {
    at_each_place(case, subject, |pattern, place| match place.node {
        Node::Anchor(anchor) => vec![as_lookarounds(*anchor, place.flags)],
        Node::NamedBackref(name) => {
            let groups = pattern.names.iter().filter(|named| named.name == name.value).flat_map(|named| &named.groups);
            let numbers: String = groups.map(|group| format!("\\{group}")).collect();
            vec![numbers.as_str().into(), format!("(?:{numbers})").as_str().into()]
        }
        Node::Repeat(body, quantifier) => unrolled(&body.to_text(), quantifier),
        node if node.is_character_test() => {
            let mut texts = Vec::from_iter(written_out(node, place.flags));
            texts.push(around("[", &node.to_text(), "]"));
            texts.extend(by_complement(node));
            texts
        }
        Node::Alternation(alternatives) => match &alternatives[..] {
            [only, Node::Empty] => vec![around("(?:", &only.to_text(), ")?")],
            [Node::Empty, only] => vec![around("(?:", &only.to_text(), ")??")],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    })
}

/// The flag that can change what `anchor` means.
fn flag_of(anchor: Anchor) -> Flag {
    if matches!(anchor, Anchor::Start | Anchor::End) { Flag::Multiline } else { Flag::IgnoreCase }
}

fn as_lookarounds(anchor: Anchor, flags: Flags) -> Text {
    let set = match (flag_of(anchor), flags.has(flag_of(anchor))) {
        (Flag::Multiline, true) => r"[^\n\r\u2028\u2029]",
        (Flag::Multiline, false) => r"[\s\S]",
        (_, true) if flags.mode().is_unicode() => r"[\w\u017f\u212a]",
        _ => r"\w",
    };
    let text = match anchor {
        Anchor::Start => format!("(?<!{set})"),
        Anchor::End => format!("(?!{set})"),
        Anchor::WordBoundary => format!("(?:(?<={set})(?!{set})|(?<!{set})(?={set}))"),
        Anchor::NotWordBoundary => format!("(?:(?<={set})(?={set})|(?<!{set})(?!{set}))"),
    };
    text.as_str().into()
}

/// A set by way of its complement: `[^\d]` and `(?:(?!\d)[\s\S])` for `\D`.
fn by_complement(node: &Node) -> Vec<Text> {
    let mut complement = node.clone();
    match &mut complement {
        Node::Escape(ClassEscape { negated, .. }) | Node::Class(Class { negated, .. }) => *negated = !*negated,
        _ => return Vec::new(),
    }
    let text = complement.to_text();
    vec![around("[^", &text, "]"), around("(?:(?!", &text, r")[\s\S])")]
}

/// `atom` under other quantifiers, or none: `aa*` for `a+`, `aa?` for `a{1,2}`, `(?:a|)` for `a?`.
fn unrolled(atom: &[u16], Quantifier { bounds, greedy }: &Quantifier) -> Vec<Text> {
    let (min, lazy) = (bounds.min(), if *greedy { "" } else { "?" });
    let or_nothing = |text: &[u16]| if *greedy { around("(?:", text, "|)") } else { around("(?:|", text, ")") };
    if bounds.max().unwrap_or(min) > MOST_ITERATIONS {
        // Take just one iteration off a long loop.
        let max = bounds.max().map(|max| max.saturating_sub(1).to_string()).unwrap_or_default();
        let peeled = around("", &atom.repeat(2), &format!("{{{},{max}}}{lazy}", min.saturating_sub(1)));
        return vec![if min == 0 { or_nothing(&peeled) } else { peeled }];
    }
    let forced = atom.repeat(min as usize);
    let tails = match bounds.max() {
        None => vec![around("", atom, &format!("*{lazy}")), or_nothing(&around("", atom, &format!("+{lazy}")))],
        Some(max) => vec![
            around("", atom, &format!("?{lazy}")).repeat((max - min) as usize).into(),
            (min..max).fold(Text::new(), |rest, _| or_nothing(&joined(&[atom, &rest]))),
        ],
    };
    tails.iter().map(|tail| joined(&[&forced, tail])).collect()
}

/// What a character, a class or an escape matches under `flags`, as plain classes that need no flag `i` or `s`.
fn written_out(node: &Node, flags: Flags) -> Option<Text> {
    let regex = Regex::new(&node.to_text(), &Text::from(flags.to_string().as_str())).ok()?;
    let is_unicode = flags.mode().is_unicode();
    let term = |id: NodeId| match &regex[id] {
        hir::Node::Char(test) => class(&test.to_set(), is_unicode),
        _ => Some(String::new()),
    };
    // A class with strings is an alternation of sequences, and ends in a set that may be empty.
    let mut alternatives: Vec<String> =
        regex.alternatives(regex.root()).map(|id| regex.terms(id).map(term).collect()).collect::<Option<_>>()?;
    if alternatives.len() > 1 {
        alternatives.retain(|alternative| alternative != "[]");
        return Some(format!("(?:{})", alternatives.join("|")).as_str().into());
    }
    Some(alternatives[0].as_str().into())
}

fn class(set: &CharSet, is_unicode: bool) -> Option<String> {
    let all = CharSet::from_iter([0..=if is_unicode { 0x10_FFFF } else { 0xFFFF }]);
    let (set, complement) = (set.intersection(&all), all.difference(set));
    let character = |c: u32| match char::from_u32(c) {
        Some(plain) if plain.is_ascii_alphanumeric() || plain == '_' => plain.to_string(),
        _ if c < 0x100 => format!("\\x{c:02x}"),
        // Braces keep two surrogates from reading as a pair.
        None if is_unicode => format!("\\u{{{c:x}}}"),
        _ if c < 0x1_0000 => format!("\\u{c:04x}"),
        _ => format!("\\u{{{c:x}}}"),
    };
    let is_negated = complement.ranges().len() < set.ranges().len();
    let ranges = if is_negated { complement.ranges() } else { set.ranges() };
    if ranges.len() > MOST_RANGES {
        return None;
    }
    if let ([only], false) = (ranges, is_negated)
        && only.first == only.last
    {
        return Some(character(only.first));
    }
    let mut text = String::from(if is_negated { "[^" } else { "[" });
    for range in ranges {
        text += &character(range.first);
        if range.last > range.first {
            text += &format!("-{}", character(range.last));
        }
    }
    Some(text + "]")
}

/// The text of the node at `place`, with each set in it written out. With `by_hand`, it needs no flag or modifier.
fn lowered(place: Place, by_hand: bool) -> Text {
    let mut node = place.node.clone();
    match place.node {
        Node::Literal(_) if !by_hand => return node.to_text(),
        Node::Anchor(anchor) if by_hand && place.flags.has(flag_of(*anchor)) => {
            return as_lookarounds(*anchor, place.flags);
        }
        Node::Group(GroupKind::Modifiers(_), body) if by_hand => node = Node::Group(GroupKind::Plain, body.clone()),
        _ if node.is_character_test() => return written_out(&node, place.flags).unwrap_or_else(|| node.to_text()),
        _ => {}
    }
    let children: Vec<Text> = place.children().map(|child| lowered(child, by_hand)).collect();
    match &node {
        Node::Sequence(_) => children.iter().flat_map(|text| text.iter().copied()).collect::<Vec<u16>>().into(),
        Node::Alternation(_) => children.iter().map(|text| &text[..]).collect::<Vec<_>>().join(&u16::from(b'|')).into(),
        Node::Group(_, body) | Node::Repeat(body, _) => node.to_text_with(body, &children[0]),
        _ => node.to_text(),
    }
}

/// Every set written out, in each mode.
fn sets_written_out(case: &Case, subject: &Subject) -> Vec<Case> {
    let Ok(parsed) = &subject.parsed else { return Vec::new() };
    let twin = with_pattern(case, lowered(parsed.ast.root_place(), false));
    [vec![twin.clone()], in_other_modes(&twin, subject)].concat()
}

/// The pattern without flags `i`, `m` and `s`, and without modifiers.
fn flags_by_hand(case: &Case, subject: &Subject) -> Vec<Case> {
    let Ok(parsed) = &subject.parsed else { return Vec::new() };
    let mut twin = with_pattern(case, lowered(parsed.ast.root_place(), true));
    for flag in [Flag::IgnoreCase, Flag::Multiline, Flag::DotAll] {
        twin = twin.with_flag(flag, false);
    }
    [vec![twin.clone()], in_other_modes(&twin, subject)].concat()
}

/// Something that changes no match beside one node, which keeps an optimizer or a parser's look-ahead from it.
fn guarded(case: &Case, subject: &Subject) -> Vec<Case> {
    at_each_place(case, subject, |_, place| {
        let text = place.node.to_text();
        [("(?:", ")"), ("(?=)", ""), ("", "(?=)"), ("(?:(?=)", ")"), ("(?:", "|(?!))")]
            .map(|(before, after)| around(before, &text, after))
            .into()
    })
}
