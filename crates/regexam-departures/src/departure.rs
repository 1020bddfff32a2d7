//! The classic departures from the rules. `backtracker.rs` says what each one does.

use std::fmt;

use regexam_record::{Call, Case};
use regexam_syntax::Text;
use serde::{Deserialize, Serialize};

use crate::Section;

struct Facts {
    section: Section,
    behaviour: &'static str,
    pattern: &'static str,
    flags: &'static str,
    input: &'static str,
}

macro_rules! departures {
    ($($name:ident: $section:ident, $behaviour:literal, $pattern:literal $flags:literal $input:literal;)*) => {
        /// One rule, broken in a way that is known from other dialects or from faulty engines. It
        /// displays as what such an engine does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Departure {
            $(#[doc = $behaviour] $name,)*
        }

        impl Departure {
            /// All of them, each before any that is a special case of it.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            const fn facts(self) -> Facts {
                match self {
                    $(Self::$name => Facts {
                        section: Section::$section,
                        behaviour: $behaviour,
                        pattern: $pattern,
                        flags: $flags,
                        input: $input,
                    },)*
                }
            }
        }
    };
}

// The name, the section that it breaks, the words, and the pattern, flags and input of the witness.
departures! {
    NoReset: REPEAT,
        "a loop does not reset its captures for each iteration", "(?:(a)|b)*" "" "ab";
    NoResetWhenForced: REPEAT,
        "a loop does not reset its captures until its minimum is reached", "(?:(a)|b){2}" "" "ab";
    ResetNotUndone: REPEAT,
        "an iteration that fails does not bring back the captures that it reset", "(a)*" "" "a";
    EmptyIterationAllowed: REPEAT,
        "an empty iteration is allowed, and ends the loop", "(a*)*" "" "b";
    EmptyIterationMeetsMinimum: REPEAT,
        "an empty iteration ends a loop that is short of its minimum", "(?:^|a){2}$" "" "a";
    LongestMatch: ALTERNATIVES,
        "the longest match wins, in place of the first", "a|ab" "" "ab";
    CaptureNotUndone: ATOM,
        "backtracking past a group does not undo its capture", "(a)b|a" "" "a";
    CloseNotUndone: ATOM,
        "backtracking into a group does not undo its closing", r"(a*\1)a" "" "a";
    UnsetBackreferenceFails: BACKREFERENCE,
        "a backreference to an unset group fails", r"(a)?\1b" "" "b";
    BackreferenceKeepsCase: BACKREFERENCE,
        "a backreference ignores flag `i`", r"(a)\1" "i" "aA";
    BackreferenceReadsUnits: BACKREFERENCE,
        "a backreference compares code units, and can split a surrogate pair", r"(\ud83d)\1" "u" "\u{FFFD}😀";
    BackreferenceReadsForward: BACKREFERENCE,
        "a backreference reads forward in a lookbehind", r"(a)b(?<=\1)" "" "aba";
    SharedNameReadsFirstGroup: BACKREFERENCE,
        "a reference to a shared name reads only its first group", r"(?:(?<n>a)|(?<n>b))\k<n>" "" "bb";
    SharedNameTriesEachGroup: BACKREFERENCE,
        "a reference to a shared name tries each of its groups, unset ones too", r"(?:(?<n>a)|(?<n>b))\k<n>" "" "a";
    BacktracksIntoLookaround: ASSERTION,
        "the matcher backtracks into a lookaround that has matched", r"(?=(a+))a\1" "" "aa";
    LookaroundDropsCaptures: ASSERTION,
        "a lookaround drops its captures", "(?=(a))" "" "a";
    LookaroundNotUndone: ASSERTION,
        "backtracking past a lookaround does not undo its captures", "(?=(a))b|a" "" "a";
    NegativeLookaroundLeaks: ASSERTION,
        "a negative lookaround keeps what its body captured before it failed", "(?!(a)b)a" "" "a";
    LookbehindReadsForward: SEQUENCE,
        "a lookbehind is read forward", "(?<=(.){2})" "" "ab";
    LookbehindReversesAlternatives: ALTERNATIVES,
        "a lookbehind tries its last alternative first", "(?<=(a)|(a))" "" "a";
    LookbehindReadsUnits: SET_MATCHER,
        "a lookbehind reads code units in place of code points", "(?<=^.)$" "u" "😀";
    EndBeforeFinalNewline: ASSERTION,
        "`$` also holds before a final newline", "a$" "" "a\n";
    OnlyNewlineEndsLines: ASSERTION,
        "only U+000A ends a line for `^` and `$`", "^a" "m" "\ra";
    DotStopsOnlyAtNewline: ATOM,
        "`.` matches every line terminator but U+000A", "." "" "\r";
    StartsInsidePair: EXEC,
        "a search can start inside a surrogate pair", r"\B" "u" "a😀";
}

impl Departure {
    /// Where the standard states the rule that it breaks.
    pub const fn section(self) -> Section {
        self.facts().section
    }

    /// The textbook case that shows it. An engine that is right on this has some narrower fault.
    pub fn witness(self) -> Case {
        let Facts { pattern, flags, input, .. } = self.facts();
        // A Rust string cannot hold a lone surrogate, so U+FFFD stands for one.
        let input: Text = input.chars().map(|c| if c == '\u{FFFD}' { 0xD83D } else { c.into() }).collect();
        Case::new(pattern, flags, Call::exec(input))
    }
}

impl fmt::Display for Departure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.facts().behaviour)
    }
}
