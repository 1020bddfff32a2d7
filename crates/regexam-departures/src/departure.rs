//! The classic departures from the rules. `backtracker.rs` says what each one does.

use std::fmt;

use regexam_record::{Call, Case};
use regexam_syntax::Text;
use serde::{Deserialize, Serialize};

use crate::Section;

struct Facts {
    rule: &'static str,
    section: Section,
    as_if: &'static str,
    pattern: &'static str,
    flags: &'static str,
    input: &'static str,
}

macro_rules! departures {
    ($($name:ident: $rule:ident, $section:ident, $as_if:literal, $pattern:literal $flags:literal $input:literal;)*) => {
        /// One rule, broken in a way that is known from other dialects or from faulty engines. It
        /// displays as the words that follow "as if".
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Departure {
            $(#[doc = concat!("As if ", $as_if, ".")] $name,)*
        }

        impl Departure {
            /// All of them, each before any that is a special case of it.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            const fn facts(self) -> Facts {
                match self {
                    $(Self::$name => Facts {
                        rule: stringify!($rule),
                        section: Section::$section,
                        as_if: $as_if,
                        pattern: $pattern,
                        flags: $flags,
                        input: $input,
                    },)*
                }
            }
        }
    };
}

// The name, the rule, its section, the words, and the pattern, flags and input of the witness.
departures! {
    NoReset: Greedy, REPEAT,
        "a loop did not reset its captures for each iteration", "(?:(a)|b)*" "" "ab";
    NoResetWhenForced: Forced, REPEAT,
        "a loop did not reset its captures until its minimum is reached", "(?:(a)|b){2}" "" "ab";
    ResetNotUndone: Greedy, REPEAT,
        "an iteration that failed did not bring back the captures that it had reset", "(a)*" "" "a";
    EmptyIterationAllowed: CheckFail, REPEAT,
        "an empty iteration were allowed, and ended the loop", "(a*)*" "" "b";
    EmptyIterationMeetsMinimum: Forced, REPEAT,
        "an empty iteration ended a loop that is short of its minimum", "(?:^|a){2}$" "" "a";
    LongestMatch: Disj, ALTERNATIVES,
        "the longest match won, in place of the first", "a|ab" "" "ab";
    CaptureNotUndone: Group, ATOM,
        "backtracking past a group did not undo its capture", "(a)b|a" "" "a";
    CloseNotUndone: Close, ATOM,
        "backtracking into a group did not undo its closing", r"(a*\1)a" "" "a";
    UnsetBackreferenceFails: Backref, BACKREFERENCE,
        "a backreference to an unset group failed", r"(a)?\1b" "" "b";
    BackreferenceKeepsCase: Backref, BACKREFERENCE,
        "a backreference ignored flag `i`", r"(a)\1" "i" "aA";
    BackreferenceReadsUnits: BackrefFail, BACKREFERENCE,
        "a backreference compared code units, and could split a surrogate pair", r"(\ud83d)\1" "u" "\u{FFFD}😀";
    BackreferenceReadsForward: Backref, BACKREFERENCE,
        "a backreference read forward in a lookbehind", r"(a)b(?<=\1)" "" "aba";
    SharedNameReadsFirstGroup: Backref, BACKREFERENCE,
        "a reference to a shared name read only its first group", r"(?:(?<n>a)|(?<n>b))\k<n>" "" "bb";
    SharedNameTriesEachGroup: BackrefFail, BACKREFERENCE,
        "a reference to a shared name tried each of its groups, unset ones too", r"(?:(?<n>a)|(?<n>b))\k<n>" "" "a";
    BacktracksIntoLookaround: Lookaround, ASSERTION,
        "it could backtrack into a lookaround that has matched", r"(?=(a+))a\1" "" "aa";
    LookaroundDropsCaptures: Lookaround, ASSERTION,
        "a lookaround dropped its captures", "(?=(a))" "" "a";
    LookaroundNotUndone: Lookaround, ASSERTION,
        "backtracking past a lookaround did not undo its captures", "(?=(a))b|a" "" "a";
    NegativeLookaroundLeaks: Lookaround, ASSERTION,
        "a negative lookaround kept what its body captured before it failed", "(?!(a)b)a" "" "a";
    LookbehindReadsForward: SeqBackward, SEQUENCE,
        "a lookbehind were read forward", "(?<=(.){2})" "" "ab";
    LookbehindReversesAlternatives: Disj, ALTERNATIVES,
        "a lookbehind tried its last alternative first", "(?<=(a)|(a))" "" "a";
    LookbehindReadsUnits: Read, SET_MATCHER,
        "a lookbehind read code units in place of code points", "(?<=^.)$" "u" "😀";
    EndBeforeFinalNewline: AnchorFail, ASSERTION,
        "`$` also held before a final newline", "a$" "" "a\n";
    OnlyNewlineEndsLines: Anchor, ASSERTION,
        "only U+000A ended a line for `^` and `$`", "^a" "m" "\ra";
    DotStopsOnlyAtNewline: ReadFail, ATOM,
        "`.` matched every line terminator but U+000A", "." "" "\r";
    StartsInsidePair: AdvanceStringIndex, EXEC,
        "a search could start inside a surrogate pair", r"\B" "u" "a😀";
}

impl Departure {
    /// The rule that it breaks, by its name in [`regexam_semantics::Rule`], or else in the standard.
    pub const fn rule(self) -> &'static str {
        self.facts().rule
    }

    /// Where the standard states that rule.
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
        f.write_str(self.facts().as_if)
    }
}
