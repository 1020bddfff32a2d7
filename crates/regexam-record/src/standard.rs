//! The sections of ECMA-262 that a fault can violate, and the reasons that cite them.

/// One reason for the standard's answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    /// Plain text, with pieces of patterns between backticks and invisible characters escaped.
    pub sentence: String,
    /// The section at stake. `None` if the reason is true but the fault may well lie elsewhere.
    pub section: Option<Section>,
}

impl Reason {
    /// A reason that cites `section`.
    pub fn new(section: Section, sentence: impl Into<String>) -> Self {
        Self { sentence: sentence.into(), section: Some(section) }
    }

    /// A reason that cites no section.
    pub fn aside(sentence: impl Into<String>) -> Self {
        Self { sentence: sentence.into(), section: None }
    }
}

/// A section of the standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Section {
    /// Its heading.
    pub name: &'static str,
    /// Its id on <https://tc39.es/ecma262/>.
    pub anchor: &'static str,
}

#[expect(missing_docs, reason = "the headings are the documentation")]
impl Section {
    pub const fn new(name: &'static str, anchor: &'static str) -> Self {
        Self { name, anchor }
    }

    pub const PATTERNS: Self = Self::new("Patterns", "sec-patterns");
    pub const EARLY_ERRORS: Self = Self::new("Patterns: Early Errors", "sec-patterns-static-semantics-early-errors");
    pub const ANNEX_B: Self = Self::new("Annex B: Regular Expressions Patterns", "sec-regular-expressions-patterns");
    pub const ANNEX_B_ERRORS: Self =
        Self::new("Annex B: Early Errors", "sec-patterns-static-semantics-early-errors-annexb");
    pub const INITIALIZE: Self = Self::new("RegExpInitialize", "sec-regexpinitialize");
    pub const BOTH_PARTICIPATE: Self = Self::new("MightBothParticipate", "sec-mightbothparticipate");
    pub const MAY_CONTAIN_STRINGS: Self = Self::new("MayContainStrings", "sec-static-semantics-maycontainstrings");
    pub const CHARACTER_VALUE: Self = Self::new("CharacterValue", "sec-patterns-static-semantics-character-value");
    pub const REPEAT: Self = Self::new("RepeatMatcher", "sec-runtime-semantics-repeatmatcher-abstract-operation");
    pub const ALTERNATIVES: Self = Self::new("MatchTwoAlternatives", "sec-matchtwoalternatives");
    pub const SEQUENCE: Self = Self::new("MatchSequence", "sec-matchsequence");
    pub const ASSERTION: Self = Self::new("CompileAssertion", "sec-compileassertion");
    pub const ATOM: Self = Self::new("CompileAtom", "sec-compileatom");
    pub const SET_MATCHER: Self =
        Self::new("CharacterSetMatcher", "sec-runtime-semantics-charactersetmatcher-abstract-operation");
    pub const BACKREFERENCE: Self = Self::new("BackreferenceMatcher", "sec-backreference-matcher");
    pub const CANONICALIZE: Self = Self::new("Canonicalize", "sec-runtime-semantics-canonicalize-ch");
    pub const MODIFIERS: Self = Self::new("UpdateModifiers", "sec-updatemodifiers");
    pub const CHAR_SET: Self = Self::new("CompileToCharSet", "sec-compiletocharset");
    pub const WORD_CHARACTERS: Self = Self::new("WordCharacters", "sec-wordcharacters");
    pub const SET_FOLDING: Self = Self::new("MaybeSimpleCaseFolding", "sec-maybesimplecasefolding");
    pub const REPLACE: Self =
        Self::new("RegExp.prototype [ %Symbol.replace% ]", "sec-regexp.prototype-%symbol.replace%");
    pub const SPLIT: Self = Self::new("RegExp.prototype [ %Symbol.split% ]", "sec-regexp.prototype-%symbol.split%");
    pub const EXEC: Self = Self::new("RegExpBuiltinExec", "sec-regexpbuiltinexec");
    pub const LITERAL: Self = Self::new("Regular Expression Literals", "sec-literals-regular-expression-literals");
    pub const LITERAL_ERRORS: Self =
        Self::new("IsValidRegularExpressionLiteral", "sec-isvalidregularexpressionliteral");
    pub const LITERAL_VALUE: Self = Self::new(
        "Regular Expression Literals: Evaluation",
        "sec-regular-expression-literals-runtime-semantics-evaluation",
    );
    pub const SOURCE: Self = Self::new("EscapeRegExpPattern", "sec-escaperegexppattern");
    pub const ESCAPE: Self = Self::new("RegExp.escape", "sec-regexp.escape");
    pub const REPLACE_ALL: Self = Self::new("String.prototype.replaceAll", "sec-string.prototype.replaceall");
    pub const INDICES: Self = Self::new("MakeMatchIndicesIndexPairArray", "sec-makematchindicesindexpairarray");
}
