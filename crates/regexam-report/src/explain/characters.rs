//! Why a character passes or fails a test: the members of the set, and the canonical values.
//!
//! A test decides a case if turning its verdict on one character around gives the engine's answer.

use regexam_record::{Call, Outcome, Reason, Section};
use regexam_semantics::Reference;
use regexam_syntax::ast::{
    Anchor, Class, ClassItem, Direction, GroupKind, Literal, Look, Node, Pattern, SetOperation, Spelling,
};
use regexam_syntax::hir::{self, Regex};
use regexam_syntax::text::code_points;
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};
use regexam_syntax::{CharRange, CharSet, Flag, Flags, Mode, Parsed, Text};

use super::reasons::code;
use crate::words::{abridged, listed};

/// The largest regex that is lowered again for each experiment.
const MOST_NODES: usize = 50_000;
/// The most atoms and input characters that are looked at, and the steps for each pair of them.
const MOST_ATOMS: usize = 12;
const MOST_CHARS: usize = 8;
const BUDGET: u32 = 100_000;
/// The most reasons, and members of a set, that are shown.
const REASONS_SHOWN: usize = 3;
const MEMBERS_SHOWN: usize = 8;

/// A node without children, and the flags in force there.
struct Atom<'p> {
    node: &'p Node,
    flags: Flags,
}

/// What an atom matches.
#[derive(Default)]
struct Members {
    chars: CharSet,
    /// Those of any length but one, the longest first.
    strings: Vec<Vec<u32>>,
}

/// The reasons behind the tests that decide `call`, against `got` if that is wrong.
pub(super) fn reasons(parsed: &Parsed, call: &Call, got: Option<&Outcome>) -> Vec<Reason> {
    let (pattern, mut reference) = (&parsed.ast, Reference::with_budget(BUDGET));
    let right = reference.answer(&parsed.regex, call).outcome;
    if right.word().is_some() || parsed.regex.nodes().len() > MOST_NODES {
        return Vec::new();
    }
    let got = got.filter(|&got| *got != right);
    let chars = distinct_chars(&call.input, pattern.flags);
    let has = |wanted: fn(&Node) -> bool| pattern.root.descendants().any(wanted);
    // With choices in the pattern, a backtracking fault can look like a wrong character test, so cite no section.
    let is_straight =
        !has(|node| matches!(node, Node::Repeat(..) | Node::Alternation(_) | Node::Backref(_) | Node::NamedBackref(_)));
    let has_modifiers = has(|node| matches!(node, Node::Group(GroupKind::Modifiers(_), _)));
    let mut reasons = Vec::new();
    for atom in atoms(pattern) {
        let members = Members::of(atom.node, atom.flags);
        let mut decides = |c: u32| {
            let Ok(regex) = Regex::lower(&atom.turned_around(pattern, c, members.chars.contains(c))) else {
                return false;
            };
            let outcome = reference.answer(&regex, call).outcome;
            outcome.word().is_none() && got.map_or(outcome != right, |got| outcome == *got)
        };
        let mut found: Vec<Reason> = atom.strings(&members, &call.input).into_iter().collect();
        for &c in &chars {
            found.extend(match atom.node {
                Node::Anchor(Anchor::WordBoundary | Anchor::NotWordBoundary) => atom.word_character(c),
                Node::Backref(_) | Node::NamedBackref(_) => atom.backreference(c, &chars),
                _ if atom.is_notable(c) && decides(c) => Some(atom.test(c, &members, has_modifiers)),
                _ => None,
            });
        }
        for mut reason in found {
            if !is_straight {
                reason.section = None;
            }
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
    }
    reasons.truncate(REASONS_SHOWN);
    reasons
}

fn distinct_chars(input: &[u16], flags: Flags) -> Vec<u32> {
    let mut seen = std::collections::BTreeSet::new();
    flags.mode().characters(input).into_iter().filter(|&c| seen.insert(c)).take(MOST_CHARS).collect()
}

fn atoms(pattern: &Pattern) -> Vec<Atom<'_>> {
    let leaves = pattern.places().filter(|place| place.node.children().is_empty());
    leaves.take(MOST_ATOMS).map(|place| Atom { node: place.node, flags: place.flags }).collect()
}

impl Members {
    /// Empty if `node` is no character test.
    fn of(node: &Node, flags: Flags) -> Self {
        let mut members = Self::default();
        if !node.is_character_test() {
            return members;
        }
        let alone = Pattern { root: node.clone(), flags, group_count: 0, names: Vec::new(), uses_annex_b: false };
        let Ok(regex) = Regex::lower(&alone) else { return members };
        let chars = |id| match &regex[id] {
            hir::Node::Char(test) => Some(test.to_set()),
            _ => None,
        };
        for alternative in regex.alternatives(regex.root()) {
            match chars(alternative) {
                Some(chars) => members.chars = chars,
                None => {
                    let string = regex.terms(alternative).filter_map(|term| chars(term)?.chars().next());
                    members.strings.push(string.map(|c| CaseFolding::of(flags).canonicalize(c)).collect());
                }
            }
        }
        if !flags.mode().is_unicode() {
            members.chars = members.chars.intersection(&CharSet::from_iter([0..=0xFFFF]));
        }
        members
    }
}

impl Atom<'_> {
    fn source(&self) -> String {
        code(&self.node.to_text())
    }

    /// `pattern`, with this atom's verdict on `c` turned around.
    fn turned_around(&self, pattern: &Pattern, c: u32, accepted: bool) -> Pattern {
        let c = Node::Literal(Literal::raw(c)).with_flag(Flag::IgnoreCase, false);
        let not = GroupKind::Look(Look { direction: Direction::Forward, negated: true });
        let turned = if accepted {
            Node::Sequence(vec![c.in_group(not), self.node.clone()])
        } else {
            Node::Alternation(vec![self.node.clone(), c])
        };
        pattern.replacing(self.node, &turned)
    }

    /// Whether its verdict on `c` needs explaining. That `a` accepts "a" does not.
    fn is_notable(&self, c: u32) -> bool {
        match self.node {
            Node::Literal(Literal { spelling: Spelling::Escape(..), .. }) | Node::Escape(_) | Node::Class(_) => true,
            Node::Literal(literal) => relatives(c).any(|relative| relative == literal.value),
            Node::Dot => LINE_TERMINATORS.contains(&c),
            _ => false,
        }
    }

    fn test(&self, c: u32, members: &Members, has_modifiers: bool) -> Reason {
        let folding = CaseFolding::of(self.flags);
        let verdict = if members.chars.contains(c) { "accepts" } else { "rejects" };
        let mut sentence = format!("{} {verdict} {}.", self.source(), named(c));
        let mut section = match self.node {
            Node::Literal(_) => Section::CHARACTER_VALUE,
            Node::Dot => Section::ATOM,
            _ => Section::CHAR_SET,
        };
        let has_case = relatives(c).next().is_some();
        if folding != CaseFolding::Exact && has_case {
            section = Section::CANONICALIZE;
            sentence += &format!(" Canonicalize takes it to {}", canonical(c, folding));
            if self.folds_operands() {
                section = Section::SET_FOLDING;
                sentence += ". Under `iv` each operand is folded before it is negated or combined";
            } else if let Some(member) = self.member_like(c) {
                let role = if matches!(self.node, Node::Literal(_)) { "the pattern's" } else { "the member" };
                sentence += &format!(", and {role} {} to {}", named(member), canonical(member, folding));
            }
            sentence += ".";
            let names_words = self.node.to_text().to_string().to_lowercase().contains("\\w");
            if names_words && relatives(c).chain([c]).any(is_word_only_when_folded) {
                section = Section::WORD_CHARACTERS;
                sentence += " WordCharacters has U+017F and U+212A just when `i` comes with `u` or `v`.";
            }
        }
        if has_modifiers && has_case {
            section = Section::MODIFIERS;
            sentence += if folding == CaseFolding::Exact { " Here flag `i` is off." } else { " Here flag `i` is on." };
        }
        let lead = match self.node {
            Node::Literal(_) if section != Section::CHARACTER_VALUE => return Reason::new(section, sentence),
            _ if members.chars.ranges().is_empty() => {
                return Reason::new(section, sentence + " It matches no single character.");
            }
            _ if folding != CaseFolding::Exact => "With case ignored, it matches",
            Node::Literal(_) => "It stands for",
            _ => "Its members are",
        };
        Reason::new(section, format!("{sentence} {lead} {}.", set_in_words(&members.chars)))
    }

    /// Whether it matters that `v` folds case before each set operation.
    fn folds_operands(&self) -> bool {
        let computes = |class: &Class| {
            let is_computed = |item: &ClassItem| match item {
                ClassItem::Escape(escape) => escape.negated,
                other => matches!(other, ClassItem::Nested(_)),
            };
            class.negated || class.operation != SetOperation::Union || class.items.iter().any(is_computed)
        };
        self.flags.mode() == Mode::UnicodeSets
            && match self.node {
                Node::Class(class) => computes(class),
                node => matches!(node, Node::Escape(escape) if escape.negated),
            }
    }

    /// A member of the set as written that is a case variant of `c`, unless `c` is a member itself.
    fn member_like(&self, c: u32) -> Option<u32> {
        let mut positive = self.node.clone();
        if let Node::Class(class) = &mut positive {
            class.negated = false;
        }
        let folding = CaseFolding::of(self.flags);
        let written = Members::of(&positive, self.flags.with(Flag::IgnoreCase, false)).chars;
        let matched = Members::of(&positive, self.flags).chars;
        // The flags change what `\W` holds, so a member must be in both.
        let mut alike = [folding.canonicalize(c)].into_iter().chain(folding.partners(c)).chain(relatives(c));
        alike.find(|&member| !written.contains(c) && written.contains(member) && matched.contains(member))
    }

    fn strings(&self, members: &Members, input: &[u16]) -> Option<Reason> {
        if members.strings.is_empty() {
            return None;
        }
        // List the strings that occur in the input first, since a property can have thousands.
        let occurs = |string: &&Vec<u32>| {
            let string = Text::from_iter(string.iter().copied());
            string.is_empty() || input.windows(string.len()).take(1000).any(|part| part == &string[..])
        };
        let (mut strings, absent): (Vec<_>, Vec<_>) = members.strings.iter().partition(occurs);
        strings.extend(absent);
        let shown = listed(strings.iter().map(|string| abridged(&quoted(string))), MEMBERS_SHOWN / 2, ", ");
        let order = "It tries longer strings first, then single characters, then the empty string, if it has them";
        Some(Reason::new(Section::ATOM, format!("{} holds the strings {shown}. {order}.", self.source())))
    }

    fn word_character(&self, c: u32) -> Option<Reason> {
        if !is_word_only_when_folded(c) {
            return None;
        }
        let verdict = if is_word_char(c, CaseFolding::of(self.flags)) { "a" } else { "no" };
        let rule = "WordCharacters has it just when `i` comes with `u` or `v`";
        let sentence = format!("For {}, {} is {verdict} word character: {rule}.", self.source(), named(c));
        Some(Reason::new(Section::WORD_CHARACTERS, sentence))
    }

    /// How it compares `c` with a later character of the input that looks like it.
    fn backreference(&self, c: u32, chars: &[u32]) -> Option<Reason> {
        let folding = CaseFolding::of(self.flags);
        if folding == CaseFolding::Exact {
            return None;
        }
        let other =
            *chars.iter().skip_while(|&&other| other != c).find(|&&other| relatives(c).any(|it| it == other))?;
        let [c, other] = [c, other].map(|c| format!("{} to {}", named(c), canonical(c, folding)));
        let sentence = format!("{} compares canonical values. Canonicalize takes {c}, and {other}.", self.source());
        Some(Reason::new(Section::BACKREFERENCE, sentence))
    }
}

fn is_word_only_when_folded(c: u32) -> bool {
    is_word_char(c, CaseFolding::Simple) && !is_word_char(c, CaseFolding::Exact)
}

/// The other characters that some mapping of case relates `c` to, whether the standard uses it or not.
fn relatives(c: u32) -> impl Iterator<Item = u32> {
    let mapped = char::from_u32(c).into_iter().flat_map(|c| c.to_uppercase().take(1).chain(c.to_lowercase().take(1)));
    let partners = CaseFolding::Simple.partners(c).chain(CaseFolding::Uppercase.partners(c));
    partners.chain(mapped.map(u32::from)).filter(move |&other| other != c)
}

/// The canonical value of `c`, and the branch of Canonicalize that gives it.
fn canonical(c: u32, folding: CaseFolding) -> String {
    let value = folding.canonicalize(c);
    let upper: String = char::from_u32(c).into_iter().flat_map(char::to_uppercase).collect();
    match folding {
        CaseFolding::Simple if value != c => format!("{}, its simple case folding", named(value)),
        CaseFolding::Simple => "itself, since it has no simple case folding".into(),
        _ if value != c => format!("{}, its uppercase", named(value)),
        _ if upper.encode_utf16().count() > 1 => "itself, since its uppercase is longer than one unit".into(),
        _ if upper.is_ascii() && c > 0x7F => "itself, since its uppercase is ASCII and it is not".into(),
        _ => "itself, since it is its own uppercase".into(),
    }
}

fn named(c: u32) -> String {
    let text = Text::from_iter([c]);
    if text.is_visible() && !text.has(b'`') { format!("{} (U+{c:04X})", text.quoted()) } else { format!("U+{c:04X}") }
}

/// A string in quotes, or as its code points if two lone surrogates in it would look like one character.
fn quoted(string: &[u32]) -> String {
    let text = Text::from_iter(string.iter().copied());
    if code_points(&text).count() == string.len() {
        return text.quoted();
    }
    string.iter().map(|c| format!("U+{c:04X}")).collect::<Vec<_>>().join(" then ")
}

fn set_in_words(set: &CharSet) -> String {
    let end = |c: u32| match char::from_u32(c) {
        Some(ascii) if ascii.is_ascii_graphic() && ascii != '`' => Text::from_iter([c]).quoted(),
        _ => format!("U+{c:04X}"),
    };
    let range = |&CharRange { first, last }| {
        if first == last { end(first) } else { format!("{} to {}", end(first), end(last)) }
    };
    let unit = ["", " range", " ranges"][set.ranges().len().saturating_sub(MEMBERS_SHOWN).min(2)];
    listed(set.ranges().iter().map(range), MEMBERS_SHOWN, ", ") + unit
}
