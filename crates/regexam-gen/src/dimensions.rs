//! What a run should try beyond single rules and features: what stands next to what, and which inputs each method gets.
//! Transpilers and fast paths go wrong there. The sweep and `around` fill these, and this file measures that they do.

use regexam_record::{Call, Op, Outcome};
use regexam_syntax::Subject;
use regexam_syntax::ast::{Class, ClassItem, EscapeKind, GroupKind, Literal, Node, SetOperation, Spelling};

const TOKENS: [&str; 19] = [
    "digit",
    "letter",
    "other character",
    "identity escape",
    r"\0",
    "octal escape",
    "hexadecimal escape",
    "control escape",
    "dot",
    "class escape",
    "class",
    "anchor",
    "numbered reference",
    "named reference",
    "capturing group",
    "other group",
    "lookaround",
    "greedy loop",
    "lazy loop",
];
const OPERANDS: [&str; 6] = ["character", "class escape", "strings", "class", "negated class", "set operation"];
const OPERATORS: [&str; 2] = ["&&", "--"];
const PLACES: [&str; 4] = ["first", "second", "third", "later"];
const STRINGS: [&str; 6] = [
    "under 16 units",
    "under 16 two-byte units",
    "16 to 500 units",
    "16 to 500 two-byte units",
    "over 500 units",
    "over 500 two-byte units",
];
/// The widest block that vector code reads at once, and the narrowest.
const BLOCK: usize = 64;
const NARROWEST_BLOCK: usize = 16;

/// One kind of thing of which a run should try every value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// Each kind of token after each.
    TokenPairs,
    /// Each kind of operand at each place of each set operation.
    Operands,
    /// Each method on each kind of string.
    Strings,
    /// A match at each offset of a block, past the first block.
    Offsets,
}

impl Dimension {
    /// All of them.
    pub const ALL: [Self; 4] = [Self::TokenPairs, Self::Operands, Self::Strings, Self::Offsets];

    /// What its values are called. Summaries store this.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TokenPairs => "pairs of tokens side by side",
            Self::Operands => "operands by place",
            Self::Strings => "methods by kind of string",
            Self::Offsets => "offsets of a match in a block",
        }
    }

    /// How many values it has.
    pub fn size(self) -> usize {
        match self {
            Self::TokenPairs => TOKENS.len() * TOKENS.len(),
            Self::Operands => OPERATORS.len() * PLACES.len() * OPERANDS.len(),
            Self::Strings => Op::with_extensions().count() * STRINGS.len(),
            Self::Offsets => BLOCK,
        }
    }

    fn describe(self, value: usize) -> String {
        match self {
            Self::TokenPairs => format!("{} then {}", TOKENS[value / TOKENS.len()], TOKENS[value % TOKENS.len()]),
            Self::Operands => {
                let (operand, place) = (value % OPERANDS.len(), value / OPERANDS.len());
                let (place, operator) = (PLACES[place % PLACES.len()], OPERATORS[place / PLACES.len()]);
                format!("{} {place} in {operator}", OPERANDS[operand])
            }
            Self::Strings => {
                let method = Op::with_extensions().nth(value / STRINGS.len()).map_or("", Op::name);
                format!("{method} on {}", STRINGS[value % STRINGS.len()])
            }
            Self::Offsets => value.to_string(),
        }
    }
}

/// The values of each dimension that some cases have had.
#[derive(Clone, Debug)]
pub struct Reached([Vec<bool>; Dimension::ALL.len()]);

impl Default for Reached {
    fn default() -> Self {
        Self(Dimension::ALL.map(|dimension| vec![false; dimension.size()]))
    }
}

impl Reached {
    fn mark(&mut self, dimension: Dimension, value: usize) {
        self.0[dimension as usize][value] = true;
    }

    /// Notes a pattern that was checked.
    pub fn note_pattern(&mut self, subject: &Subject) {
        if let Ok(parsed) = &subject.parsed {
            self.note_node(&parsed.ast.root);
        }
    }

    fn note_node(&mut self, node: &Node) {
        match node {
            Node::Class(class) => self.note_class(class),
            Node::Sequence(terms) => {
                for pair in terms.windows(2) {
                    if let (Some(left), Some(right)) = (token(&pair[0]), token(&pair[1])) {
                        self.mark(Dimension::TokenPairs, left as usize * TOKENS.len() + right as usize);
                    }
                }
            }
            _ => {}
        }
        node.children().iter().for_each(|child| self.note_node(child));
    }

    fn note_class(&mut self, class: &Class) {
        for (place, item) in class.items.iter().enumerate() {
            if let ClassItem::Nested(nested) = item {
                self.note_class(nested);
            }
            if class.operation != SetOperation::Union {
                let operator = usize::from(class.operation == SetOperation::Subtraction);
                let place = operator * PLACES.len() + place.min(PLACES.len() - 1);
                self.mark(Dimension::Operands, place * OPERANDS.len() + operand(item) as usize);
            }
        }
    }

    /// Notes a call that was checked, and its right answer.
    pub fn note_call(&mut self, call: &Call, expected: &Outcome) {
        let length = usize::from(call.input_length() >= NARROWEST_BLOCK) + usize::from(call.input_length() > 500);
        let is_wide = |text: &[u16]| text.iter().any(|&unit| unit > 0xFF);
        let is_two_byte = call.two_byte || is_wide(&call.input) || call.repeat.iter().any(|it| is_wide(&it.text));
        self.mark(Dimension::Strings, call.op as usize * STRINGS.len() + 2 * length + usize::from(is_two_byte));
        if let Outcome::Match(captures) = expected
            && let Some(whole) = captures[0].filter(|whole| whole.start >= NARROWEST_BLOCK)
        {
            self.mark(Dimension::Offsets, whole.start % BLOCK);
        }
    }

    /// Adds what other cases have had.
    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().flatten().zip(other.0.iter().flatten()).for_each(|(own, other)| *own |= other);
    }

    /// The values that no case has had, in words.
    pub fn missed(&self, dimension: Dimension) -> impl Iterator<Item = String> {
        let values = self.0[dimension as usize].iter().enumerate();
        values.filter(|(_, is_reached)| !**is_reached).map(move |(value, _)| dimension.describe(value))
    }
}

/// In the order of [`TOKENS`].
#[derive(Clone, Copy)]
enum Token {
    Digit,
    Letter,
    OtherCharacter,
    IdentityEscape,
    Nul,
    Octal,
    Hexadecimal,
    Control,
    Dot,
    ClassEscape,
    Class,
    Anchor,
    NumberedReference,
    NamedReference,
    Capture,
    OtherGroup,
    Lookaround,
    GreedyLoop,
    LazyLoop,
}

/// In the order of [`OPERANDS`].
#[derive(Clone, Copy)]
enum Operand {
    Character,
    ClassEscape,
    Strings,
    Class,
    NegatedClass,
    SetOperation,
}

fn token(term: &Node) -> Option<Token> {
    Some(match term {
        Node::Literal(literal) => token_of_a_character(literal),
        Node::Dot => Token::Dot,
        Node::Escape(_) => Token::ClassEscape,
        Node::Class(_) => Token::Class,
        Node::Anchor(_) => Token::Anchor,
        Node::Backref(_) => Token::NumberedReference,
        Node::NamedBackref(_) => Token::NamedReference,
        Node::Group(GroupKind::Capture(_), _) => Token::Capture,
        Node::Group(GroupKind::Look(_), _) => Token::Lookaround,
        // A minifier drops such a group, and only so can a digit follow `\1`.
        Node::Group(GroupKind::Plain, body) => token(body).unwrap_or(Token::OtherGroup),
        Node::Group(..) => Token::OtherGroup,
        Node::Repeat(_, quantifier) if quantifier.greedy => Token::GreedyLoop,
        Node::Repeat(..) => Token::LazyLoop,
        Node::Empty | Node::Sequence(_) | Node::Alternation(_) => return None,
    })
}

fn token_of_a_character(Literal { value, spelling }: &Literal) -> Token {
    use EscapeKind::*;
    match (spelling, u8::try_from(*value)) {
        (Spelling::Raw, Ok(b'0'..=b'9')) => Token::Digit,
        (Spelling::Raw, Ok(b'a'..=b'z' | b'A'..=b'Z')) => Token::Letter,
        (Spelling::Raw, _) => Token::OtherCharacter,
        (Spelling::Identity | Spelling::Escape(LoneBackslash, _), _) => Token::IdentityEscape,
        (Spelling::Escape(Nul, _), _) => Token::Nul,
        (Spelling::Escape(Octal, _), _) => Token::Octal,
        (Spelling::Escape(Hex | Unicode | SurrogatePair | Braced, _), _) => Token::Hexadecimal,
        (Spelling::Escape(Control | ControlLetter | Backspace, _), _) => Token::Control,
    }
}

fn operand(item: &ClassItem) -> Operand {
    match item {
        ClassItem::Literal(_) | ClassItem::Range(..) => Operand::Character,
        ClassItem::Escape(_) => Operand::ClassEscape,
        ClassItem::Strings(_) => Operand::Strings,
        ClassItem::Nested(class) if class.operation != SetOperation::Union => Operand::SetOperation,
        ClassItem::Nested(class) if class.negated => Operand::NegatedClass,
        ClassItem::Nested(_) => Operand::Class,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Config, combinations};

    fn reached(dimension: Dimension, note: impl Fn(&mut Reached)) -> Vec<String> {
        let (none, mut some) = (Reached::default(), Reached::default());
        note(&mut some);
        let missed: Vec<String> = some.missed(dimension).collect();
        none.missed(dimension).filter(|value| !missed.contains(value)).collect()
    }

    #[test]
    fn each_value_is_named_as_what_reached_it() {
        let of =
            |pattern: &'static str| move |it: &mut Reached| it.note_pattern(&Subject::new(pattern.into(), "v".into()));
        assert_eq!(
            reached(Dimension::TokenPairs, of(r"(?<n>p)\k<n>0a*?")),
            ["digit then lazy loop", "named reference then digit", "capturing group then named reference"]
        );
        assert_eq!(
            reached(Dimension::Operands, of(r"[\w--[^b]--\q{}]")),
            ["class escape first in --", "negated class second in --", "strings third in --"]
        );
        let mut call = Call::exec("\u{100}".repeat(20).as_str());
        call.op = Op::Escape;
        let note = |it: &mut Reached| it.note_call(&call, &Outcome::NoMatch);
        assert_eq!(reached(Dimension::Strings, note), ["escape on 16 to 500 two-byte units"]);
    }

    #[test]
    fn the_sweep_has_every_pair_of_tokens_and_every_operand() {
        let mut reached = Reached::default();
        for sample in combinations::due(&Config::default(), 1, 0..combinations::SPREAD) {
            reached.note_pattern(&sample.subject);
        }
        for dimension in [Dimension::TokenPairs, Dimension::Operands] {
            assert_eq!(Vec::from_iter(reached.missed(dimension)), [""; 0]);
        }
    }
}
