//! The grammar of ECMA-262 section 22.2.1 and Annex B.1.2, with their early errors.

mod class;
mod escape;
mod group;

use crate::ast::{Anchor, Bounds, Count, Direction, GroupKind, Literal, Node, Pattern, Quantifier, Spelling};
use crate::cursor::Cursor;
use crate::text::char_after;
use crate::{Error, ErrorKind, Flags, MAX_NESTING, MAX_PATTERN_LENGTH, Mode, Span};
use group::{GroupCensus, Groups};

type Result<T> = std::result::Result<T, Error>;

/// Parses the first argument of `new RegExp`.
pub fn parse(source: &[u16], flags: Flags) -> Result<Pattern> {
    if source.len() > MAX_PATTERN_LENGTH {
        return Err(Error { kind: ErrorKind::TooLong, span: Span::new(MAX_PATTERN_LENGTH, source.len()) });
    }
    let mode = flags.mode();
    let mut parser = Parser {
        text: Cursor { source, at: 0 },
        mode,
        depth: 0,
        legacy: (mode == Mode::Legacy).then(|| GroupCensus::take(source)),
        groups: Groups::default(),
        uses_annex_b: false,
    };
    let root = parser.disjunction()?;
    if parser.peek().is_some() {
        return parser.fail_here(ErrorKind::UnmatchedParenthesis);
    }
    parser.groups.check_references()?;
    Ok(Pattern {
        root,
        flags,
        group_count: parser.groups.count,
        names: parser.groups.names,
        uses_annex_b: parser.uses_annex_b,
    })
}

struct Parser<'s> {
    text: Cursor<'s>,
    mode: Mode,
    depth: usize,
    /// Present in legacy mode, where the meaning of `\1` and `\k` depends on the groups of the whole pattern.
    legacy: Option<GroupCensus>,
    groups: Groups,
    uses_annex_b: bool,
}

impl Parser<'_> {
    fn peek(&self) -> Option<u32> {
        char_after(self.text.source, self.text.at, self.mode.is_unicode())
    }

    fn next(&mut self) -> Option<u32> {
        self.text.next(self.mode.is_unicode())
    }

    fn fail<T>(&self, kind: ErrorKind, start: usize) -> Result<T> {
        Err(Error { kind, span: Span::new(start, self.text.at) })
    }

    fn fail_here<T>(&mut self, kind: ErrorKind) -> Result<T> {
        let start = self.text.at;
        self.next();
        self.fail(kind, start)
    }

    /// Accepts what only Annex B allows, or fails with `kind` under `u` and `v`.
    fn annex_b(&mut self, kind: ErrorKind, start: usize) -> Result<()> {
        self.uses_annex_b = true;
        if self.mode.is_unicode() { self.fail(kind, start) } else { Ok(()) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return self.fail_here(ErrorKind::TooDeep);
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn disjunction(&mut self) -> Result<Node> {
        self.groups.enter_disjunction(self.text.at);
        let mut node = self.alternative()?;
        if self.text.sees("|") {
            let mut alternatives = vec![node];
            while self.text.eat("|") {
                self.groups.enter_alternative(self.text.at);
                alternatives.push(self.alternative()?);
            }
            node = Node::Alternation(alternatives);
        }
        self.groups.leave_disjunction();
        Ok(node)
    }

    fn at_alternative_end(&self) -> bool {
        self.text.is_at_end() || matches!(self.text.ascii(0), Some(b'|' | b')'))
    }

    fn alternative(&mut self) -> Result<Node> {
        let mut terms = Vec::new();
        while !self.at_alternative_end() {
            let atom = if self.text.sees("(") { self.nested(Self::group)? } else { self.atom()? };
            let term = self.quantified(atom)?;
            if terms.is_empty() && self.at_alternative_end() {
                return Ok(term);
            }
            terms.push(term);
        }
        Ok(if terms.is_empty() { Node::Empty } else { Node::Sequence(terms) })
    }

    /// Any atom or anchor but a group. It stays out of line to keep the recursive frames small.
    #[inline(never)]
    fn atom(&mut self) -> Result<Node> {
        let start = self.text.at;
        if self.quantifier()?.is_some() {
            return self.fail(ErrorKind::NothingToRepeat, start);
        }
        if self.text.sees("[") {
            return self.nested(Self::class).map(Node::Class);
        }
        let value = self.next().expect("the alternative has not ended");
        match char::from_u32(value) {
            Some('^') => return Ok(Node::Anchor(Anchor::Start)),
            Some('$') => return Ok(Node::Anchor(Anchor::End)),
            Some('.') => return Ok(Node::Dot),
            Some('\\') => return self.atom_escape(start),
            Some('{' | '}' | ']') => self.annex_b(ErrorKind::LoneBracket, start)?,
            _ => {}
        }
        Ok(Node::Literal(Literal { value, spelling: Spelling::Raw }))
    }

    #[inline(never)]
    fn quantified(&mut self, atom: Node) -> Result<Node> {
        let start = self.text.at;
        let Some(quantifier) = self.quantifier()? else { return Ok(atom) };
        match &atom {
            Node::Anchor(_) => return self.fail(ErrorKind::QuantifiedAnchor, start),
            Node::Group(GroupKind::Look(look), _) => match look.direction {
                Direction::Forward => self.annex_b(ErrorKind::QuantifiedLookaround, start)?,
                Direction::Backward => return self.fail(ErrorKind::QuantifiedLookaround, start),
            },
            _ => {}
        }
        Ok(Node::Repeat(Box::new(atom), quantifier))
    }

    fn quantifier(&mut self) -> Result<Option<Quantifier>> {
        let start = self.text.at;
        let bounds = if self.text.eat("*") {
            Bounds::Star
        } else if self.text.eat("+") {
            Bounds::Plus
        } else if self.text.eat("?") {
            Bounds::Optional
        } else if let Some(bounds) = self.braced_bounds() {
            bounds
        } else {
            self.text.at = start;
            return Ok(None);
        };
        if matches!(&bounds, Bounds::Between(min, max) if min.compare(max).is_gt()) {
            return self.fail(ErrorKind::CountsOutOfOrder, start);
        }
        Ok(Some(Quantifier { bounds, greedy: !self.text.eat("?") }))
    }

    fn braced_bounds(&mut self) -> Option<Bounds> {
        if !self.text.eat("{") {
            return None;
        }
        let min = self.count()?;
        let bounds = if !self.text.eat(",") {
            Bounds::Exactly(min)
        } else if let Some(max) = self.count() {
            Bounds::Between(min, max)
        } else {
            Bounds::AtLeast(min)
        };
        self.text.eat("}").then_some(bounds)
    }

    fn count(&mut self) -> Option<Count> {
        let digits = self.text.eat_while(u8::is_ascii_digit);
        (!digits.is_empty()).then(|| Count(digits.into()))
    }
}
