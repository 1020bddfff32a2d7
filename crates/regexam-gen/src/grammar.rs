//! The grammar, as named, weighted rules.
//!
//! A rule is a template. `%` and a letter is a hole: a [`Symbol`], or one of the leaves in
//! `expand.rs`. `%0` and `%1` repeat the text of the template's first and second hole, and what
//! stands between `«` and `»` is repeated a threshold number of times.

use regexam_syntax::Features;

use regexam_syntax::Feature::{self, *};

/// A nonterminal, by the letter of its hole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symbol {
    /// `%D`
    Disjunction,
    /// `%X`
    Alternative,
    /// `%T`
    Term,
    /// `%A`
    Atom,
    /// `%Z`: an anchor or a lookaround.
    Assertion,
    /// `%Q`
    Repetition,
    /// `%B`
    Bounds,
    /// `%C`
    CharacterClass,
    /// `%I`: what a class holds.
    Contents,
    /// `%J`: one thing in a class.
    Item,
    /// `%O`: an operand of a set operation.
    Operand,
    /// `%E`
    SetEscape,
    /// `%W`: a string in `\q{…}`.
    ClassString,
    /// `%Y`: alternatives that can both match at one place.
    Ambiguity,
    /// `%R`
    Reference,
    /// A whole pattern in a shape that optimizers look for.
    Shape,
    /// A whole pattern with some size past a threshold.
    Size,
    /// What is put in place of a node of a seed.
    Mutation,
    /// How a character is written. `spelling.rs` does the writing.
    Spelling,
}

impl Symbol {
    pub const COUNT: usize = Self::Spelling as usize + 1;

    pub const fn from_letter(letter: u8) -> Option<Self> {
        Some(match letter {
            b'D' => Self::Disjunction,
            b'X' => Self::Alternative,
            b'T' => Self::Term,
            b'A' => Self::Atom,
            b'Z' => Self::Assertion,
            b'Q' => Self::Repetition,
            b'B' => Self::Bounds,
            b'C' => Self::CharacterClass,
            b'I' => Self::Contents,
            b'J' => Self::Item,
            b'O' => Self::Operand,
            b'E' => Self::SetEscape,
            b'W' => Self::ClassString,
            b'R' => Self::Reference,
            b'Y' => Self::Ambiguity,
            _ => return None,
        })
    }
}

pub(crate) struct Rule {
    pub symbol: Symbol,
    pub name: &'static str,
    pub weight: u8,
    pub template: &'static str,
    /// The rule is used only in swarms that want all of these features.
    pub needs: Features,
    /// Whether it makes the pattern grow, and so is used only while there is fuel.
    pub grows: bool,
}

macro_rules! rules {
    ($($symbol:ident: $($name:literal $weight:literal $template:literal $($needs:ident)* $(+ $grows:ident)?,)+;)+) => {
        &[$($(Rule {
            symbol: Symbol::$symbol,
            name: $name,
            weight: $weight,
            template: $template,
            needs: Features::implied_by(&[$(Feature::$needs),*]),
            grows: !stringify!($($grows)?).is_empty(),
        },)+)+]
    };
}

/// The first rule of each symbol is its plainest, and the one used if no other is wanted.
pub(crate) static RULES: &[Rule] = rules! {
    Disjunction:
        "one-alternative" 20 "%X",
        "alternation" 10 "%X|%D" Alternation + grows,
        "words" 3 "%w|%w|%w" Alternation,
        "empty-first-alternative" 2 "|%X" Alternation,
        "empty-last-alternative" 2 "%X|" Alternation,
        "empty" 1 "",
    ;
    Alternative:
        "one-term" 8 "%T",
        "sequence" 12 "%T%X" + grows,
        "three-terms" 3 "%T%T%T" + grows,
    ;
    Term:
        "atom" 20 "%A",
        "quantified" 18 "%A%Q" Quantifier,
        "assertion" 4 "%Z" Anchor,
        "lookaround-term" 6 "%Z" Lookaround + grows,
        "quantified-lookahead" 1 "(?=%D)%Q" QuantifiedLookahead + grows,
        "quantified-negative-lookahead" 1 "(?!%D)%Q" QuantifiedLookahead NegativeLookaround + grows,
        "annex-b-oddity" 2 "%o" AnnexB,
    ;
    Atom:
        "character" 20 "%L",
        "earlier-atom" 12 "%e",
        "ambiguous-choice" 5 "%Y" Alternation,
        "dot" 6 "." Dot,
        "class-escape" 7 "%E" ClassEscape,
        "class" 10 "%C" Class,
        "backreference" 10 "%R" Backreference,
        "group" 16 "(?:%D)" + grows,
        "capture" 28 "%(%D)" Capture + grows,
        "captured-character" 5 "%(%L)" Capture,
        "named-character" 4 "%(?<%N>%L)" NamedGroup,
        "empty-capture" 1 "%()" Capture,
        "named-group" 12 "%(?<%N>%D)" NamedGroup + grows,
        "duplicate-name" 8 "(?:%(?<%N>%X)|%(?<%0>%X))" DuplicateName + grows,
        "nested-duplicate-name" 2 "(?:%(?<%N>%T)|%T(?:%(?<%0>%T)|%(?<%0>%T)))" DuplicateName + grows,
        "modifiers" 16 "(?%M:%D)" Modifiers + grows,
    ;
    Assertion:
        "start" 5 "^" StartAnchor,
        "end" 5 "$" EndAnchor,
        "word-boundary" 3 "\\b" WordBoundary,
        "not-word-boundary" 3 "\\B" WordBoundary,
        "lookahead" 8 "(?=%D)" Lookahead + grows,
        "negative-lookahead" 5 "(?!%D)" Lookahead NegativeLookaround + grows,
        "lookbehind" 10 "(?<=%D)" Lookbehind + grows,
        "negative-lookbehind" 5 "(?<!%D)" Lookbehind NegativeLookaround + grows,
    ;
    Repetition:
        "greedy" 3 "%B",
        "lazy" 2 "%B?" Lazy,
    ;
    Bounds:
        "star" 12 "*",
        "plus" 9 "+",
        "optional" 9 "?",
        "exactly" 7 "{%n}" Count,
        "at-least" 3 "{%n,}" Count,
        "between" 7 "{%n,%+}" Count,
        "leading-zeros" 1 "{0%n}" Count,
        "large-count" 10 "{%k}" LargeCount,
        "large-minimum" 2 "{%k,}" LargeCount,
        "large-bounds" 4 "{%k,%+}" LargeCount,
        "large-maximum" 6 "{%n,%k}" LargeCount,
        "huge-count" 3 "{%h}" HugeCount,
        "huge-minimum" 2 "{%h,}" HugeCount,
        "huge-maximum" 5 "{%n,%h}" HugeCount,
        "huge-bounds" 2 "{%h,%h}" HugeCount,
    ;
    CharacterClass:
        "plain-class" 12 "[%I]",
        "negated-class" 7 "[^%I]" NegatedClass,
        "empty-class" 1 "[]" EmptyClass,
        "full-class" 1 "[^]" EmptyClass NegatedClass,
    ;
    Contents:
        "one-item" 10 "%J",
        "two-items" 8 "%J%J",
        "three-items" 2 "%J%J%J",
        "intersection" 8 "%O&&%O" Intersection,
        "long-intersection" 1 "%O&&%O&&%O" Intersection,
        "subtraction" 8 "%O--%O" Subtraction,
        "long-subtraction" 1 "%O--%O--%O" Subtraction,
        "leading-dash" 1 "-%J" Punctuation,
        "trailing-dash" 1 "%J-" Punctuation,
        "range-from-a-class" 1 "%E-%l" AnnexB ClassEscape,
        "range-to-a-class" 1 "%l-%E" AnnexB ClassEscape,
    ;
    Item:
        "operand" 12 "%O",
        "range" 7 "%r" Range,
        "annex-b-oddity-in-class" 1 "%o" AnnexB,
    ;
    Operand:
        "class-character" 12 "%l",
        "escape-in-class" 8 "%E" ClassEscape,
        "nested-class" 8 "%C" NestedClass + grows,
        "nested-range" 3 "[%r]" NestedClass Range,
        "one-string" 3 "\\q{%W}" ClassStrings,
        "two-strings" 3 "\\q{%W|%W}" ClassStrings,
        "string-and-its-prefix" 2 "\\q{%W|%0%l}" ClassStrings,
        "string-and-its-suffix" 1 "\\q{%W|%l%0|%W}" ClassStrings,
    ;
    SetEscape:
        "word" 4 "\\w" WordEscape,
        "not-word" 4 "\\W" WordEscape NegatedEscape,
        "digit" 2 "\\d" DigitEscape,
        "not-digit" 2 "\\D" DigitEscape NegatedEscape,
        "space" 3 "\\s" SpaceEscape,
        "not-space" 3 "\\S" SpaceEscape NegatedEscape,
        "property" 14 "\\p{%p}" Property,
        "negated-property" 10 "\\P{%p}" Property NegatedEscape,
        "property-of-strings" 3 "\\p{%s}" StringProperty,
    ;
    ClassString:
        "two-character-string" 6 "%l%l",
        "one-character-string" 4 "%l",
        "three-character-string" 1 "%l%l%l",
        "empty-string" 2 "" EmptyClassString,
    ;
    Ambiguity:
        "word-or-longer" 2 "(?:%L|%0%w)",
        "longer-or-word" 2 "(?:%L%w|%0)",
        "word-or-its-suffix" 1 "(?:%L%L|%1)",
    ;
    Reference:
        "numbered-reference" 2 "%#",
        "named-reference" 3 "%@" NamedBackreference,
    ;
    Shape:
        "bare-literal" 2 "%L%L%L",
        "leading-dot-star" 3 ".*%X" Dot Quantifier,
        "trailing-dot-star" 2 "%X.*" Dot Quantifier,
        "enclosing-dot-stars" 4 "%<.*%X.*%>" Dot Quantifier,
        "anchored" 3 "%<%X%>" Anchor,
        "anchored-alternatives" 2 "%<%X%>|%<%X%>" Anchor Alternation,
        "literal-alternatives" 3 "%T(?:%w|%w|%w)%>" Alternation,
        "common-prefix" 3 "(?:%T%T|%0%T|%0)%T" Alternation,
        "common-suffix" 2 "%T(?:%T%T|%T%1)" Alternation,
        "same-atom-twice" 6 "%A%Q%0%Q%T" Quantifier,
        "same-atom-then-loop" 2 "%A%0%Q" Quantifier,
        "loop-then-its-atom" 2 "%A%Q%0" Quantifier,
        "nested-loops" 4 "(?:%A%Q)%Q%T" NestedQuantifier,
    ;
    Size:
        "long-literal" 6 "«%L»",
        "long-sequence" 3 "«%A»%T",
        "long-literal-in-lookbehind" 3 "(?<=«%L»)%T" Lookbehind,
        "long-literal-in-lookahead" 1 "(?=«%L»)%T" Lookahead,
        "long-backreference" 2 "%(«%L»)%R" Backreference,
        "many-alternatives" 6 "%<(?:«%w|»%X)%>" ManyAlternatives,
        "many-groups" 6 "«%(%L)»%T" ManyGroups,
        "many-groups-then-reference" 5 "«%(%L)»%R" ManyGroups Backreference,
        "many-optional-groups" 2 "(?:«%(%L)|»%T)%Q" ManyGroups Alternation Quantifier,
        "many-named-groups" 1 "«%(?<%N>%L)»%T" ManyGroups NamedGroup,
        "many-lookarounds" 1 "«(?=%A)»%T" Lookahead,
        "deep-groups" 2 "«(?:»%X«)»" DeepNesting,
        "deep-captures" 2 "«%(»%X«)»" DeepNesting Capture,
        "deep-counts" 2 "«(?:»%w«){%c}»|%T" DeepNesting Count Alternation,
        "deep-classes" 1 "«[»%J«]»" DeepNesting NestedClass,
        "large-class" 4 "[«%x»]%Q" LargeClass Quantifier,
        "long-class-string" 1 "[\\q{«%l»|%W}]" ClassStrings,
        "threshold-count" 8 "%<%A{%k}%>" LargeCount,
        "threshold-maximum" 4 "%<%A{%n,%k}%>" LargeCount,
        "unreachable-maximum" 6 "%A{%n,%h}%T" HugeCount,
    ;
    Mutation:
        "keep" 3 "%H",
        "replace" 4 "%T",
        "insert-before" 2 "%T%H",
        "insert-after" 2 "%H%T",
        "delete" 1 "",
        "double" 1 "%H%H",
        "quantify" 4 "(?:%H)%Q" Quantifier,
        "add-alternative" 2 "(?:%T|%H)" Alternation,
        "wrap-in-capture" 2 "%(%H)" Capture,
        "wrap-in-lookahead" 1 "(?=%H)" Lookahead,
        "wrap-in-lookbehind" 1 "(?<=%H)" Lookbehind,
        "wrap-in-modifiers" 1 "(?%M:%H)" Modifiers,
    ;
    Spelling:
        "raw" 16 "",
        "identity-escape" 5 "\\" IdentityEscape,
        "control-escape" 12 "n" ControlEscape,
        "control-letter" 10 "c" ControlLetter,
        "nul-escape" 16 "0" NulEscape,
        "octal-escape" 5 "o" OctalEscape,
        "hex-escape" 4 "x" HexEscape,
        "unicode-escape" 5 "u" UnicodeEscape,
        "braced-escape" 4 "{" BracedEscape,
        "backspace-escape" 16 "b" BackspaceEscape,
    ;
};

/// The features that a swarm switches on and off one by one.
pub(crate) const SWITCHED: &[Feature] = &[
    Backreference,
    NamedBackreference,
    Capture,
    NamedGroup,
    DuplicateName,
    ExoticName,
    Modifiers,
    Alternation,
    Lookahead,
    Lookbehind,
    NegativeLookaround,
    Quantifier,
    Lazy,
    Count,
    LargeCount,
    HugeCount,
    Anchor,
    WordBoundary,
    Dot,
    Class,
    NegatedClass,
    Range,
    NestedClass,
    Intersection,
    Subtraction,
    ClassStrings,
    ClassEscape,
    Property,
    StringProperty,
    Escape,
    AnnexB,
    Method,
];

/// How often each grammar rule was used.
#[derive(Clone, Debug)]
pub struct GrammarCounts(Vec<u64>);

impl Default for GrammarCounts {
    fn default() -> Self {
        Self(vec![0; RULES.len()])
    }
}

impl GrammarCounts {
    pub(crate) fn count(&mut self, rule: usize) {
        self.0[rule] += 1;
    }

    /// Each rule's name and count. The rules that mutate seeds are listed only if `with_seeds`.
    pub fn iter(&self, with_seeds: bool) -> impl Iterator<Item = (&'static str, u64)> {
        let counted = RULES.iter().zip(&self.0).filter(move |(rule, _)| with_seeds || rule.symbol != Symbol::Mutation);
        counted.map(|(rule, &count)| (rule.name, count))
    }
}

impl std::ops::AddAssign<&Self> for GrammarCounts {
    fn add_assign(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(mine, theirs)| *mine += theirs);
    }
}
