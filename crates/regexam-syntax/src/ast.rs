//! A pattern as written. Every spelling is kept, because engines' faults can depend on it.

use std::cmp::Ordering;

use crate::unicode::Property;
use crate::{Flag, Flags, Tag, Text};

/// A parsed pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The whole pattern.
    pub root: Node,
    /// The flags that it was read under.
    pub flags: Flags,
    /// How many capturing groups it has.
    pub group_count: u32,
    /// Its group names, in order of first appearance.
    pub names: Vec<NamedGroups>,
    /// Whether only Annex B's grammar accepts it.
    pub uses_annex_b: bool,
}

/// The groups that share a name. At most one of them takes part in a match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedGroups {
    /// The name, with escapes resolved.
    pub name: String,
    /// The groups' numbers, ascending.
    pub groups: Vec<u32>,
}

/// A piece of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// Nothing.
    Empty,
    /// One character.
    Literal(Literal),
    /// `.`
    Dot,
    /// `\d`, `\p{L}` and their kin.
    Escape(ClassEscape),
    /// `[…]`
    Class(Class),
    /// `^`, `$`, `\b` or `\B`.
    Anchor(Anchor),
    /// `\1`
    Backref(u32),
    /// `\k<name>`
    NamedBackref(Name),
    /// Anything in parentheses.
    Group(GroupKind, Box<Node>),
    /// A quantified atom.
    Repeat(Box<Node>, Quantifier),
    /// Terms, one after another.
    Sequence(Vec<Node>),
    /// `a|b`
    Alternation(Vec<Node>),
}

impl Node {
    /// The nodes directly inside this one.
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Group(_, body) | Self::Repeat(body, _) => std::slice::from_ref(body),
            Self::Sequence(nodes) | Self::Alternation(nodes) => nodes,
            _ => &[],
        }
    }

    /// The nodes directly inside this one, to change.
    pub fn children_mut(&mut self) -> &mut [Node] {
        match self {
            Self::Group(_, body) | Self::Repeat(body, _) => std::slice::from_mut(body),
            Self::Sequence(nodes) | Self::Alternation(nodes) => nodes,
            _ => &mut [],
        }
    }

    /// This node and all below it, in the order that they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children().iter().rev());
            Some(node)
        })
    }

    /// Whether this is a character, or a set of them.
    pub fn is_character_test(&self) -> bool {
        matches!(self, Self::Literal(_) | Self::Dot | Self::Escape(_) | Self::Class(_))
    }

    /// Whether this is a capturing group.
    pub fn is_capture(&self) -> bool {
        matches!(self, Self::Group(GroupKind::Capture(_), _))
    }
}

/// One character, and how it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    /// A code point under `u` or `v`, else a unit.
    pub value: u32,
    /// How it was written.
    pub spelling: Spelling,
}

/// How a character was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As itself.
    Raw,
    /// As itself, after a backslash.
    Identity,
    /// As another escape, whose whole source is kept.
    Escape(EscapeKind, Box<str>),
}

impl Spelling {
    pub(crate) const fn tag(&self) -> Tag {
        match self {
            Self::Raw => Tag::Raw,
            Self::Identity => Tag::Identity,
            Self::Escape(EscapeKind::Control, _) => Tag::ControlEscape,
            Self::Escape(EscapeKind::ControlLetter, _) => Tag::ControlLetter,
            Self::Escape(EscapeKind::LoneBackslash, _) => Tag::LoneC,
            Self::Escape(EscapeKind::Nul | EscapeKind::Octal, _) => Tag::Octal,
            Self::Escape(EscapeKind::Hex, _) => Tag::Hex,
            Self::Escape(EscapeKind::Unicode, _) => Tag::Unicode,
            Self::Escape(EscapeKind::SurrogatePair, _) => Tag::EscapedPair,
            Self::Escape(EscapeKind::Braced, _) => Tag::Braced,
            Self::Escape(EscapeKind::Backspace, _) => Tag::Backspace,
        }
    }
}

/// The escapes that stand for one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscapeKind {
    /// `\n`, `\r`, `\t`, `\f`, `\v`
    Control,
    /// `\cJ`
    ControlLetter,
    /// A backslash that stands for itself, before a `c` that starts no control escape.
    LoneBackslash,
    /// `\0`
    Nul,
    /// `\12`
    Octal,
    /// `\x0a`
    Hex,
    /// `\u000a`
    Unicode,
    /// `\ud83d\ude00`
    SurrogatePair,
    /// `\u{a}`
    Braced,
    /// `\b` in a class.
    Backspace,
}

/// An escape that stands for a set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassEscape {
    /// Which set.
    pub kind: ClassEscapeKind,
    /// Whether it was written with a capital.
    pub negated: bool,
}

impl ClassEscape {
    pub(crate) fn tag(&self) -> Tag {
        let [plain, negated] = match self.kind {
            ClassEscapeKind::Digit => [Tag::DigitSet, Tag::NonDigitSet],
            ClassEscapeKind::Space => [Tag::SpaceSet, Tag::NonSpaceSet],
            ClassEscapeKind::Word => [Tag::WordSet, Tag::NonWordSet],
            ClassEscapeKind::Property(it) if it.has_strings() => [Tag::StringProperty, Tag::NegatedStringProperty],
            ClassEscapeKind::Property(_) => [Tag::Property, Tag::NegatedProperty],
        };
        if self.negated { negated } else { plain }
    }
}

/// The sets that have an escape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassEscapeKind {
    /// `\d`
    Digit,
    /// `\s`
    Space,
    /// `\w`
    Word,
    /// `\p{…}`
    Property(&'static Property),
}

/// `[…]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    /// Whether it starts with `^`.
    pub negated: bool,
    /// How the items combine.
    pub operation: SetOperation,
    /// The operands.
    pub items: Vec<ClassItem>,
}

/// How a class combines its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperation {
    /// Side by side.
    Union,
    /// `&&`
    Intersection,
    /// `--`
    Subtraction,
}

/// One operand of a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassItem {
    /// One character.
    Literal(Literal),
    /// `a-z`
    Range(Literal, Literal),
    /// `\d` and its kin.
    Escape(ClassEscape),
    /// A class in a class, under `v`.
    Nested(Class),
    /// `\q{ab|c}`, under `v`.
    Strings(Vec<Vec<Literal>>),
}

/// A condition on the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// `^`
    Start,
    /// `$`
    End,
    /// `\b`
    WordBoundary,
    /// `\B`
    NotWordBoundary,
}

impl Anchor {
    pub(crate) const ALL: &[Self] = &[Self::Start, Self::End, Self::WordBoundary, Self::NotWordBoundary];

    pub(crate) const fn tag(self) -> Tag {
        match self {
            Self::Start => Tag::Start,
            Self::End => Tag::End,
            Self::WordBoundary => Tag::Boundary,
            Self::NotWordBoundary => Tag::NonBoundary,
        }
    }

    /// How it is written.
    pub const fn source(self) -> &'static str {
        self.tag().source()
    }
}

/// Which way the input is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Toward the end.
    Forward,
    /// Toward the start, inside a lookbehind.
    Backward,
}

/// One of the four lookarounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    /// Forward for a lookahead, backward for a lookbehind.
    pub direction: Direction,
    /// Whether the body must fail.
    pub negated: bool,
}

impl Look {
    pub(crate) const ALL: [Self; 4] = [
        Self { direction: Direction::Forward, negated: false },
        Self { direction: Direction::Forward, negated: true },
        Self { direction: Direction::Backward, negated: false },
        Self { direction: Direction::Backward, negated: true },
    ];

    pub(crate) const fn tag(self) -> Tag {
        match (self.direction, self.negated) {
            (Direction::Forward, false) => Tag::Lookahead,
            (Direction::Forward, true) => Tag::NegativeLookahead,
            (Direction::Backward, false) => Tag::Lookbehind,
            (Direction::Backward, true) => Tag::NegativeLookbehind,
        }
    }

    /// What follows its opening parenthesis.
    pub const fn source(self) -> &'static str {
        self.tag().source().split_at(1).1
    }
}

/// What a pair of parentheses does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GroupKind {
    /// `(…)` or `(?<name>…)`
    Capture(Option<Name>),
    /// `(?:…)`
    Plain,
    /// `(?i-m:…)`
    Modifiers(Modifiers),
    /// `(?=…)` and its kin.
    Look(Look),
}

/// The flags that a group switches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Modifiers {
    /// Those switched on.
    pub add: Vec<Flag>,
    /// Those switched off, if there is a dash.
    pub remove: Option<Vec<Flag>>,
}

impl Modifiers {
    /// The flags inside the group, given those outside.
    pub fn apply(&self, outside: Flags) -> Flags {
        let added = self.add.iter().fold(outside, |flags, &flag| flags.with(flag, true));
        self.remove.iter().flatten().fold(added, |flags, &flag| flags.with(flag, false))
    }
}

/// A group name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// With escapes resolved.
    pub value: String,
    /// As written.
    pub source: Text,
}

/// How often an atom repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantifier {
    /// The bounds.
    pub bounds: Bounds,
    /// False if a `?` follows.
    pub greedy: bool,
}

/// The bounds of a quantifier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bounds {
    /// `*`
    Star,
    /// `+`
    Plus,
    /// `?`
    Optional,
    /// `{n}`
    Exactly(Count),
    /// `{n,}`
    AtLeast(Count),
    /// `{n,m}`
    Between(Count, Count),
}

impl Bounds {
    /// The fewest repetitions.
    pub fn min(&self) -> u64 {
        match self {
            Self::Star | Self::Optional => 0,
            Self::Plus => 1,
            Self::Exactly(min) | Self::AtLeast(min) | Self::Between(min, _) => min.value(),
        }
    }

    /// The most repetitions, or `None` if unbounded.
    pub fn max(&self) -> Option<u64> {
        match self {
            Self::Star | Self::Plus | Self::AtLeast(_) => None,
            Self::Optional => Some(1),
            Self::Exactly(max) | Self::Between(_, max) => Some(max.value()),
        }
    }
}

/// Decimal digits, any number of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(pub(crate) Box<str>);

impl Count {
    /// The value, saturated. No search can tell a count past 2^64 from 2^64 − 1.
    pub fn value(&self) -> u64 {
        self.0.parse().unwrap_or(u64::MAX)
    }

    /// Compares the exact values.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let (left, right) = (self.0.trim_start_matches('0'), other.0.trim_start_matches('0'));
        left.len().cmp(&right.len()).then_with(|| left.cmp(right))
    }
}

impl From<u64> for Count {
    fn from(value: u64) -> Self {
        Self(value.to_string().into())
    }
}
