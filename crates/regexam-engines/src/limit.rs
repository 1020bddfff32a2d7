//! Recognizes an error by which an engine says that it has reached a limit of its own.

use regexam_record::Outcome;

/// Phrases for running out of room while working. MuJS says only that `regexec failed`.
const EXHAUSTION: [&str; 5] = ["stack", "recursion", "step limit", "out of memory", "regexec failed"];
/// Phrases for refusing a pattern because of its size.
const SIZE: [&str; 10] = [
    "too large",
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
    pub fn of(outcome: &Outcome, note: Option<&str>) -> Option<Self> {
        if !matches!(outcome, Outcome::SyntaxError | Outcome::Throw) {
            return None;
        }
        // The pattern may be quoted before the last colon.
        let reason = note?.rsplit(':').next()?.to_lowercase();
        let words = format!(" {} ", reason.replace(|c: char| !c.is_alphabetic(), " "));
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| words.contains(&format!(" {phrase} ")));
        let kinds = [(&EXHAUSTION[..], Self::Exhaustion), (&["linear time"], Self::Cost), (&SIZE, Self::Size)];
        kinds.into_iter().find_map(|(phrases, kind)| says(phrases).then_some(kind))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_of_the_reason_count() {
        let limit = |note| StatedLimit::of(&Outcome::SyntaxError, Some(note));
        assert_eq!(limit("Invalid regular expression: /a/: Too many captures"), Some(StatedLimit::Size));
        assert_eq!(limit("RangeError: regexp compiler recursion limit"), Some(StatedLimit::Exhaustion));
        assert_eq!(limit("Invalid regular expression: /too large(/: Unterminated group"), None);
        assert_eq!(limit("missing delimiter"), None);
        assert_eq!(StatedLimit::of(&Outcome::Crash, Some("stack overflow")), None);
    }
}
