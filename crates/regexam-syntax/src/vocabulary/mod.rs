//! The vocabulary of constructs: what each is called, how it is written, and what it counts as.
//!
//! A [`Tag`] names one construct. The scanner, the printer and the editor take its text from the table below, and
//! titles take its phrase. A [`Feature`] is coarser: it stands for a few tags, or for a way to combine them.
//!
//! Users' files store the names in both tables, so a name must keep its meaning. Ids also depend on the order of the
//! tags: add one anywhere, but move none.

mod extract;
mod feature;
mod sort;
mod tag;

use enumset::{enum_set, enum_set_union};

pub use extract::LARGE;
use feature::features;
pub use feature::{Features, UnknownName};
pub use sort::Specimen;
pub use tag::Tags;
use tag::tags;

// A row is a tag, `= "its text"` if that is fixed, and its phrase unless that is just the text.
tags! {
    /// The ways to spell a character that can express many values.
    NOTATIONS:
        Raw "character", Identity "identity escape", ControlEscape "control escape", ControlLetter r"`\c` escape",
        Octal "octal escape", Hex r"`\xHH`", Unicode r"`\uHHHH`", EscapedPair "escaped surrogate pair",
        Braced r"`\u{…}`";
    /// The spellings of one character only, and the malformed ones.
    ODD_SPELLINGS:
        Backspace = r"\b", BadBraced r"malformed `\u{…}`", LoneC r"unfinished `\c`", LoneK r"unfinished `\k`",
        LoneP r"unfinished `\p`", LoneQ r"unfinished `\q`", LoneU r"unfinished `\u`", LoneX r"unfinished `\x`",
        LoneBackslash "backslash at the end";

    /// The sorts of ASCII character, but for punctuation.
    ASCII_SORTS:
        Lower "letter", Upper "capital letter", KOrS "letter k or s", Digit "digit", Space "space",
        Newline "line break", Control "control character";
    /// The sorts of character past ASCII, but for those with unusual case folding.
    WIDE_SORTS:
        WideNewline "U+2028 or U+2029", WideSpace "non-ASCII space", Latin1 "Latin-1 character",
        Bmp "character past Latin-1", Lead "lead surrogate", Trail "trail surrogate", Astral "astral character",
        CasedLatin1 "Latin-1 letter", CasedBmp "letter past Latin-1", CasedAstral "astral letter";
    /// The sorts with unusual case folding, each of which meets a particular step of the standard's Canonicalize.
    ODD_CASES:
        ManyCases "letter with three cases", UpperIsAscii "letter whose uppercase is ASCII",
        LowerIsAscii "letter whose lowercase is ASCII", LongUpper "letter whose uppercase is several letters",
        FoldsUnderU "letter that only u and v fold";
    /// Each ASCII punctuation mark is a sort of its own.
    PUNCTUATION:
        Bang = "!", Quote = "\"", Hash = "#", Dollar = "$", Percent = "%", Ampersand = "&", Apostrophe = "'",
        LeftParen = "(", RightParen = ")", Asterisk = "*", PlusSign = "+", Comma = ",", Dash = "-", Period = ".",
        Slash = "/", Colon = ":", Semicolon = ";", Less = "<", Equals = "=", Greater = ">", Question = "?", At = "@",
        LeftBracket = "[", Backslash = "\\", RightBracket = "]", Caret = "^", Underscore = "_",
        Backtick = "`" "backtick", LeftBrace = "{", Pipe = "|", RightBrace = "}", Tilde = "~";

    /// The built-in sets of single characters.
    SETS:
        Dot = "." "dot", DigitSet = r"\d", SpaceSet = r"\s", WordSet = r"\w", NonDigitSet = r"\D",
        NonSpaceSet = r"\S", NonWordSet = r"\W", Property r"`\p{…}`", NegatedProperty r"`\P{…}`";
    /// The properties that are not sets of single characters.
    OTHER_PROPERTIES:
        StringProperty "property of strings", NegatedStringProperty "negated property of strings",
        UnknownProperty "unknown property";
    /// The two kinds of class.
    CLASSES: Class = "[" "class", NegatedClass = "[^" "negated class";
    /// What joins the members of a class.
    OPERATORS: Range "range", Intersection = "&&", Subtraction = "--";
    /// What holds the strings of a class.
    STRING_LISTS: Strings = r"\q{" r"`\q{…}`";
    /// One string of a class, by its length.
    STRINGS:
        EmptyString r"empty string in `\q{…}`", OneCharString r"one character in `\q{…}`",
        LongString "string of several characters";

    /// The anchors.
    ANCHORS: Start = "^", End = "$", Boundary = r"\b", NonBoundary = r"\B";
    /// The structure that is of no larger family.
    LINKS: Backreference "backreference", Bar = "|" "alternation";
    /// The groups that match text.
    GROUPS:
        Capture "capturing group", NamedGroup "named group", PlainGroup = "(?:" "group", Modifiers "modifier group";
    /// The lookarounds.
    LOOKAROUNDS:
        Lookahead = "(?=" "lookahead", NegativeLookahead = "(?!" "negative lookahead",
        Lookbehind = "(?<=" "lookbehind", NegativeLookbehind = "(?<!" "negative lookbehind";
    /// What else can follow `(?`.
    GROUP_HEADS: OddGroup "malformed group", Name "group name";
    /// The quantifiers.
    BOUNDS:
        Star = "*", Plus = "+", Optional = "?", Never "`{0}`", Once "`{1}`", Exactly "`{n}`", AtLeast "`{n,}`",
        Between "`{n,m}`";
    /// What makes a part a special case of its kind.
    QUALIFIERS:
        Lazy "lazy", Bare "outside a class", Unclosed "that is not closed", OwnGroup "inside its own group",
        SharedName "with a duplicate name", LargeCount "with a large count", HugeCount "past 2^31",
        Padded "with a leading zero", Removing "with a minus";

    /// The three grammars.
    MODES: Legacy "no u or v flag", FlagU "flag u", FlagV "flag v";
    /// The other flags.
    FLAGS: FlagD "flag d", FlagG "flag g", FlagI "flag i", FlagM "flag m", FlagS "flag s", FlagY "flag y";
    /// The methods that every engine has.
    CORE_METHODS:
        Exec "exec()", Test "test()", Search "search()", Match "match()", MatchAll "matchAll()", Split "split()",
        Replace "replace()";
    /// The rest of a call, and what came before it.
    CALL_DETAILS:
        NumberedSubstitution "`$n`", NamedSubstitution "`$<`", SymbolSubstitution "`$` substitution",
        LastIndex "lastIndex", TwoByte "two-byte string", LaterRun "later run of the same regex",
        EmptyInput "empty input", LongInput "long input", HugeInput "very long input",
        Escape "RegExp.escape()", ReplaceAll "replaceAll()", Callback "replacer function", Limit "limit",
        Whole "whole result", Literal "literal", Source "source and flags", Hot "hot code",
        SameSource "after the same source under other flags", EarlierPattern "after another regex";
}

impl Tag {
    /// How a character is written. Each character has one of these, and one of [`Tag::SORTS`].
    pub const SPELLINGS: Tags = enum_set_union!(Tag::NOTATIONS, Tag::ODD_SPELLINGS);
    /// The sorts of character that the standard treats differently.
    pub const SORTS: Tags = enum_set_union!(Tag::ASCII_SORTS, Tag::WIDE_SORTS, Tag::ODD_CASES, Tag::PUNCTUATION);
    /// The flags that a group can switch.
    pub const MODIFIERS: Tags = enum_set!(Tag::FlagI | Tag::FlagM | Tag::FlagS);
    /// The methods. `replaceAll` counts as `replace`.
    pub const METHODS: Tags = {
        let escape = enum_set!(Tag::Escape);
        enum_set_union!(Tag::CORE_METHODS, escape)
    };
}

// A row is a feature, its name, its phrase unless that is its first tag's, `[the tags that count as it]`, and after `<`
// the features that it is a special case of. `extract.rs` finds those that have no tags.
features! {
    Backreferences "backreferences":
        Backreference "backreference" [Backreference] < Capture,
        NamedBackreference "named-backreference" "named backreference" [LoneK] < Backreference NamedGroup,
        SelfReference "self-reference" "backreference inside its own group" [OwnGroup] < Backreference,
        ForwardReference "forward-reference" "backreference before its group" < Backreference,
    ;
    Groups "groups":
        Capture "capture" [Capture],
        NamedGroup "named-group" [NamedGroup Name] < Capture,
        DuplicateName "duplicate-name" "duplicate group name" [SharedName] < NamedGroup Alternation,
        ExoticName "exotic-name" "escaped or non-ASCII group name" < NamedGroup,
        Modifiers "modifiers" [Modifiers],
        Alternation "alternation" [Bar],
    ;
    Lookarounds "lookarounds":
        Lookaround "lookaround" "lookaround",
        Lookahead "lookahead" [Lookahead NegativeLookahead] < Lookaround,
        Lookbehind "lookbehind" [Lookbehind NegativeLookbehind] < Lookaround,
        NegativeLookaround "negative-lookaround" "negative lookaround"
            [NegativeLookahead NegativeLookbehind] < Lookaround,
        NestedLookaround "nested-lookaround" "nested lookarounds" < Lookaround,
        CaptureInLookaround "capture-in-lookaround" "group inside a lookaround" < Lookaround Capture,
        QuantifiedLookahead "quantified-lookahead" "quantified lookahead" < Lookahead Quantifier AnnexB,
    ;
    Quantifiers "quantifiers":
        Quantifier "quantifier" "quantifier" [Star Plus Optional],
        Lazy "lazy" "lazy quantifier" [Lazy] < Quantifier,
        Count "count" "counted quantifier" [Once Exactly AtLeast Between] < Quantifier,
        ZeroCount "zero-count" [Never] < Count,
        NestedQuantifier "nested-quantifier" "nested quantifiers" < Quantifier,
        NullableLoop "nullable-loop" "loop that can match nothing" < Quantifier,
        CaptureInLoop "capture-in-loop" "group inside a loop" < Quantifier Capture,
    ;
    Anchors "anchors":
        Anchor "anchor" "anchor",
        StartAnchor "start-anchor" [Start] < Anchor,
        EndAnchor "end-anchor" [End] < Anchor,
        WordBoundary "word-boundary" "\\b or \\B" [Boundary NonBoundary] < Anchor,
    ;
    Classes "classes":
        Dot "dot" [Dot],
        Class "class" [Class],
        NegatedClass "negated-class" [NegatedClass] < Class,
        EmptyClass "empty-class" "empty class" < Class,
        Range "range" [Range] < Class,
        NestedClass "nested-class" "nested class" < Class FlagV,
        SetOperation "set-operation" "set operation" < Class FlagV,
        Intersection "intersection" [Intersection] < SetOperation,
        Subtraction "subtraction" [Subtraction] < SetOperation,
        ClassStrings "class-strings" [Strings] < Class FlagV,
        EmptyClassString "empty-class-string" [EmptyString] < ClassStrings,
        ClassEscape "class-escape" "class escape",
        DigitEscape "digit-escape" [DigitSet NonDigitSet] < ClassEscape,
        SpaceEscape "space-escape" [SpaceSet NonSpaceSet] < ClassEscape,
        WordEscape "word-escape" [WordSet NonWordSet] < ClassEscape,
        NegatedEscape "negated-escape" "negated class escape"
            [NonDigitSet NonSpaceSet NonWordSet NegatedProperty] < ClassEscape,
    ;
    Properties "properties":
        Property "property" [Property NegatedProperty UnknownProperty LoneP] < ClassEscape UnicodeMode,
        ScriptProperty "script-property" "script property" < Property,
        StringProperty "string-property" [StringProperty NegatedStringProperty] < Property FlagV,
    ;
    Escapes "escapes":
        Escape "escape" "character escape",
        ControlEscape "control-escape" [ControlEscape] < Escape,
        ControlLetter "control-letter" [ControlLetter] < Escape,
        NulEscape "nul-escape" "\\0" < Escape,
        OctalEscape "octal-escape" [Octal] < Escape AnnexB,
        HexEscape "hex-escape" [Hex] < Escape,
        UnicodeEscape "unicode-escape" [Unicode EscapedPair] < Escape,
        BracedEscape "braced-escape" [Braced BadBraced] < Escape UnicodeMode,
        BackspaceEscape "backspace-escape" "[\\b]" [Backspace] < Escape Class,
        IdentityEscape "identity-escape" [Identity] < Escape,
        UnfinishedEscape "unfinished-escape" "unfinished escape"
            [LoneC LoneQ LoneU LoneX LoneBackslash] < Escape AnnexB,
    ;
    Characters "characters":
        NonAscii "non-ascii" "non-ASCII character",
        NonLatin1 "non-latin1" "character past Latin-1" < NonAscii,
        Surrogates "surrogates" "surrogate" < NonLatin1,
        SurrogatePair "surrogate-pair" "surrogate pair" < Surrogates,
        LoneSurrogate "lone-surrogate" "lone surrogate" < Surrogates,
        OddCase "odd-case" "character with unusual case folding" < NonAscii,
        LineTerminator "line-terminator" "line terminator",
        ControlCharacter "control-character" "control character",
        Punctuation "punctuation" "punctuation in the pattern",
    ;
    Sizes "sizes":
        LargeCount "large-count" "large count" < Count,
        HugeCount "huge-count" "count of 2^31 or so" < LargeCount,
        LongSequence "long-sequence" "long sequence",
        ManyAlternatives "many-alternatives" "many alternatives" < Alternation,
        ManyGroups "many-groups" "ten groups or more" < Capture,
        DeepNesting "deep-nesting" "deep nesting",
        LargeClass "large-class" "large class" < Class,
        LongInput "long-input" [LongInput],
        RepeatedInput "repeated-input" [HugeInput] < LongInput,
    ;
    Syntax "syntax":
        Invalid "invalid" "invalid pattern",
        AnnexB "annex-b" "Annex B syntax" < LegacyMode,
    ;
    Methods "methods":
        Method "method" "method other than exec",
        Test "test" [Test] < Method,
        Search "search" [Search] < Method,
        Match "match" [Match] < Method,
        MatchAll "match-all" [MatchAll] < Method,
        Split "split" [Split] < Method,
        Replace "replace" [Replace] < Method,
        NumberedSubstitution "numbered-substitution" [NumberedSubstitution] < Replace,
        NamedSubstitution "named-substitution" [NamedSubstitution] < Replace,
        SymbolSubstitution "symbol-substitution" [SymbolSubstitution] < Replace,
        ReplaceAll "replace-all" [ReplaceAll] < Replace,
        Callback "callback" [Callback] < Replace WholeResult,
        SplitLimit "split-limit" [Limit] < Split,
        RegExpEscape "regexp-escape" [Escape] < Method,
        WholeResult "whole-result" [Whole],
        Literal "literal" [Literal],
        Source "source" [Source] < Literal,
        HotCode "hot-code" [Hot],
        LastIndex "last-index" [LastIndex],
        TwoByte "two-byte" [TwoByte],
        LaterRun "later-run" [LaterRun],
        EarlierPattern "earlier-pattern" [EarlierPattern],
    ;
    Flags "flags":
        FlagD "flag-d" [FlagD],
        FlagG "flag-g" [FlagG],
        FlagI "flag-i" [FlagI],
        FlagM "flag-m" [FlagM],
        FlagS "flag-s" [FlagS],
        FlagY "flag-y" [FlagY],
        LegacyMode "legacy-mode" [Legacy],
        UnicodeMode "unicode-mode" "flag u or v",
        FlagU "flag-u" [FlagU] < UnicodeMode,
        FlagV "flag-v" [FlagV] < UnicodeMode,
    ;
}
