//! One of the two regexes that are compared.

use regexam_record::{Call, Case};
use regexam_syntax::ast::{self, EscapeKind, GroupKind, Spelling};
use regexam_syntax::hir::{self, NodeId, Regex};
use regexam_syntax::{Error, ErrorKind, Flag, Flags, Span, Text, parse};

use crate::{Counterpart, Groups};

/// The most groups of the context that a regex may refer to.
const MAX_OUTER_GROUPS: u32 = 2;

/// A regex that may refer to groups of its context: `\1` where it has no group of its own, or `\2`
/// where it has one, and so on.
#[derive(Clone, Debug)]
pub struct Side {
    pub(crate) pattern: Text,
    pub(crate) root: ast::Node,
    /// Without `d` and `g`, which change no match.
    pub(crate) flags: Flags,
    pub(crate) given_flags: Text,
    pub(crate) own_groups: u32,
    pub(crate) outer_groups: u32,
    /// The regex, followed by an empty group for each group of the context that it refers to.
    pub(crate) regex: Regex,
    /// For a regex with outer groups, its meaning without a context: Annex B then reads `\1` as a character.
    alone: Option<Regex>,
    /// The node of `regex` that is the pattern itself, without the added groups.
    pub(crate) node: NodeId,
    /// What it has for each capture that is compared. `None` if all are, by number and by name.
    pub(crate) compared: Option<Vec<Counterpart>>,
}

impl Side {
    /// Parses a regex.
    pub fn new(pattern: &[u16], flags: &[u16]) -> Result<Self, Error> {
        let parsed_flags = Flags::parse(flags)?;
        let outer_groups = match parse(pattern, parsed_flags) {
            Ok(alone) => alone
                .root
                .descendants()
                .filter_map(|node| single_digit_escape(node)?.checked_sub(alone.group_count))
                .filter(|&past| past <= MAX_OUTER_GROUPS)
                .max()
                .unwrap_or(0),
            Err(error) if error.kind == ErrorKind::UnknownGroupNumber => (1..=MAX_OUTER_GROUPS)
                .find(|&outer| parse(&framed(pattern, outer), parsed_flags).is_ok())
                .ok_or(error)?,
            Err(error) => return Err(error),
        };
        let framed = parse(&framed(pattern, outer_groups), parsed_flags)?;
        let regex = Regex::lower(&framed)?;
        let hir::Node::Sequence(node, _) = regex[regex.root()] else { unreachable!("the frame is a sequence") };
        Ok(Self {
            pattern: pattern.into(),
            alone: if outer_groups > 0 { Regex::new(pattern, flags).ok() } else { None },
            root: framed.root.children()[0].children()[0].clone(),
            flags: parsed_flags.with(Flag::HasIndices, false).with(Flag::Global, false),
            given_flags: flags.into(),
            own_groups: framed.group_count - outer_groups,
            outer_groups,
            regex,
            node,
            compared: None,
        })
    }

    /// Has only these `groups` of the two compared. Returns a complaint if they name one that its regex lacks.
    pub fn compare_only(sides: &mut [Self; 2], groups: &Groups) -> Option<String> {
        let (regexes, counts) = (sides.each_ref().map(|it| &it.regex), sides.each_ref().map(|it| it.own_groups));
        let (pairs, complaint) = (groups.counterparts_within(regexes, counts), groups.lacking(regexes, counts));
        for (index, side) in sides.iter_mut().enumerate() {
            side.compared = pairs.as_ref().map(|pairs| pairs.iter().map(|pair| pair[index].clone()).collect());
        }
        complaint
    }

    /// How many captures are compared.
    pub(crate) fn compared_count(&self) -> u32 {
        self.compared.as_ref().map_or(self.own_groups, |compared| compared.len() as u32)
    }

    /// Whether its captures can be compared with those of `other` one by one.
    pub(crate) fn has_the_groups_of(&self, other: &Self) -> bool {
        self.compared.is_some() || self.group_names() == other.group_names()
    }

    /// The captures that are compared, given those of its `own` groups.
    pub(crate) fn compared_among(&self, own: Vec<Option<Span>>) -> Vec<Option<Span>> {
        self.compared.as_ref().map(|compared| compared.iter().map(|it| it.span_in(&own)).collect()).unwrap_or(own)
    }

    /// Its pattern and flags, as they were given.
    pub fn as_case(&self) -> Case {
        Case::new(self.pattern.clone(), self.given_flags.clone(), Call::default())
    }

    /// The regex as it is without a context, if it is valid that way.
    pub(crate) fn whole(&self) -> Option<&Regex> {
        if self.outer_groups == 0 { Some(&self.regex) } else { self.alone.as_ref() }
    }

    /// Whether it has an escape such as `\7` or `\k`, which Annex B reads as a character only until a context has the group.
    pub(crate) fn may_come_to_refer(&self) -> bool {
        self.root.descendants().any(|node| match node {
            ast::Node::Literal(ast::Literal { spelling: Spelling::Escape(EscapeKind::Octal, source), .. }) => {
                !source.starts_with("\\0")
            }
            ast::Node::Literal(ast::Literal { spelling: Spelling::Identity, value }) => {
                b"89k".iter().any(|&letter| u32::from(letter) == *value)
            }
            _ => false,
        })
    }

    /// Whether it was given `flag`.
    pub(crate) fn has(&self, flag: Flag) -> bool {
        self.given_flags.has(flag.letter())
    }

    pub(crate) fn uses_last_index(&self) -> bool {
        self.has(Flag::Global) || self.has(Flag::Sticky)
    }

    /// Its text for a context that first opens `outer` groups for its references, and then `others` more groups.
    pub(crate) fn text_after(&self, outer: u32, others: u32) -> Text {
        let mut root = self.root.clone();
        root.visit_mut(&mut |node| {
            if let ast::Node::Backref(group) = node {
                *group = if *group > self.own_groups { *group - self.own_groups } else { *group + outer + others };
            }
        });
        root.to_text()
    }

    /// The name of each of its groups, in order.
    fn group_names(&self) -> Vec<Option<&str>> {
        let names = self.root.descendants().filter_map(|node| {
            if let ast::Node::Group(GroupKind::Capture(name), _) = node { Some(name) } else { None }
        });
        names.map(|name| name.as_ref().map(|name| name.value.as_str())).collect()
    }
}

/// The digit of an escape such as `\1`, which Annex B reads as octal unless a context supplies the group.
fn single_digit_escape(node: &ast::Node) -> Option<u32> {
    match node {
        ast::Node::Literal(ast::Literal { value, spelling: Spelling::Escape(EscapeKind::Octal, source) })
            if source.len() == 2 && *value > 0 =>
        {
            Some(*value)
        }
        _ => None,
    }
}

fn framed(pattern: &[u16], outer_groups: u32) -> Text {
    let mut text = Text::from("(?:");
    text.push_units(pattern);
    text.push_str(")(?:)");
    text.push_str(&"()".repeat(outer_groups as usize));
    text
}
