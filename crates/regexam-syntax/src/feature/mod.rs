//! One vocabulary for what a case uses. It gates the grammar, says what an engine lacks, measures
//! coverage, and names findings.

mod extract;

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};
use std::str::FromStr;

pub use extract::LARGE;

macro_rules! features {
    ($($area:ident $area_name:literal: $($feature:ident $name:literal $phrase:literal $(< $($parent:ident)+)?,)+;)+) => {
        /// Something that a case uses.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $($(#[doc = concat!("`", $name, "`")] $feature,)+)+
        }

        /// A family of features.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Area {
            $(#[doc = $area_name] $area,)+
        }

        impl Area {
            /// Every area.
            pub const ALL: &[Self] = &[$(Self::$area),+];

            /// Its name.
            pub const fn name(self) -> &'static str {
                [$($area_name),+][self as usize]
            }
        }

        impl Feature {
            /// Every feature.
            pub const ALL: &[Self] = &[$($(Self::$feature,)+)+];

            /// Its name on the command line and in files.
            pub const fn name(self) -> &'static str {
                [$($($name,)+)+][self as usize]
            }

            /// Its name in a sentence.
            pub const fn phrase(self) -> &'static str {
                [$($($phrase,)+)+][self as usize]
            }

            /// Its family.
            pub const fn area(self) -> Area {
                match self { $($(Self::$feature => Area::$area,)+)+ }
            }

            const fn parents(self) -> &'static [Self] {
                match self { $($(Self::$feature => &[$($(Self::$parent),+)?],)+)+ }
            }
        }
    };
}

// After `<` come the features that this one is a special case of.
features! {
    Backreferences "backreferences":
        Backreference "backreference" "backreference" < Capture,
        NamedBackreference "named-backreference" "named backreference" < Backreference NamedGroup,
        SelfReference "self-reference" "backreference inside its own group" < Backreference,
        ForwardReference "forward-reference" "backreference before its group" < Backreference,
    ;
    Groups "groups":
        Capture "capture" "capturing group",
        NamedGroup "named-group" "named group" < Capture,
        DuplicateName "duplicate-name" "duplicate group name" < NamedGroup Alternation,
        ExoticName "exotic-name" "escaped or non-ASCII group name" < NamedGroup,
        Modifiers "modifiers" "modifier group",
        Alternation "alternation" "alternation",
    ;
    Lookarounds "lookarounds":
        Lookaround "lookaround" "lookaround",
        Lookahead "lookahead" "lookahead" < Lookaround,
        Lookbehind "lookbehind" "lookbehind" < Lookaround,
        NegativeLookaround "negative-lookaround" "negative lookaround" < Lookaround,
        NestedLookaround "nested-lookaround" "nested lookarounds" < Lookaround,
        CaptureInLookaround "capture-in-lookaround" "group inside a lookaround" < Lookaround Capture,
        QuantifiedLookahead "quantified-lookahead" "quantified lookahead" < Lookahead Quantifier AnnexB,
    ;
    Quantifiers "quantifiers":
        Quantifier "quantifier" "quantifier",
        Lazy "lazy" "lazy quantifier" < Quantifier,
        Count "count" "counted quantifier" < Quantifier,
        ZeroCount "zero-count" "count of zero" < Count,
        NestedQuantifier "nested-quantifier" "nested quantifiers" < Quantifier,
        NullableLoop "nullable-loop" "loop that can match nothing" < Quantifier,
        CaptureInLoop "capture-in-loop" "group inside a loop" < Quantifier Capture,
    ;
    Anchors "anchors":
        Anchor "anchor" "anchor",
        StartAnchor "start-anchor" "^" < Anchor,
        EndAnchor "end-anchor" "$" < Anchor,
        WordBoundary "word-boundary" "\\b or \\B" < Anchor,
    ;
    Classes "classes":
        Dot "dot" "dot",
        Class "class" "class",
        NegatedClass "negated-class" "negated class" < Class,
        EmptyClass "empty-class" "empty class" < Class,
        Range "range" "class range" < Class,
        NestedClass "nested-class" "nested class" < Class FlagV,
        SetOperation "set-operation" "set operation" < Class FlagV,
        Intersection "intersection" "class intersection" < SetOperation,
        Subtraction "subtraction" "class subtraction" < SetOperation,
        ClassStrings "class-strings" "\\q{…}" < Class FlagV,
        EmptyClassString "empty-class-string" "empty string in \\q{…}" < ClassStrings,
        ClassEscape "class-escape" "class escape",
        DigitEscape "digit-escape" "\\d" < ClassEscape,
        SpaceEscape "space-escape" "\\s" < ClassEscape,
        WordEscape "word-escape" "\\w" < ClassEscape,
        NegatedEscape "negated-escape" "negated class escape" < ClassEscape,
    ;
    Properties "properties":
        Property "property" "\\p{…}" < ClassEscape UnicodeMode,
        ScriptProperty "script-property" "script property" < Property,
        StringProperty "string-property" "property of strings" < Property FlagV,
    ;
    Escapes "escapes":
        Escape "escape" "character escape",
        ControlEscape "control-escape" "control escape" < Escape,
        ControlLetter "control-letter" "\\c" < Escape,
        NulEscape "nul-escape" "\\0" < Escape,
        OctalEscape "octal-escape" "octal escape" < Escape AnnexB,
        HexEscape "hex-escape" "\\xHH" < Escape,
        UnicodeEscape "unicode-escape" "\\uHHHH" < Escape,
        BracedEscape "braced-escape" "\\u{…}" < Escape UnicodeMode,
        BackspaceEscape "backspace-escape" "[\\b]" < Escape Class,
        IdentityEscape "identity-escape" "identity escape" < Escape,
        UnfinishedEscape "unfinished-escape" "unfinished escape" < Escape AnnexB,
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
        LongInput "long-input" "long input",
        RepeatedInput "repeated-input" "very long input" < LongInput,
    ;
    Syntax "syntax":
        Invalid "invalid" "invalid pattern",
        AnnexB "annex-b" "Annex B syntax" < LegacyMode,
    ;
    Methods "methods":
        Method "method" "method other than exec",
        Test "test" "test()" < Method,
        Search "search" "search()" < Method,
        Match "match" "match()" < Method,
        MatchAll "match-all" "matchAll()" < Method,
        Split "split" "split()" < Method,
        Replace "replace" "replace()" < Method,
        NumberedSubstitution "numbered-substitution" "$n in replace()" < Replace,
        NamedSubstitution "named-substitution" "$<name> in replace()" < Replace,
        SymbolSubstitution "symbol-substitution" "$ substitution in replace()" < Replace,
        ReplaceAll "replace-all" "replaceAll()" < Replace,
        Callback "callback" "replacer function" < Replace WholeResult,
        SplitLimit "split-limit" "limit in split()" < Split,
        RegExpEscape "regexp-escape" "RegExp.escape()" < Method,
        WholeResult "whole-result" "whole result",
        Literal "literal" "regex literal",
        Source "source" "source and flags" < Literal,
        HotCode "hot-code" "hot code",
        LastIndex "last-index" "lastIndex",
        TwoByte "two-byte" "two-byte string",
        LaterRun "later-run" "later run of the same regex",
        EarlierPattern "earlier-pattern" "another regex before it",
    ;
    Flags "flags":
        FlagD "flag-d" "flag d",
        FlagG "flag-g" "flag g",
        FlagI "flag-i" "flag i",
        FlagM "flag-m" "flag m",
        FlagS "flag-s" "flag s",
        FlagY "flag-y" "flag y",
        LegacyMode "legacy-mode" "no u or v flag",
        UnicodeMode "unicode-mode" "flag u or v",
        FlagU "flag-u" "flag u" < UnicodeMode,
        FlagV "flag-v" "flag v" < UnicodeMode,
    ;
}

impl Feature {
    /// This feature, and those that it is a special case of.
    #[inline]
    pub fn implied(self) -> Features {
        const IMPLIED: [Features; Feature::ALL.len()] = {
            let mut table = [Features::NONE; Feature::ALL.len()];
            let mut index = 0;
            while index < table.len() {
                table[index] = Features::implied_by(&[Feature::ALL[index]]);
                index += 1;
            }
            table
        };
        IMPLIED[self as usize]
    }
}

/// A name that is not among the choices.
#[derive(Debug, thiserror::Error)]
#[error("choose from: {0}")]
pub struct UnknownName(pub String);

impl FromStr for Feature {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let known = Self::ALL.iter().copied().find(|feature| feature.name() == name);
        known.ok_or_else(|| UnknownName(Self::ALL.iter().copied().collect::<Features>().to_string()))
    }
}

/// A set of features.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Features(u128);

impl Features {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// Exactly these.
    pub const fn of(mut features: &[Feature]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = features {
            (bits, features) = (bits | 1 << *first as u8, rest);
        }
        Self(bits)
    }

    /// These, and all that they imply.
    pub const fn implied_by(mut features: &[Feature]) -> Self {
        let mut bits = Self::of(features).0;
        while let [first, rest @ ..] = features {
            (bits, features) = (bits | Self::implied_by(first.parents()).0, rest);
        }
        Self(bits)
    }

    /// Adds `feature` and all that it implies.
    #[inline]
    pub fn add(&mut self, feature: Feature) {
        *self |= feature.implied();
    }

    /// Whether `feature` is in it.
    #[inline]
    pub const fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u8 & 1 != 0
    }

    /// Whether all of `other` are in it.
    pub const fn has_all(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether any of `other` is in it.
    pub const fn has_any(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it has no feature.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// How many features it has.
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Its features, in the order of [`Feature::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Feature> + Clone {
        let remaining = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        remaining.take_while(|&bits| bits != 0).map(|bits| Feature::ALL[bits.trailing_zeros() as usize])
    }

    /// Those that no other of them implies.
    #[must_use]
    pub fn most_specific(self) -> Self {
        self.iter().fold(self, |kept, feature| kept - (feature.implied() - Self::of(&[feature])))
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        features.into_iter().fold(Self::NONE, |set, feature| set | Self::of(&[feature]))
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Features {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Features {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The names, with commas between.
impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.iter().map(Feature::name).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{self}}}")
    }
}
