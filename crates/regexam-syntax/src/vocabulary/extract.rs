//! Reads the features off a pattern and its flags.

use super::{Feature, Features};
use crate::ast::{
    Bounds, Class, ClassEscape, ClassEscapeKind, ClassItem, EscapeKind, GroupKind, Literal, Name, Node, Pattern,
    Quantifier, SetOperation, Spelling,
};
use crate::text::code_points;
use crate::unicode::{LINE_TERMINATORS, odd_case};
use crate::{Flag, Outline, Text};

/// A length, depth or count above this is a feature of its own. A smaller one is incidental.
pub const LARGE: usize = 8;

impl Features {
    /// The features of flags, valid or not.
    pub fn of_flags(letters: &[u16]) -> Self {
        let mut features = Self::NONE;
        for flag in Flag::ALL {
            if letters.contains(&flag.letter().into()) {
                features |= flag.tag().features();
            }
        }
        features.add_if(!features.has(Feature::UnicodeMode), Feature::LegacyMode);
        features
    }

    /// What a pattern seems to use, going by its [`Outline`]. This is for an invalid pattern, which has no tree.
    pub fn suggested_by(pattern: &Text, flags: &Text) -> Self {
        let of_flags = Self::of_flags(flags);
        let mut features = Self::NONE;
        for part in Outline::new(pattern, flags).parts {
            let own = Self::from(part.tags);
            // Without `u` or `v`, `\p` is just the letter.
            let is_a_letter = own.has(Feature::Property) && of_flags.has(Feature::LegacyMode);
            features |= if is_a_letter { Feature::IdentityEscape.implied() } else { own };
        }
        code_points(pattern).for_each(|c| features.add_character(c));
        // Annex B accepts no invalid pattern, and no construct makes up for a missing flag.
        let modes = Self::of(&[Feature::LegacyMode, Feature::UnicodeMode, Feature::FlagV]);
        let impossible = (modes - of_flags) | Self::of(&[Feature::AnnexB]);
        features.iter().filter(|feature| !feature.implied().has_any(impossible)).collect()
    }

    pub(crate) fn of_pattern(pattern: &Pattern) -> Self {
        let mut survey = Survey { pattern, features: Self::NONE, opened: 0, open_groups: Vec::new() };
        survey.node(&pattern.root, Place::default());
        let mut features = survey.features;
        features.add_if(pattern.uses_annex_b, Feature::AnnexB);
        features.add_if(pattern.group_count >= 10, Feature::ManyGroups);
        features.add_if(pattern.names.iter().any(|named| named.groups.len() > 1), Feature::DuplicateName);
        features
    }

    /// Adds the features of a character, in a pattern or in an input.
    pub fn add_character(&mut self, c: u32) {
        match c {
            _ if LINE_TERMINATORS.contains(&c) => self.add(Feature::LineTerminator),
            0..0x20 | 0x7F => self.add(Feature::ControlCharacter),
            _ => {}
        }
        match c {
            0..0x80 => return,
            0x80..0x100 => self.add(Feature::NonAscii),
            0xD800..0xE000 => self.add(Feature::LoneSurrogate),
            0x10000.. => self.add(Feature::SurrogatePair),
            _ => self.add(Feature::NonLatin1),
        }
        self.add_if(odd_case().contains(c), Feature::OddCase);
    }
}

/// What encloses a node.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    in_loop: bool,
    in_lookaround: bool,
}

struct Survey<'p> {
    pattern: &'p Pattern,
    features: Features,
    opened: u32,
    open_groups: Vec<u32>,
}

impl Survey<'_> {
    /// Notes the features of `node`, and says whether it is nullable: whether it can match the empty string.
    fn node(&mut self, node: &Node, place: Place) -> bool {
        match node {
            Node::Empty => {}
            Node::Literal(literal) => self.literal(literal),
            Node::Dot => self.features.add(Feature::Dot),
            Node::Escape(escape) => self.class_escape(escape),
            Node::Class(class) => return self.class(class, place.depth),
            Node::Anchor(anchor) => self.features |= anchor.tag().features(),
            Node::Backref(group) => self.backreference(*group),
            Node::NamedBackref(name) => {
                self.features.add(Feature::NamedBackreference);
                self.name(name);
                let namesakes = self.pattern.names.iter().find(|named| named.name == name.value);
                namesakes.iter().flat_map(|named| &named.groups).for_each(|&group| self.backreference(group));
            }
            Node::Group(kind, body) => return self.group(kind, body, Place { depth: place.depth + 1, ..place }),
            Node::Repeat(body, quantifier) => return self.repeat(body, quantifier, place),
            Node::Sequence(terms) => {
                self.features.add_if(terms.len() > LARGE, Feature::LongSequence);
                return terms.iter().fold(true, |nullable, term| self.node(term, place) & nullable);
            }
            Node::Alternation(alternatives) => {
                self.features.add(if alternatives.len() > LARGE {
                    Feature::ManyAlternatives
                } else {
                    Feature::Alternation
                });
                return alternatives
                    .iter()
                    .fold(false, |nullable, alternative| self.node(alternative, place) | nullable);
            }
        }
        !matches!(node, Node::Literal(_) | Node::Dot | Node::Escape(_))
    }

    fn backreference(&mut self, group: u32) {
        self.features.add(Feature::Backreference);
        self.features.add_if(group > self.opened, Feature::ForwardReference);
        self.features.add_if(self.open_groups.contains(&group), Feature::SelfReference);
    }

    fn name(&mut self, name: &Name) {
        self.features.add(Feature::NamedGroup);
        self.features.add_if(!name.value.is_ascii() || name.source.has(b'\\'), Feature::ExoticName);
    }

    fn group(&mut self, kind: &GroupKind, body: &Node, place: Place) -> bool {
        self.features.add_if(place.depth > LARGE, Feature::DeepNesting);
        match kind {
            GroupKind::Plain => {}
            GroupKind::Modifiers(modifiers) => {
                self.features.add(Feature::Modifiers);
                modifiers.add.iter().for_each(|&flag| self.features |= flag.tag().features());
            }
            GroupKind::Capture(name) => {
                self.features.add(Feature::Capture);
                self.features.add_if(place.in_loop, Feature::CaptureInLoop);
                self.features.add_if(place.in_lookaround, Feature::CaptureInLookaround);
                if let Some(name) = name {
                    self.name(name);
                }
                self.opened += 1;
                self.open_groups.push(self.opened);
                let nullable = self.node(body, place);
                self.open_groups.pop();
                return nullable;
            }
            GroupKind::Look(look) => {
                self.features |= look.tag().features();
                self.features.add_if(place.in_lookaround, Feature::NestedLookaround);
                self.node(body, Place { in_lookaround: true, ..place });
                return true;
            }
        }
        self.node(body, place)
    }

    fn repeat(&mut self, body: &Node, Quantifier { bounds, greedy }: &Quantifier, place: Place) -> bool {
        let (min, max) = (bounds.min(), bounds.max());
        let largest = max.unwrap_or(min);
        self.features.add(Feature::Quantifier);
        self.features.add_if(!greedy, Feature::Lazy);
        self.features.add_if(!matches!(bounds, Bounds::Star | Bounds::Plus | Bounds::Optional), Feature::Count);
        self.features.add_if(max == Some(0), Feature::ZeroCount);
        self.features.add_if(largest > LARGE as u64, Feature::LargeCount);
        self.features.add_if(largest >= 1 << 30, Feature::HugeCount);
        self.features.add_if(place.in_loop, Feature::NestedQuantifier);
        self.features.add_if(matches!(body, Node::Group(GroupKind::Look(_), _)), Feature::QuantifiedLookahead);
        let nullable = self.node(body, Place { in_loop: true, ..place });
        self.features.add_if(nullable, Feature::NullableLoop);
        nullable || min == 0
    }

    fn literal(&mut self, literal: &Literal) {
        let ascii = u8::try_from(literal.value).ok();
        self.features.add_character(literal.value);
        self.features.add_if(ascii.is_some_and(|byte| byte.is_ascii_punctuation()), Feature::Punctuation);
        self.features |= match literal.spelling {
            // The scanner takes these for the escapes that they look like. The parser knows better.
            Spelling::Identity if ascii.is_some_and(|byte| b"kpPux".contains(&byte)) => {
                Feature::UnfinishedEscape.implied()
            }
            Spelling::Escape(EscapeKind::Nul, _) => Feature::NulEscape.implied(),
            _ => literal.spelling.tag().features(),
        };
    }

    fn class_escape(&mut self, escape: &ClassEscape) {
        self.features |= escape.tag().features();
        if let ClassEscapeKind::Property(property) = escape.kind {
            self.features.add_if(property.canonical_name().contains('='), Feature::ScriptProperty);
        }
    }

    /// Notes the features of `class`, and says whether it mentions the empty string.
    fn class(&mut self, class: &Class, depth: usize) -> bool {
        self.features.add(Feature::Class);
        self.features.add_if(class.negated, Feature::NegatedClass);
        self.features.add_if(class.items.is_empty(), Feature::EmptyClass);
        self.features.add_if(class.items.len() > LARGE, Feature::LargeClass);
        self.features.add_if(depth >= LARGE, Feature::DeepNesting);
        self.features.add_if(class.operation == SetOperation::Intersection, Feature::Intersection);
        self.features.add_if(class.operation == SetOperation::Subtraction, Feature::Subtraction);
        let mut nullable = false;
        for item in &class.items {
            match item {
                ClassItem::Literal(literal) => self.literal(literal),
                ClassItem::Escape(escape) => self.class_escape(escape),
                ClassItem::Range(first, last) => {
                    self.features.add(Feature::Range);
                    self.literal(first);
                    self.literal(last);
                }
                ClassItem::Nested(nested) => {
                    self.features.add(Feature::NestedClass);
                    nullable |= self.class(nested, depth + 1);
                }
                ClassItem::Strings(strings) => {
                    let has_empty = strings.iter().any(Vec::is_empty);
                    self.features.add(if has_empty { Feature::EmptyClassString } else { Feature::ClassStrings });
                    strings.iter().flatten().for_each(|literal| self.literal(literal));
                    nullable |= has_empty;
                }
            }
        }
        nullable
    }
}
