//! The production or the early error that makes a pattern invalid.

use regexam_record::{Case, Reason, Section};
use regexam_syntax::ErrorKind::*;
use regexam_syntax::{Error, Flags, Mode};

/// `None` for a limit of ours, which is no fault of the pattern.
pub(super) fn reason(case: &Case, error: Error) -> Option<Reason> {
    let mode = Flags::parse(&case.flags).map_or(Mode::Legacy, Flags::mode);
    let flags = |rule: &str| Reason::new(Section::INITIALIZE, format!("RegExpInitialize throws {rule}."));
    let grammar = |section, rule: &str| Reason::new(section, format!("The grammar has no reading of it: {rule}."));
    let main = |rule: &str| grammar(Section::PATTERNS, rule);
    let in_force = |rule: &str| grammar(if mode == Mode::Legacy { Section::ANNEX_B } else { Section::PATTERNS }, rule);
    let strict = |rule: &str| main(&format!("{rule}. Annex B's leniency does not apply under `u` or `v`"));
    let early = |production: &str, rule: &str| {
        Reason::new(Section::EARLY_ERRORS, format!("An early error of {production} applies: {rule}."))
    };
    let range = if mode == Mode::UnicodeSets { "ClassSetRange" } else { "NonemptyClassRanges" };
    let is_braced = case.pattern.get(error.span.start) == Some(&b'{'.into());
    Some(match error.kind {
        UnknownFlag => flags("for any flag but d, g, i, m, s, u, v and y"),
        RepeatedFlag => flags("if a flag is given twice"),
        BothUnicodeFlags => flags("when ParsePattern is given both `u` and `v`"),
        UnclosedGroup | UnmatchedParenthesis => main("parentheses come in pairs, around a Disjunction"),
        InvalidGroup => {
            main("`(?` goes on with `=`, `!`, `<=`, `<!`, a GroupName, or RegularExpressionModifiers and `:`")
        }
        RepeatedModifier => early("Atom", "no letter may stand twice in a group's RegularExpressionModifiers"),
        EmptyModifiers => early("Atom", "the RegularExpressionModifiers before and after `-` may not both be empty"),
        InvalidGroupName => main(
            "a GroupName is a RegExpIdentifierName between `<` and `>`. Its only escape is a \
             RegExpUnicodeEscapeSequence, which an early error holds to the characters of an identifier",
        ),
        DuplicateGroupName => early(
            "Pattern",
            "MightBothParticipate is true of two groups with one name, unless they lie in different alternatives \
             of one Disjunction",
        ),
        UnknownGroupName => early("AtomEscape", "GroupSpecifiersThatMatch finds no group with this name"),
        UnknownGroupNumber => early("AtomEscape", "the DecimalEscape is above the number of capturing groups"),
        InvalidNamedReference => in_force(
            "under `u` or `v`, or beside a named group, `\\k` is no IdentityEscape. It needs a GroupName, outside a class",
        ),
        NothingToRepeat if is_braced && mode == Mode::Legacy => Reason::new(
            Section::ANNEX_B_ERRORS,
            "An early error of ExtendedAtom applies: a count with no atom is an InvalidBracedQuantifier.",
        ),
        NothingToRepeat => in_force("in a Term, a Quantifier follows an atom"),
        QuantifiedAnchor | QuantifiedLookaround => in_force(
            "a Term gives an Assertion no Quantifier. Annex B's QuantifiableAssertion is only a lookahead, and only \
             without `u` or `v`",
        ),
        CountsOutOfOrder => early("QuantifierPrefix", "the first count is above the second, by their exact values"),
        LoneBracket => strict("`]`, `{` and `}` are each a SyntaxCharacter, so none is a PatternCharacter"),
        TrailingBackslash => main("a backslash must be followed by an AtomEscape or a ClassEscape"),
        InvalidIdentityEscape => strict(match mode {
            Mode::UnicodeSets => {
                "an IdentityEscape is a SyntaxCharacter or `/`, and a class adds ClassSetReservedPunctuator"
            }
            _ => "an IdentityEscape is a SyntaxCharacter or `/`, and a ClassEscape may also be `-`",
        }),
        InvalidControlEscape => strict("in a CharacterEscape, `\\c` takes an AsciiLetter"),
        InvalidHexEscape => strict("a HexEscapeSequence has two hex digits"),
        InvalidUnicodeEscape => {
            strict("a RegExpUnicodeEscapeSequence has four hex digits, or a CodePoint up to 10FFFF in braces")
        }
        OctalEscape => strict("the only CharacterEscape with a digit is `\\0`, and no digit may follow it"),
        InvalidPropertyEscape => main("`\\p` and `\\P` take a UnicodePropertyValueExpression in braces"),
        UnknownProperty => {
            early("UnicodePropertyValueExpression", "a name or a value must be a listed one, spelt exactly as listed")
        }
        StringPropertyNeedsV => early("UnicodePropertyValueExpression", "a property of strings needs flag `v`"),
        NegatedStringProperty => early("CharacterClassEscape", "MayContainStrings is true of what `\\P` negates"),
        NegatedStrings => early("a negated CharacterClass or NestedClass", "MayContainStrings is true of its contents"),
        UnclosedClass => main("a CharacterClass ends with `]`"),
        RangeOutOfOrder => early(range, "the CharacterValue of its first end is above that of its second"),
        ClassInRange if mode == Mode::UnicodeSets => main("each end of a ClassSetRange is a ClassSetCharacter"),
        ClassInRange => early(range, "under `u`, IsCharacterClass must be false of both ends"),
        UnescapedInClass => main("a ClassSetSyntaxCharacter, one of `()[]{}/-\\|`, is no ClassSetCharacter unescaped"),
        ReservedDoublePunctuator => main("no ClassSetCharacter starts at a ClassSetReservedDoublePunctuator"),
        InvalidSetOperation => main(
            "a ClassSetExpression is one ClassUnion, ClassIntersection or ClassSubtraction. Only a union holds \
             ranges, and no `&` may follow `&&`",
        ),
        InvalidStringDisjunction => {
            main("in a ClassStringDisjunction, `\\q{…}`, each character is a ClassSetCharacter")
        }
        kind if kind.is_limit() => return None,
        kind => main(&kind.to_string()),
    })
}
