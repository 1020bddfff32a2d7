//! The vocabulary of templates. A tag is one fact about a part of a pattern, or about a call.

use enumset::{EnumSet, EnumSetType, enum_set};
use serde::{Deserialize, Serialize};

macro_rules! tags {
    ($($tag:ident $phrase:literal)+) => {
        /// Known faults store these by name, so a name must keep its meaning.
        #[derive(Debug, EnumSetType, Serialize, Deserialize)]
        #[enumset(serialize_repr = "list")]
        #[serde(rename_all = "kebab-case")]
        pub(crate) enum Tag { $($tag),+ }

        impl Tag {
            pub const fn phrase(self) -> &'static str {
                [$($phrase),+][self as usize]
            }
        }
    };
}

pub(crate) type Tags = EnumSet<Tag>;

tags! {
    // How a character is spelt.
    Raw "character" Identity "identity escape" ControlEscape "control escape" ControlLetter "`\\c` escape"
    Octal "octal escape" Hex "`\\xHH`" Unicode "`\\uHHHH`" EscapedPair "escaped surrogate pair" Braced "`\\u{…}`"
    Backspace "`\\b`" BadBraced "malformed `\\u{…}`" LoneC "unfinished `\\c`" LoneK "unfinished `\\k`"
    LoneP "unfinished `\\p`" LoneQ "unfinished `\\q`" LoneU "unfinished `\\u`" LoneX "unfinished `\\x`"
    LoneBackslash "backslash at the end"

    // What sort of character it is. The ASCII punctuation is in the order of its codes.
    Lower "letter" Upper "capital letter" KOrS "letter k or s" Digit "digit" Space "space" Newline "line break"
    Control "control character" WideNewline "U+2028 or U+2029" WideSpace "non-ASCII space" Latin1 "Latin-1 character"
    Bmp "character past Latin-1" Lead "lead surrogate" Trail "trail surrogate" Astral "astral character"
    CasedLatin1 "Latin-1 letter" CasedBmp "letter past Latin-1" CasedAstral "astral letter"
    ManyCases "letter with three cases" UpperIsAscii "letter whose uppercase is ASCII"
    LowerIsAscii "letter whose lowercase is ASCII" LongUpper "letter whose uppercase is several letters"
    FoldsUnderU "letter that only u and v fold"
    Bang "`!`" Quote "`\"`" Hash "`#`" Dollar "`$`" Percent "`%`" Ampersand "`&`" Apostrophe "`'`" LeftParen "`(`"
    RightParen "`)`" Asterisk "`*`" PlusSign "`+`" Comma "`,`" Dash "`-`" Period "`.`" Slash "`/`" Colon "`:`"
    Semicolon "`;`" Less "`<`" Equals "`=`" Greater "`>`" Question "`?`" At "`@`" LeftBracket "`[`" Backslash "`\\`"
    RightBracket "`]`" Caret "`^`" Underscore "`_`" Backtick "backtick" LeftBrace "`{`" Pipe "`|`" RightBrace "`}`"
    Tilde "`~`"

    // Sets of characters.
    Dot "dot" DigitSet "`\\d`" SpaceSet "`\\s`" WordSet "`\\w`" NonDigitSet "`\\D`" NonSpaceSet "`\\S`"
    NonWordSet "`\\W`" Property "`\\p{…}`" NegatedProperty "`\\P{…}`" StringProperty "property of strings"
    NegatedStringProperty "negated property of strings" UnknownProperty "unknown property"
    Class "class" NegatedClass "negated class" Range "range" Intersection "`&&`" Subtraction "`--`"
    Strings "`\\q{…}`" EmptyString "empty string in `\\q{…}`" OneCharString "one character in `\\q{…}`"
    LongString "string of several characters"

    // Structure.
    Start "`^`" End "`$`" Boundary "`\\b`" NonBoundary "`\\B`" Backreference "backreference" Bar "alternation"
    Capture "capturing group" NamedGroup "named group" PlainGroup "group" Modifiers "modifier group"
    Lookahead "lookahead" NegativeLookahead "negative lookahead" Lookbehind "lookbehind"
    NegativeLookbehind "negative lookbehind" OddGroup "malformed group" Name "group name"
    Star "`*`" Plus "`+`" Optional "`?`" Never "`{0}`" Once "`{1}`" Exactly "`{n}`" AtLeast "`{n,}`" Between "`{n,m}`"

    // What makes a part a special case: see `SPECIAL`.
    Lazy "lazy" Bare "outside a class" Unclosed "that is not closed" OwnGroup "inside its own group" SharedName "with a duplicate name"
    LargeCount "with a large count" HugeCount "past 2^31" Padded "with a leading zero" Removing "with a minus"

    // The flags and the call.
    Legacy "no u or v flag" FlagU "flag u" FlagV "flag v" FlagD "flag d" FlagG "flag g" FlagI "flag i" FlagM "flag m"
    FlagS "flag s" FlagY "flag y"
    Exec "exec()" Test "test()" Search "search()" Match "match()" MatchAll "matchAll()" Split "split()"
    Replace "replace()" NumberedSubstitution "`$n`" NamedSubstitution "`$<`" SymbolSubstitution "`$` substitution"
    LastIndex "lastIndex" TwoByte "two-byte string" LaterRun "later run of the same regex"
    EmptyInput "empty input" LongInput "long input" HugeInput "very long input"
    Escape "RegExp.escape()" ReplaceAll "replaceAll()" Callback "replacer function" Limit "limit" Whole "whole result"
    Literal "literal" Source "source and flags" Hot "hot code"
    SameSource "after the same source under other flags" EarlierPattern "after another regex"
}

use Tag::*;

/// Tags that narrow a part. A slot that has one requires it, and a slot without it ignores it. So a template for
/// backreferences also fits one inside its own group, but not the other way round.
pub(crate) const SPECIAL: Tags = enum_set!(
    Lazy | Bare | Unclosed | OwnGroup | SharedName | LargeCount | HugeCount | Padded | Removing | FlagI | FlagM | FlagS
);
pub(crate) const MODES: Tags = enum_set!(Legacy | FlagU | FlagV);
pub(crate) const METHODS: Tags = enum_set!(Exec | Test | Search | Match | MatchAll | Split | Replace | Escape);
pub(crate) const STRINGS: Tags = enum_set!(EmptyString | OneCharString | LongString);
pub(crate) const BOUNDS: Tags = enum_set!(Star | Plus | Optional | Never | Once | Exactly | AtLeast | Between);

/// The tags from `first` to `last`, as they are listed above.
pub(crate) fn between(first: Tag, last: Tag) -> Tags {
    Tags::all().iter().filter(|&tag| (first as usize..=last as usize).contains(&(tag as usize))).collect()
}
