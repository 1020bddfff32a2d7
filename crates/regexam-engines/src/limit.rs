//! Recognizes an error by which an engine says that it has reached a limit of its own.

use regexam_record::Outcome;

/// Phrases for running out of room while working. MuJS says only that `regexec failed`.
const EXHAUSTION: [&str; 5] = ["stack", "recursion", "step limit", "out of memory", "regexec failed"];
/// Phrases for refusing a pattern because of its size.
const SIZE: [&str; 11] = [
    "too large",
    "overly large",
    "too big",
    "too long",
    "too many",
    "too deep",
    "too deeply",
    "too complex",
    "limit",
    "limits",
    "numeric overflow",
];

/// A kind of limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatedLimit {
    /// The pattern is more than the engine takes, as in "too many captures".
    Size,
    /// The engine refuses patterns that it cannot run in linear time, however small they are.
    Cost,
    /// The engine ran out of stack or steps. An endless loop ends that way too.
    Exhaustion,
}

impl StatedLimit {
    /// The limit that an error with the message `note` states, if any.
    pub fn of(outcome: &Outcome, note: &str) -> Option<Self> {
        if !matches!(outcome, Outcome::SyntaxError | Outcome::Throw) {
            return None;
        }
        let reason = Self::reason(note);
        let is_a_letter = |c: Option<char>| c.is_some_and(char::is_alphabetic);
        let says = |phrase: &&str| {
            let mut places = reason.match_indices(phrase).map(|(start, _)| (start, start + phrase.len()));
            places.any(|(start, end)| {
                !is_a_letter(reason[..start].chars().next_back()) && !is_a_letter(reason[end..].chars().next())
            })
        };
        if EXHAUSTION.iter().any(says) {
            Some(Self::Exhaustion)
        } else if says(&"linear time") {
            Some(Self::Cost)
        } else if SIZE.iter().any(says) {
            Some(Self::Size)
        } else {
            None
        }
    }

    /// The part of a message that gives the reason, in lower case. The pattern may be quoted before the last colon.
    pub fn reason(note: &str) -> String {
        note.rsplit(':').next().unwrap_or(note).to_lowercase().replace(['_', '-'], " ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_of_the_reason_count() {
        let limit = |note| StatedLimit::of(&Outcome::SyntaxError, note);
        assert_eq!(limit("Invalid regular expression: /a/: Too many captures"), Some(StatedLimit::Size));
        assert_eq!(limit("RangeError: regexp compiler recursion limit"), Some(StatedLimit::Exhaustion));
        assert_eq!(limit("Invalid regular expression: /too large(/: Unterminated group"), None);
        assert_eq!(limit("missing delimiter"), None);
        assert_eq!(StatedLimit::of(&Outcome::Crash, "stack overflow"), None);
    }
}
