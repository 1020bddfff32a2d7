//! Simpler forms of characters, class escapes and classes.

use regexam_syntax::ast::{Class, ClassEscape, ClassEscapeKind, ClassItem, Literal, Node, SetOperation, Spelling};
use regexam_syntax::unicode::{CaseFolding, Property};

use super::rename::respelled;
use super::text::deletions;

pub(super) fn literal_variants(literal: &Literal) -> Vec<Literal> {
    let mut variants = vec![Literal::raw(0x61), Literal::raw(0x62)];
    if literal.spelling != Spelling::Raw {
        let identity = Literal { spelling: Spelling::Identity, ..*literal };
        variants.extend([
            Literal::raw(literal.value),
            identity,
            respelled(literal, literal.value),
            respelled(literal, 0x61),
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
    let replaced = |range: std::ops::Range<usize>, with: &[ClassItem]| {
        with_items([&class.items[..range.start], with, &class.items[range.end..]].concat())
    };
    variants.extend(deletions(class.items.len()).into_iter().map(|range| replaced(range, &[])));
    for (at, item) in class.items.iter().enumerate().take(12) {
        variants.extend(item_variants(item, chars).into_iter().map(|other| replaced(at..at + 1, &[other])));
        if let ClassItem::Nested(nested) = item {
            variants.push(replaced(at..at + 1, &nested.items));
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
            for value in chars.iter().copied().chain([
                first.value,
                last.value,
                middle,
                0x61,
                0x62,
                first.value + 1,
                last.value.saturating_sub(1),
            ]) {
                variants.extend([
                    ClassItem::Range(Literal::raw(value), last.clone()),
                    ClassItem::Range(first.clone(), Literal::raw(value)),
                ]);
            }
        }
        ClassItem::Strings(strings) => {
            variants.extend(strings.iter().flatten().take(4).cloned().map(ClassItem::Literal));
            for (at, string) in strings.iter().enumerate().take(8) {
                let with =
                    |with: &[Vec<Literal>]| ClassItem::Strings([&strings[..at], with, &strings[at + 1..]].concat());
                variants.push(with(&[]));
                variants.extend(
                    deletions(string.len())
                        .into_iter()
                        .map(|range| with(&[[&string[..range.start], &string[range.end..]].concat()])),
                );
                variants.push(with(&[string.iter().map(|literal| Literal::raw(literal.value)).collect()]));
            }
        }
    }
    variants
}
