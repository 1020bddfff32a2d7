//! From the AST back to source text.

use crate::ast::{
    Bounds, Class, ClassEscape, ClassEscapeKind, ClassItem, GroupKind, Literal, Name, Node, Quantifier, SetOperation,
    Spelling,
};
use crate::{Flag, Text};

impl Node {
    /// The source text. A parsed pattern prints as exactly what was parsed.
    ///
    /// A tree that was built or edited gets `(?:…)` wherever precedence needs it. Neighbours can
    /// still fuse, as `\1` and `0` do, so parse the result again before relying on its meaning.
    pub fn to_text(&self) -> Text {
        Printer::print(self, None)
    }

    /// The source text, with `text` in the place of `node`, which is this very node or one below it.
    pub fn to_text_with(&self, node: &Node, text: &[u16]) -> Text {
        Printer::print(self, Some((node, text)))
    }
}

struct Printer<'p> {
    out: Text,
    substitute: Option<(&'p Node, &'p [u16])>,
}

impl<'p> Printer<'p> {
    fn print(root: &Node, substitute: Option<(&'p Node, &'p [u16])>) -> Text {
        let mut printer = Self { out: Text::new(), substitute };
        printer.node(root);
        printer.out
    }

    fn node(&mut self, node: &Node) {
        if let Some((old, text)) = self.substitute
            && std::ptr::eq(node, old)
        {
            return self.out.push_units(text);
        }
        match node {
            Node::Empty => {}
            Node::Literal(literal) => self.literal(literal),
            Node::Dot => self.out.push_str("."),
            Node::Escape(escape) => self.class_escape(escape),
            Node::Class(class) => self.class(class),
            Node::Anchor(anchor) => self.out.push_str(anchor.source()),
            Node::Backref(group) => self.out.push_str(&format!("\\{group}")),
            Node::NamedBackref(name) => self.name("\\k", name),
            Node::Group(kind, body) => self.group(kind, body),
            Node::Repeat(body, quantifier) => {
                match **body {
                    Node::Empty | Node::Anchor(_) | Node::Repeat(..) | Node::Sequence(_) | Node::Alternation(_) => {
                        self.group(&GroupKind::Plain, body);
                    }
                    _ => self.node(body),
                }
                self.quantifier(quantifier);
            }
            Node::Sequence(terms) => {
                for term in terms {
                    match term {
                        Node::Alternation(_) => self.group(&GroupKind::Plain, term),
                        _ => self.node(term),
                    }
                }
            }
            Node::Alternation(alternatives) => self.separated(alternatives, "|", Self::node),
        }
    }

    fn separated<T>(&mut self, items: &[T], separator: &str, mut print: impl FnMut(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.out.push_str(separator);
            }
            print(self, item);
        }
    }

    fn group(&mut self, kind: &GroupKind, body: &Node) {
        self.out.push_str("(");
        match kind {
            GroupKind::Capture(None) => {}
            GroupKind::Capture(Some(name)) => self.name("?", name),
            GroupKind::Plain => self.out.push_str("?:"),
            GroupKind::Look(look) => self.out.push_str(look.source()),
            GroupKind::Modifiers(modifiers) => {
                self.flags("?", &modifiers.add);
                if let Some(remove) = &modifiers.remove {
                    self.flags("-", remove);
                }
                self.out.push_str(":");
            }
        }
        self.node(body);
        self.out.push_str(")");
    }

    fn flags(&mut self, prefix: &str, flags: &[Flag]) {
        self.out.push_str(prefix);
        flags.iter().for_each(|flag| self.out.push(flag.letter().into()));
    }

    fn name(&mut self, prefix: &str, name: &Name) {
        self.out.push_str(prefix);
        self.out.push_str("<");
        self.out.push_units(&name.source);
        self.out.push_str(">");
    }

    fn quantifier(&mut self, quantifier: &Quantifier) {
        match &quantifier.bounds {
            Bounds::Star => self.out.push_str("*"),
            Bounds::Plus => self.out.push_str("+"),
            Bounds::Optional => self.out.push_str("?"),
            Bounds::Exactly(count) => self.out.push_str(&format!("{{{}}}", count.0)),
            Bounds::AtLeast(min) => self.out.push_str(&format!("{{{},}}", min.0)),
            Bounds::Between(min, max) => self.out.push_str(&format!("{{{},{}}}", min.0, max.0)),
        }
        if !quantifier.greedy {
            self.out.push_str("?");
        }
    }

    fn literal(&mut self, literal: &Literal) {
        match &literal.spelling {
            Spelling::Raw => self.out.push(literal.value),
            Spelling::Identity => {
                self.out.push_str("\\");
                self.out.push(literal.value);
            }
            Spelling::Escape(_, source) => self.out.push_str(source),
        }
    }

    fn class_escape(&mut self, escape: &ClassEscape) {
        if let ClassEscapeKind::Property(property) = escape.kind {
            self.out.push_str(&format!("\\{}{{{}}}", if escape.negated { 'P' } else { 'p' }, property.name()));
        } else {
            self.out.push_str(escape.tag().source());
        }
    }

    fn class(&mut self, class: &Class) {
        self.out.push_str(if class.negated { "[^" } else { "[" });
        let operator = match class.operation {
            SetOperation::Union => "",
            SetOperation::Intersection => "&&",
            SetOperation::Subtraction => "--",
        };
        self.separated(&class.items, operator, Self::class_item);
        self.out.push_str("]");
    }

    fn class_item(&mut self, item: &ClassItem) {
        match item {
            ClassItem::Literal(literal) => self.literal(literal),
            ClassItem::Range(first, last) => {
                self.literal(first);
                self.out.push_str("-");
                self.literal(last);
            }
            ClassItem::Escape(escape) => self.class_escape(escape),
            ClassItem::Nested(class) => self.class(class),
            ClassItem::Strings(strings) => {
                self.out.push_str("\\q{");
                self.separated(strings, "|", |printer, string| string.iter().for_each(|c| printer.literal(c)));
                self.out.push_str("}");
            }
        }
    }
}
