//! How the grammar reads a valid pattern: the production of each of its parts.

use regexam_record::{Reason, Section};
use regexam_syntax::ast::SetOperation::{Intersection, Subtraction, Union};
use regexam_syntax::ast::{Class, ClassEscape, ClassItem, EscapeKind, GroupKind, Literal, Node, Pattern, Spelling};
use regexam_syntax::{Mode, RESERVED_PUNCTUATORS, Text, parse};

use super::reasons::code;
use crate::words::listed;

/// The most parts that are named.
const PARTS_SHOWN: usize = 10;

#[derive(PartialEq)]
struct Part {
    source: Text,
    production: &'static str,
    is_annex_b: bool,
}

struct Reading<'p> {
    pattern: &'p Pattern,
    /// In the order that they are written, and none twice.
    parts: Vec<Part>,
    /// Whether a class would be invalid if MayContainStrings looked at every operand.
    negates_strings: bool,
}

/// Why a pattern must be accepted: the early errors that it comes near, and its parts.
pub(super) fn why_valid(pattern: &Pattern) -> Vec<Reason> {
    let (reading, mut reasons) = (Reading::of(pattern), Vec::new());
    if pattern.names.iter().any(|named| named.groups.len() > 1) {
        let sentence =
            "Groups may share a name here: they lie in different alternatives, so MightBothParticipate is false.";
        reasons.push(Reason::new(Section::BOTH_PARTICIPATE, sentence));
    }
    if reading.negates_strings {
        let sentence = "The class may be negated: MayContainStrings is true of an intersection only if it is of \
                        every operand, and of a subtraction only if it is of the first.";
        reasons.push(Reason::new(Section::MAY_CONTAIN_STRINGS, sentence));
    }
    let parts = if reading.parts.is_empty() { String::new() } else { format!(": {}", in_words(&reading.parts)) };
    reasons.push(valid(pattern, &parts));
    reasons
}

/// Which grammar accepts the pattern, followed by `details`.
pub(super) fn valid(pattern: &Pattern, details: &str) -> Reason {
    let (section, grammar) = match pattern.flags.mode() {
        _ if pattern.uses_annex_b => (Section::ANNEX_B, "Annex B's grammar"),
        Mode::Legacy => (Section::PATTERNS, "the main grammar, without Annex B"),
        Mode::Unicode => (Section::PATTERNS, "the grammar for flag `u`"),
        Mode::UnicodeSets => (Section::PATTERNS, "the grammar for flag `v`"),
    };
    Reason::new(section, format!("The pattern is valid in {grammar}{details}."))
}

/// The parts that only Annex B allows, which mean something else than they seem to.
pub(super) fn annex_b_parts(pattern: &Pattern) -> Option<Reason> {
    if !pattern.uses_annex_b {
        return None;
    }
    let mut parts = Reading::of(pattern).parts;
    parts.retain(|part| part.is_annex_b);
    if parts.is_empty() {
        None
    } else {
        Some(Reason::new(Section::ANNEX_B, format!("Without `u` or `v`, {}.", in_words(&parts))))
    }
}

fn in_words(parts: &[Part]) -> String {
    let words = |part: &Part| {
        format!("{} is {}{}", code(&part.source), part.production, if part.is_annex_b { " (Annex B)" } else { "" })
    };
    listed(parts.iter().map(words), PARTS_SHOWN, "; ")
}

impl<'p> Reading<'p> {
    fn of(pattern: &'p Pattern) -> Self {
        let mut reading = Self { pattern, parts: Vec::new(), negates_strings: false };
        for node in pattern.root.descendants() {
            reading.node(node);
        }
        reading
    }

    fn add(&mut self, source: Text, production: &'static str, is_annex_b: bool) {
        let part = Part { source, production, is_annex_b };
        if !self.parts.contains(&part) {
            self.parts.push(part);
        }
    }

    fn node(&mut self, node: &Node) {
        let production = match node {
            Node::Empty | Node::Sequence(_) | Node::Alternation(_) => return,
            Node::Literal(literal) => return self.literal(literal, false),
            Node::Class(class) => return self.class(class, "a CharacterClass"),
            Node::Escape(escape) => return self.escape(escape),
            Node::Repeat(body, _) if matches!(**body, Node::Group(GroupKind::Look(_), _)) => {
                return self.add(node.to_text(), "a QuantifiableAssertion with a Quantifier", true);
            }
            Node::Repeat(..) => "a Term with a Quantifier",
            Node::Anchor(_) | Node::Group(GroupKind::Look(_), _) => "an Assertion",
            Node::Backref(_) => "a DecimalEscape that refers to a group",
            Node::NamedBackref(_) => "an AtomEscape whose GroupName some group has",
            Node::Group(GroupKind::Capture(Some(name)), _) => {
                return self.add(
                    name.source.clone(),
                    "a RegExpIdentifierName, read as code points in every mode",
                    false,
                );
            }
            Node::Group(GroupKind::Modifiers(_), _) => "an Atom with RegularExpressionModifiers",
            Node::Dot | Node::Group(..) => "an Atom",
        };
        self.add(node.to_text(), production, false);
    }

    fn escape(&mut self, escape: &ClassEscape) {
        self.add(Node::Escape(escape.clone()).to_text(), "a CharacterClassEscape", false);
    }

    fn class(&mut self, class: &Class, plain: &'static str) {
        let source = Node::Class(class.clone()).to_text();
        let is_dash = |item: &ClassItem| *item == ClassItem::Literal(Literal::raw('-'.into()));
        let is_set = |item: &ClassItem| matches!(item, ClassItem::Escape(_));
        let joins_sets = self.needs_annex_b(&source)
            && class.items.windows(3).any(|three| is_dash(&three[1]) && (is_set(&three[0]) || is_set(&three[2])));
        let production = match class.operation {
            Intersection => "a class with a ClassIntersection",
            Subtraction => "a class with a ClassSubtraction",
            Union if joins_sets => "a class in which CharacterRangeOrUnion takes `-` beside a set as itself",
            Union => plain,
        };
        self.add(source, production, joins_sets);
        for item in &class.items {
            let alone = |negated| Node::Class(Class { negated, operation: Union, items: vec![item.clone()] });
            self.negates_strings |=
                class.negated && class.operation != Union && parse(&alone(true).to_text(), self.pattern.flags).is_err();
            let bracketed = alone(false).to_text();
            let source = Text::from(&bracketed[1..bracketed.len() - 1]);
            match item {
                ClassItem::Literal(literal) => self.literal(literal, true),
                ClassItem::Escape(escape) => self.escape(escape),
                ClassItem::Nested(nested) => self.class(nested, "a NestedClass"),
                ClassItem::Strings(_) => self.add(source, "a ClassStringDisjunction", false),
                ClassItem::Range(first, last) => {
                    self.add(source, "a range whose ends are in order", false);
                    self.literal(first, true);
                    self.literal(last, true);
                }
            }
        }
    }

    fn needs_annex_b(&self, source: &[u16]) -> bool {
        self.pattern.uses_annex_b && parse(source, self.pattern.flags).is_ok_and(|alone| alone.uses_annex_b)
    }

    fn literal(&mut self, literal: &Literal, in_class: bool) {
        let source = Node::Literal(literal.clone()).to_text();
        let in_set = in_class && self.pattern.flags.mode() == Mode::UnicodeSets;
        let is_among = |chars: &[u8]| chars.iter().copied().any(|c| u32::from(c) == literal.value);
        let (production, is_annex_b) = match &literal.spelling {
            Spelling::Raw if in_set => ("a ClassSetCharacter", false),
            Spelling::Raw if in_class => ("a ClassAtom", false),
            Spelling::Raw if is_among(b"]{}") => ("an ExtendedPatternCharacter", true),
            Spelling::Raw if self.pattern.uses_annex_b => ("an ExtendedPatternCharacter", false),
            Spelling::Raw => ("a PatternCharacter", false),
            Spelling::Identity if in_set && is_among(RESERVED_PUNCTUATORS) => {
                ("an escaped ClassSetReservedPunctuator", false)
            }
            Spelling::Identity if in_class && is_among(b"-") => ("a ClassEscape", false),
            Spelling::Identity => {
                ("an IdentityEscape, which stands for the character itself", self.needs_annex_b(&source))
            }
            Spelling::Escape(kind, spelt) => match kind {
                EscapeKind::Control => ("a ControlEscape", false),
                EscapeKind::ControlLetter if !spelt.ends_with(char::is_alphabetic) => {
                    ("a ClassEscape with a ClassControlLetter", true)
                }
                EscapeKind::ControlLetter | EscapeKind::Nul => ("a CharacterEscape", false),
                EscapeKind::LoneBackslash => ("a backslash that stands for itself, before a `c` with no letter", true),
                EscapeKind::Octal => ("a LegacyOctalEscapeSequence", true),
                EscapeKind::Hex => ("a HexEscapeSequence", false),
                EscapeKind::Unicode | EscapeKind::SurrogatePair | EscapeKind::Braced => {
                    ("one RegExpUnicodeEscapeSequence", false)
                }
                EscapeKind::Backspace if in_set => ("a ClassSetCharacter for U+0008", false),
                EscapeKind::Backspace => ("a ClassEscape for U+0008", false),
            },
        };
        self.add(source, production, is_annex_b);
    }
}
