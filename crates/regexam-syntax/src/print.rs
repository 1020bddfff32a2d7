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
        let mut printer = Printer(Text::new());
        printer.node(self);
        printer.0
    }
}

struct Printer(Text);

impl Printer {
    fn node(&mut self, node: &Node) {
        match node {
            Node::Empty => {}
            Node::Literal(literal) => self.literal(literal),
            Node::Dot => self.0.push_str("."),
            Node::Escape(escape) => self.class_escape(escape),
            Node::Class(class) => self.class(class),
            Node::Anchor(anchor) => self.0.push_str(anchor.source()),
            Node::Backref(group) => self.0.push_str(&format!("\\{group}")),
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
                self.0.push_str(separator);
            }
            print(self, item);
        }
    }

    fn group(&mut self, kind: &GroupKind, body: &Node) {
        self.0.push_str("(");
        match kind {
            GroupKind::Capture(None) => {}
            GroupKind::Capture(Some(name)) => self.name("?", name),
            GroupKind::Plain => self.0.push_str("?:"),
            GroupKind::Look(look) => self.0.push_str(look.source()),
            GroupKind::Modifiers(modifiers) => {
                self.flags("?", &modifiers.add);
                if let Some(remove) = &modifiers.remove {
                    self.flags("-", remove);
                }
                self.0.push_str(":");
            }
        }
        self.node(body);
        self.0.push_str(")");
    }

    fn flags(&mut self, prefix: &str, flags: &[Flag]) {
        self.0.push_str(prefix);
        flags.iter().for_each(|flag| self.0.push(flag.letter().into()));
    }

    fn name(&mut self, prefix: &str, name: &Name) {
        self.0.push_str(prefix);
        self.0.push_str("<");
        self.0.push_units(&name.source);
        self.0.push_str(">");
    }

    fn quantifier(&mut self, quantifier: &Quantifier) {
        match &quantifier.bounds {
            Bounds::Star => self.0.push_str("*"),
            Bounds::Plus => self.0.push_str("+"),
            Bounds::Optional => self.0.push_str("?"),
            Bounds::Exactly(count) => self.0.push_str(&format!("{{{}}}", count.0)),
            Bounds::AtLeast(min) => self.0.push_str(&format!("{{{},}}", min.0)),
            Bounds::Between(min, max) => self.0.push_str(&format!("{{{},{}}}", min.0, max.0)),
        }
        if !quantifier.greedy {
            self.0.push_str("?");
        }
    }

    fn literal(&mut self, literal: &Literal) {
        match &literal.spelling {
            Spelling::Raw => self.0.push(literal.value),
            Spelling::Identity => {
                self.0.push_str("\\");
                self.0.push(literal.value);
            }
            Spelling::Escape(_, source) => self.0.push_str(source),
        }
    }

    fn class_escape(&mut self, escape: &ClassEscape) {
        if let ClassEscapeKind::Property(property) = escape.kind {
            self.0.push_str(&format!("\\{}{{{}}}", if escape.negated { 'P' } else { 'p' }, property.name()));
        } else {
            self.0.push_str(escape.tag().source());
        }
    }

    fn class(&mut self, class: &Class) {
        self.0.push_str(if class.negated { "[^" } else { "[" });
        let operator = match class.operation {
            SetOperation::Union => "",
            SetOperation::Intersection => "&&",
            SetOperation::Subtraction => "--",
        };
        self.separated(&class.items, operator, Self::class_item);
        self.0.push_str("]");
    }

    fn class_item(&mut self, item: &ClassItem) {
        match item {
            ClassItem::Literal(literal) => self.literal(literal),
            ClassItem::Range(first, last) => {
                self.literal(first);
                self.0.push_str("-");
                self.literal(last);
            }
            ClassItem::Escape(escape) => self.class_escape(escape),
            ClassItem::Nested(class) => self.class(class),
            ClassItem::Strings(strings) => {
                self.0.push_str("\\q{");
                self.separated(strings, "|", |printer, string| string.iter().for_each(|c| printer.literal(c)));
                self.0.push_str("}");
            }
        }
    }
}
