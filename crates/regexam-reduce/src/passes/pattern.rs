//! Edits of a pattern's tree. Not all make it smaller: some only trade one feature for another.

use regexam_record::Case;
use regexam_syntax::ast::{
    Anchor, Bounds, Direction, GroupKind, Literal, Look, Modifiers, Name, Node, Pattern, Quantifier,
};
use regexam_syntax::text::code_points;
use regexam_syntax::{Flag, Text};

use super::class::{class_variants, escape_variants, literal_variants, unwrapped};
use super::text::{deletions, with_pattern};

/// The most copies of a node that are edited together.
const MOST_TWINS: usize = 6;

/// The edits at the node that comes `index`th in the pattern, or `None` past the last.
pub(super) fn edits(case: &Case, pattern: &Pattern, index: usize) -> Option<Vec<Case>> {
    let root = tagged(pattern);
    let node = root.descendants().nth(index)?;
    let mut chars: Vec<u32> = code_points(&case.call.input).take(3).collect();
    chars.dedup();
    let replaced = |with: Node| {
        let (mut root, mut with, mut visited) = (root.clone(), Some(with), 0);
        root.visit_mut(&mut |node| {
            if visited == index {
                *node = with.take().expect("one node has the index");
            }
            visited += 1;
        });
        with_pattern(case, untagged(root))
    };
    let mut edits: Vec<Case> = variants(node, &chars).into_iter().map(replaced).collect();
    edits.extend(edits_of_twins(&root, node, &chars).into_iter().map(|root| with_pattern(case, untagged(root))));
    edits.push(with_pattern(case, untagged(node.clone())));
    if let Node::Group(GroupKind::Modifiers(modifiers), body) = node {
        let unwrapped = replaced(Node::clone(body));
        let inside = modifiers.apply(pattern.flags);
        edits.push(
            [Flag::IgnoreCase, Flag::Multiline, Flag::DotAll]
                .into_iter()
                .fold(unwrapped, |case, flag| case.with_flag(flag, inside.has(flag))),
        );
    }
    Some(edits)
}

/// Applies each edit of `node` to all its copies at once, since an optimizer's fault may need them to stay equal.
fn edits_of_twins(root: &Node, node: &Node, chars: &[u32]) -> Vec<Node> {
    let twins: Vec<&Node> = root.descendants().filter(|other| *other == node).take(MOST_TWINS + 1).collect();
    if !(2..=MOST_TWINS).contains(&twins.len()) || !std::ptr::eq(twins[0], node) {
        return Vec::new();
    }
    let everywhere = |with: Node| {
        let mut root = root.clone();
        root.visit_mut(&mut |other| {
            if other == node {
                *other = with.clone();
            }
        });
        root
    };
    // Skip a replacement that contains the node itself: the visit would go on replacing it forever.
    variants(node, chars).into_iter().filter(|with| with.descendants().all(|it| it != node)).map(everywhere).collect()
}

/// The edits that change several nodes at once.
pub(super) fn edits_throughout(case: &Case, pattern: &Pattern) -> Vec<Case> {
    let root = tagged(pattern);
    wholesale_edits(&root).chain(name_edits(&root, pattern)).map(|root| with_pattern(case, untagged(root))).collect()
}

/// The tree with each capturing group's original number stored in its name's `value`, so that backreferences can follow
/// the group through edits. An unnamed group gets a name whose `source` is empty.
fn tagged(pattern: &Pattern) -> Node {
    let (mut root, mut number) = (pattern.root.clone(), 0);
    root.visit_mut(&mut |node| match node {
        Node::Group(GroupKind::Capture(name), _) => {
            number += 1;
            *name = Some(Name {
                value: number.to_string(),
                source: name.take().map(|name| name.source).unwrap_or_default(),
            });
        }
        Node::NamedBackref(name) => {
            let named = pattern.names.iter().find(|named| named.name == name.value);
            name.value = named.map_or(0, |named| named.groups[0]).to_string();
        }
        _ => {}
    });
    root
}

/// Prints a tagged tree, with backreferences renumbered. A backreference whose group is gone is deleted.
fn untagged(mut root: Node) -> Text {
    let name_of =
        |node: &Node| if let Node::Group(GroupKind::Capture(name), _) = node { Some(name.clone()) } else { None };
    let groups: Vec<Option<Name>> = root.descendants().filter_map(name_of).collect();
    let numbered = |tag: &str| {
        let position = groups.iter().position(|name| name.as_ref().is_some_and(|name| name.value == tag));
        position.map_or(Node::Empty, |position| Node::Backref(position as u32 + 1))
    };
    root.visit_mut(&mut |node| match node {
        Node::Group(GroupKind::Capture(name), _) => _ = name.take_if(|name| name.source.is_empty()),
        Node::Backref(tag) => *node = numbered(&tag.to_string()),
        Node::NamedBackref(name) if groups.iter().flatten().all(|group| group.source != name.source) => {
            *node = numbered(&name.value)
        }
        _ => {}
    });
    root.to_text()
}

/// Makes all captures plain, all quantifiers greedy, or all lookarounds positive. Each is one edit, since a feature
/// stops counting toward the size only when its last use goes.
fn wholesale_edits(root: &Node) -> impl Iterator<Item = Node> {
    let changes: [fn(&mut Node); 3] = [
        |node| {
            if let Node::Group(kind @ GroupKind::Capture(_), _) = node {
                *kind = GroupKind::Plain
            }
        },
        |node| {
            if let Node::Repeat(_, quantifier) = node {
                quantifier.greedy = true
            }
        },
        |node| {
            if let Node::Group(GroupKind::Look(look), _) = node {
                look.negated = false
            }
        },
    ];
    changes.into_iter().map(|mut change| {
        let mut root = root.clone();
        root.visit_mut(&mut change);
        root
    })
}

/// Each name in turn, changed everywhere to a plain one or to none.
fn name_edits(root: &Node, pattern: &Pattern) -> Vec<Node> {
    let renamed = |groups: &[u32], to: &str| {
        let mut root = root.clone();
        root.visit_mut(&mut |node| {
            if let Node::Group(GroupKind::Capture(Some(name)), _) | Node::NamedBackref(name) = node
                && name.value.parse().is_ok_and(|number| groups.contains(&number))
            {
                name.source = to.into();
                if let (Node::NamedBackref(_), "") = (&node, to) {
                    *node = Node::Backref(groups[0]);
                }
            }
        });
        root
    };
    pattern.names.iter().take(6).flat_map(|named| ["", "a", "b", "é"].map(|to| renamed(&named.groups, to))).collect()
}

fn repeat(body: &Node, bounds: Bounds, greedy: bool) -> Node {
    Node::Repeat(Box::new(body.clone()), Quantifier { bounds, greedy })
}

fn look(direction: Direction, negated: bool) -> GroupKind {
    GroupKind::Look(Look { direction, negated })
}

/// `node` with its sequences reversed. Read forward, that meets its parts in the order in which a lookbehind did.
fn mirrored(node: &Node) -> Node {
    let mut mirrored = node.clone();
    mirrored.visit_mut(&mut |node| {
        if let Node::Sequence(terms) = node {
            terms.reverse();
        }
    });
    mirrored
}

fn variants(node: &Node, chars: &[u32]) -> Vec<Node> {
    let letter = Node::Literal(Literal::raw(0x61));
    let mut variants = vec![Node::Empty, letter.clone(), Node::Dot];
    variants.extend(chars.iter().map(|&c| Node::Literal(Literal::raw(c))));
    variants.extend(node.children().iter().take(12).cloned());
    match node {
        Node::Empty | Node::Dot => variants.push(Node::Literal(Literal::raw(0x62))),
        Node::Literal(literal) => variants.extend(literal_variants(literal).into_iter().map(Node::Literal)),
        Node::Escape(escape) => variants.extend(escape_variants(escape).into_iter().map(Node::Escape)),
        Node::Class(class) => variants
            .extend(unwrapped(class).into_iter().chain(class_variants(class, chars).into_iter().map(Node::Class))),
        Node::Anchor(_) => {
            variants
                .extend([Anchor::Start, Anchor::End, Anchor::WordBoundary, Anchor::NotWordBoundary].map(Node::Anchor));
            for direction in [Direction::Forward, Direction::Backward] {
                variants.push(Node::Group(look(direction, true), Box::new(Node::Dot)));
            }
        }
        Node::Backref(_) => {
            variants.extend([Node::Backref(1), Node::Backref(2), repeat(&letter, Bounds::Optional, true)])
        }
        Node::NamedBackref(name) => variants.extend(name.value.parse().map(Node::Backref)),
        Node::Group(kind, body) => {
            variants.extend(other_kinds(kind).into_iter().map(|kind| Node::Group(kind, body.clone())));
            if let GroupKind::Look(_) = kind {
                variants.extend([Anchor::Start, Anchor::End, Anchor::WordBoundary].map(Node::Anchor));
                // A negative lookaround may be there only to leave its groups unset, which `?` can do too.
                variants.push(repeat(body, Bounds::Optional, true));
            }
            if let GroupKind::Look(Look { direction: Direction::Backward, .. }) = kind {
                variants.push(mirrored(body));
            }
        }
        Node::Repeat(body, Quantifier { bounds, greedy }) => {
            let body = Node::clone(body);
            variants.extend(other_bounds(bounds).into_iter().map(|bounds| repeat(&body, bounds, *greedy)));
            variants.push(repeat(&body, bounds.clone(), !greedy));
            variants.extend(
                [[body.clone(), Node::Empty], [Node::Empty, body.clone()]].map(|pair| Node::Alternation(pair.into())),
            );
            variants.push(Node::Sequence(vec![body.clone(), body]));
        }
        Node::Sequence(items) | Node::Alternation(items) => {
            let rebuilt = |items: Vec<Node>| {
                if let Node::Sequence(_) = node { Node::Sequence(items) } else { Node::Alternation(items) }
            };
            variants.extend(
                deletions(items.len())
                    .into_iter()
                    .map(|range| rebuilt([&items[..range.start], &items[range.end..]].concat())),
            );
            if let [first, second] = &items[..] {
                variants.push(rebuilt(vec![second.clone(), first.clone()]));
                if let Node::Alternation(_) = node {
                    variants.extend([
                        repeat(first, Bounds::Optional, true),
                        repeat(second, Bounds::Optional, false),
                        Node::Sequence(items.clone()),
                    ]);
                }
            }
        }
    }
    variants
}

fn other_kinds(kind: &GroupKind) -> Vec<GroupKind> {
    match kind {
        GroupKind::Plain => vec![GroupKind::Capture(None)],
        GroupKind::Capture(name) => {
            let nameless = name.clone().map(|name| Name { source: Text::new(), ..name });
            vec![GroupKind::Plain, GroupKind::Capture(nameless)]
        }
        GroupKind::Look(_) => {
            let looks = [Direction::Forward, Direction::Backward]
                .into_iter()
                .flat_map(|direction| [false, true].map(|negated| look(direction, negated)));
            looks.chain([GroupKind::Capture(None)]).collect()
        }
        GroupKind::Modifiers(modifiers) => {
            let added = modifiers
                .add
                .iter()
                .chain(&[Flag::IgnoreCase])
                .map(|&flag| Modifiers { add: vec![flag], remove: None });
            let removed =
                modifiers.remove.iter().flatten().map(|&flag| Modifiers { add: Vec::new(), remove: Some(vec![flag]) });
            added.chain(removed).map(GroupKind::Modifiers).chain([GroupKind::Plain, GroupKind::Capture(None)]).collect()
        }
    }
}

fn other_bounds(bounds: &Bounds) -> Vec<Bounds> {
    let mut others = vec![Bounds::Star, Bounds::Plus, Bounds::Optional, Bounds::Exactly(2.into())];
    let between = |min: u64, max: u64| Bounds::Between(min.into(), max.into());
    // Stepping down by every power of two finds a threshold in a few rounds.
    let smaller = |count: u64| {
        let steps = (0..u64::BITS).map(|bit| 1 << bit).take_while(move |&step| step <= count);
        steps.flat_map(move |step| [count - step, step]).chain([0, count]).collect::<std::collections::BTreeSet<u64>>()
    };
    match (bounds, bounds.min(), bounds.max()) {
        (Bounds::Star | Bounds::Plus | Bounds::Optional, ..) => others.push(between(0, 2)),
        (Bounds::Exactly(_), min, _) => {
            others.extend(smaller(min).into_iter().map(|count| Bounds::Exactly(count.into())))
        }
        (_, min, None) => others.extend(
            smaller(min).into_iter().map(|min| Bounds::AtLeast(min.into())).chain([Bounds::Exactly(min.into())]),
        ),
        (_, min, Some(max)) => {
            others.extend([Bounds::Exactly(min.into()), Bounds::Exactly(max.into()), Bounds::AtLeast(min.into())]);
            others.extend(smaller(min).into_iter().map(|min| between(min, max)));
            others.extend(smaller(max).into_iter().map(|max| between(min.min(max), max)));
        }
    }
    others
}
