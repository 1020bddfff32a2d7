//! Simpler forms of characters, class escapes and classes.

use super::{shortened, spliced};
use crate::ast::{Class, ClassEscape, ClassEscapeKind, ClassItem, Literal, Node, SetOperation, Spelling};
use crate::unicode::{CaseFolding, Property};

impl Class {
    /// How many members, operands and strings it has, with those of its nested classes.
    pub fn member_count(&self) -> usize {
        self.items.iter().map(|item| 1 + members_within(item)).sum()
    }

    /// A copy without the `nth` of those. Its own items count first.
    #[must_use]
    pub fn without_member(&self, nth: usize) -> Self {
        let mut copy = self.clone();
        let Some(mut nth) = nth.checked_sub(self.items.len()) else {
            copy.items.remove(nth);
            return copy;
        };
        for item in &mut copy.items {
            if let Some(further) = nth.checked_sub(members_within(item)) {
                nth = further;
                continue;
            }
            match item {
                ClassItem::Nested(nested) => *nested = nested.without_member(nth),
                ClassItem::Strings(strings) => _ = strings.remove(nth),
                _ => {}
            }
            break;
        }
        copy
    }
}

fn members_within(item: &ClassItem) -> usize {
    match item {
        ClassItem::Nested(nested) => nested.member_count(),
        ClassItem::Strings(strings) => strings.len(),
        _ => 0,
    }
}

pub(super) fn literal_variants(literal: &Literal) -> Vec<Literal> {
    let mut variants = vec![Literal::raw(0x61), Literal::raw(0x62)];
    if literal.spelling != Spelling::Raw {
        let identity = Literal { spelling: Spelling::Identity, ..*literal };
        variants.extend([
            Literal::raw(literal.value),
            identity,
            literal.with_value(literal.value),
            literal.with_value(0x61),
        ]);
    }
    variants
}

pub(super) fn escape_variants(escape: &ClassEscape) -> Vec<ClassEscape> {
    let mut kinds = vec![escape.kind.clone(), ClassEscapeKind::Digit, ClassEscapeKind::Word, ClassEscapeKind::Space];
    if let ClassEscapeKind::Property(property) = escape.kind {
        let aliases = Property::all().iter().filter(|other| other.canonical_name() == property.canonical_name());
        let shortest = aliases.min_by_key(|alias| alias.name().len());
        let plain = ["L", "Lu", "Ll", "C", "Any", "sc=Latn", "Basic_Emoji"].into_iter().filter_map(Property::named);
        kinds.extend(plain.chain(shortest).map(ClassEscapeKind::Property));
    }
    let polarities: &[bool] = if escape.negated { &[true, false] } else { &[false] };
    kinds
        .iter()
        .flat_map(|kind| polarities.iter().map(|&negated| ClassEscape { kind: kind.clone(), negated }))
        .collect()
}

/// Nodes that might replace the whole class, such as `a` for `[ab]`.
pub(super) fn unwrapped(class: &Class) -> Vec<Node> {
    let string = |string: &Vec<Literal>| Node::Sequence(string.iter().cloned().map(Node::Literal).collect());
    let nodes = class.items.iter().take(8).flat_map(|item| match item {
        ClassItem::Literal(literal) => vec![Node::Literal(literal.clone())],
        ClassItem::Range(first, last) => vec![Node::Literal(first.clone()), Node::Literal(last.clone())],
        ClassItem::Escape(escape) => {
            [false, true].map(|negated| Node::Escape(ClassEscape { negated, ..escape.clone() })).into()
        }
        ClassItem::Nested(nested) => vec![Node::Class(nested.clone())],
        ClassItem::Strings(strings) => vec![Node::Alternation(strings.iter().map(string).collect())],
    });
    nodes.collect()
}

/// Simpler versions of `class`. `chars` are characters of the input, which are the likeliest members to matter.
pub(super) fn class_variants(class: &Class, chars: &[u32]) -> Vec<Class> {
    let with_items = |items: Vec<ClassItem>| {
        let operation = if items.len() < 2 { SetOperation::Union } else { class.operation };
        Class { negated: class.negated, operation, items }
    };
    let mut variants = vec![Class { negated: !class.negated, ..class.clone() }];
    if class.operation != SetOperation::Union {
        let operations = [SetOperation::Union, SetOperation::Intersection, SetOperation::Subtraction];
        variants.extend(operations.map(|operation| Class { operation, ..class.clone() }));
        variants.push(with_items(class.items.iter().rev().cloned().collect()));
    }
    variants.extend(shortened(&class.items).map(with_items));
    for (at, item) in class.items.iter().enumerate().take(12) {
        let replaced = |with: &[ClassItem]| with_items(spliced(&class.items, at..at + 1, with));
        variants.extend(item_variants(item, chars).into_iter().map(|other| replaced(&[other])));
        if let ClassItem::Nested(nested) = item {
            variants.push(replaced(&nested.items));
        }
    }
    variants
}

fn item_variants(item: &ClassItem, chars: &[u32]) -> Vec<ClassItem> {
    let mut variants: Vec<ClassItem> = chars.iter().map(|&c| ClassItem::Literal(Literal::raw(c))).collect();
    match item {
        ClassItem::Literal(literal) => variants.extend(literal_variants(literal).into_iter().map(ClassItem::Literal)),
        ClassItem::Escape(escape) => variants.extend(escape_variants(escape).into_iter().map(ClassItem::Escape)),
        ClassItem::Nested(nested) => variants.extend(class_variants(nested, chars).into_iter().map(ClassItem::Nested)),
        ClassItem::Range(first, last) => {
            variants.extend([first, last].map(|end| ClassItem::Literal(end.clone())));
            let partners = chars
                .iter()
                .flat_map(|&c| CaseFolding::Simple.partners(c))
                .filter(|c| (first.value..=last.value).contains(c));
            variants.extend(partners.map(|c| ClassItem::Literal(Literal::raw(c))));
            let middle = first.value.midpoint(last.value);
            let ends = [first.value, last.value, middle, 0x61, 0x62, first.value + 1, last.value.saturating_sub(1)];
            for &value in chars.iter().chain(&ends) {
                variants.extend([
                    ClassItem::Range(Literal::raw(value), last.clone()),
                    ClassItem::Range(first.clone(), Literal::raw(value)),
                ]);
            }
        }
        ClassItem::Strings(strings) => {
            variants.extend(strings.iter().flatten().take(4).cloned().map(ClassItem::Literal));
            for (at, string) in strings.iter().enumerate().take(8) {
                let with = |with: &[Vec<Literal>]| ClassItem::Strings(spliced(strings, at..at + 1, with));
                variants.push(with(&[]));
                variants.extend(shortened(string).map(|shorter| with(&[shorter])));
                variants.push(with(&[string.iter().map(|literal| Literal::raw(literal.value)).collect()]));
            }
        }
    }
    variants
}
