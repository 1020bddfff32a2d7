//! Lowering: from the pattern as written (`ast`) to its meaning (`hir`).

mod class;
mod letter;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ast::{self, GroupKind};
use crate::hir::{Anchor, Backref, CharTest, GroupRange, Node, NodeId, Regex, Repeat};
use crate::unicode::{CaseFolding, Tables};
use crate::{Error, ErrorKind, Flag, Flags, MAX_LOWERED_SIZE, Mode, Reading, Span};
use class::Members;

type Result<T> = std::result::Result<T, Error>;

pub(crate) fn lower(pattern: &ast::Pattern, reading: Reading) -> Result<Regex> {
    let mut lowering = Lowering {
        nodes: Vec::with_capacity(16),
        next_group: 1,
        named: pattern.names.iter().map(|named| (named.name.as_str(), named.groups.as_slice().into())).collect(),
        size: Size(0),
        reading,
    };
    let root = lowering.node(&pattern.root, pattern.flags)?;
    Ok(Regex {
        nodes: lowering.nodes,
        root,
        flags: pattern.flags,
        group_count: pattern.group_count,
        names: pattern.names.clone(),
    })
}

/// The nodes and ranges built so far. A few characters of source can ask for thousands.
struct Size(usize);

impl Size {
    fn grow(&mut self, by: usize) -> Result<()> {
        self.0 += by;
        if self.0 > MAX_LOWERED_SIZE {
            return Err(Error { kind: ErrorKind::TooLarge, span: Span::new(0, 0) });
        }
        Ok(())
    }
}

/// What decides the characters of an atom.
#[derive(Clone, Copy)]
struct Scope {
    flags: Flags,
    tables: Tables,
}

impl Scope {
    fn folding(self) -> CaseFolding {
        CaseFolding::of(self.flags).by(self.tables)
    }
}

struct Lowering<'p> {
    nodes: Vec<Node>,
    next_group: u32,
    named: FxHashMap<&'p str, Arc<[u32]>>,
    size: Size,
    reading: Reading,
}

impl Lowering<'_> {
    fn add(&mut self, node: Node) -> Result<NodeId> {
        self.size.grow(1)?;
        self.nodes.push(node);
        Ok(NodeId(self.nodes.len() as u32 - 1))
    }

    fn node(&mut self, node: &ast::Node, flags: Flags) -> Result<NodeId> {
        let lowered = match node {
            ast::Node::Sequence(terms) => return self.list(terms, flags, Node::Sequence),
            ast::Node::Alternation(alternatives) => return self.list(alternatives, flags, Node::Disjunction),
            ast::Node::Group(GroupKind::Plain, body) => return self.node(body, flags),
            ast::Node::Group(GroupKind::Modifiers(modifiers), body) => return self.node(body, modifiers.apply(flags)),
            ast::Node::Group(GroupKind::Look(look), body) => Node::Look(*look, self.node(body, flags)?),
            ast::Node::Group(GroupKind::Capture(_), body) => {
                let number = self.next_group;
                self.next_group += 1;
                Node::Group(number, self.node(body, flags)?)
            }
            ast::Node::Repeat(body, ast::Quantifier { bounds, greedy }) => {
                let start = self.next_group;
                let body = self.node(body, flags)?;
                let groups = GroupRange { start, end: self.next_group };
                Node::Repeat(Repeat { body, min: bounds.min(), max: bounds.max(), greedy: *greedy, groups })
            }
            _ => return self.leaf(node, flags),
        };
        self.add(lowered)
    }

    /// Out of line, to keep the recursive frames small.
    #[inline(never)]
    fn leaf(&mut self, node: &ast::Node, flags: Flags) -> Result<NodeId> {
        let scope = Scope { flags, tables: self.reading.tables };
        let folding = scope.folding();
        let by_the_letter =
            self.reading.by_the_letter && flags.has(Flag::IgnoreCase) && flags.mode() == Mode::UnicodeSets;
        let lowered = match node {
            ast::Node::Literal(literal) => Node::Char(class::literal(literal.value, folding)),
            ast::Node::Dot => Node::Char(CharTest::Set(class::dot(flags))),
            ast::Node::Escape(escape) => {
                let mut members = class::escape(escape, scope);
                if by_the_letter {
                    members.chars = Arc::new(letter::escape(escape, scope));
                }
                // Count the set's ranges only if it was built for this node alone. A shared set costs nothing more.
                self.size.grow(if Arc::strong_count(&members.chars) == 1 {
                    members.chars.ranges().len()
                } else {
                    0
                })?;
                return self.members(members, folding);
            }
            ast::Node::Class(class) => {
                let mut members = class::class(class, scope, &mut self.size)?;
                if by_the_letter {
                    members.chars = Arc::new(letter::class(class, scope, &mut self.size)?);
                }
                return self.members(members, folding);
            }
            ast::Node::Anchor(kind) => {
                Node::Anchor(Anchor { kind: *kind, multiline: flags.has(Flag::Multiline), folding })
            }
            ast::Node::Backref(group) => Node::Backref(Backref { groups: [*group].into(), folding }),
            ast::Node::NamedBackref(name) => {
                Node::Backref(Backref { groups: self.named[name.value.as_str()].clone(), folding })
            }
            _ => Node::Empty,
        };
        self.add(lowered)
    }

    fn list(&mut self, nodes: &[ast::Node], flags: Flags, join: fn(NodeId, NodeId) -> Node) -> Result<NodeId> {
        let mut ids = Vec::with_capacity(nodes.len());
        for node in nodes {
            ids.push(self.node(node, flags)?);
        }
        self.nest_right(ids, join)
    }

    fn nest_right(&mut self, mut ids: Vec<NodeId>, join: fn(NodeId, NodeId) -> Node) -> Result<NodeId> {
        let Some(last) = ids.pop() else { return self.add(Node::Empty) };
        ids.into_iter().try_rfold(last, |rest, first| self.add(join(first, rest)))
    }

    /// A class matches its strings, longest first, then its characters, then the empty string.
    fn members(&mut self, members: Members, folding: CaseFolding) -> Result<NodeId> {
        let chars = Node::Char(CharTest::Set(members.chars));
        if members.strings.is_empty() {
            return self.add(chars);
        }
        let mut strings: Vec<_> = members.strings.iter().filter(|string| !string.is_empty()).collect();
        strings.sort_by_key(|string| std::cmp::Reverse(string.len()));
        let mut alternatives = Vec::with_capacity(strings.len() + 2);
        for string in strings {
            let terms =
                string.iter().map(|&c| self.add(Node::Char(class::literal(c, folding)))).collect::<Result<_>>()?;
            alternatives.push(self.nest_right(terms, Node::Sequence)?);
        }
        alternatives.push(self.add(chars)?);
        if members.strings.contains(&Vec::new()) {
            alternatives.push(self.add(Node::Empty)?);
        }
        self.nest_right(alternatives, Node::Disjunction)
    }
}
