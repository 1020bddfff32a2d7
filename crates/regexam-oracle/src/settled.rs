//! Says for which engines a case's answer holds, so that it can be handed to one that regexam does not run.

use enumset::EnumSet;
use regexam_engines::{Capabilities, UnicodeVersion};
use regexam_record::{Outcome, Restrictions};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::unicode::Tables;
use regexam_syntax::{Feature, Reading};

use crate::{Judge, TestCase, answer_by_the_letter};

impl TestCase {
    /// Whether every engine must give this answer: none may differ by another reading of the standard, a proposal or a
    /// later version of Unicode, nor take long over it.
    pub fn is_settled(&self) -> bool {
        let mut future = Capabilities::with_unicode(UnicodeVersion::NEWER);
        (future.proposals, future.names) = (EnumSet::all(), Some(UnicodeVersion::latest()));
        self.expected.is_quick
            && !matches!(self.expected.answer.outcome, Outcome::Undecided | Outcome::Contested)
            && answer_by_the_letter(&self.subject, &self.case.call).is_none()
            && self.allows_no_other_answer(future)
            && self.is_the_same_in(UnicodeVersion::latest())
    }

    /// The version of Unicode from which on the answer holds. `None` if it does in all that we have data on.
    pub fn earliest_unicode(&self) -> Option<UnicodeVersion> {
        let Self { case, subject, .. } = self;
        let is_ascii = !case.features(subject).has(Feature::NonAscii);
        if subject.parsed.is_err() || (is_ascii && !subject.features.has(Feature::Property) && !self.has_odd_names()) {
            return None;
        }
        let holds =
            |version| self.is_the_same_in(version) && self.allows_no_other_answer(Capabilities::with_unicode(version));
        let mut ours_and_older = UnicodeVersion::known().rev().filter(|&version| version <= UnicodeVersion::OURS);
        ours_and_older.find(|version| !holds(version.previous()))
    }

    /// The same case, with the answer that an engine must give which does `only` this.
    #[must_use]
    pub fn for_an_engine_that_does(mut self, only: &Restrictions) -> Self {
        if only.rejects(&self.subject) {
            self.expected.answer = Outcome::SyntaxError.into();
        } else if only.syntax && self.subject.parsed.is_ok() {
            self.expected.answer = Outcome::Valid.into();
        }
        self
    }

    fn has_odd_names(&self) -> bool {
        self.subject.features.has(Feature::ExoticName)
    }

    /// Whether an engine that `has` this is blamed both for a wrong result and for a wrong word on the pattern.
    fn allows_no_other_answer(&self, has: Capabilities) -> bool {
        let judge = Judge::new(has);
        let others = [Outcome::SyntaxError, Outcome::Whole("no method gives this".into())];
        let mut others = others.into_iter().filter(|other| *other != self.expected.answer.outcome);
        others.all(|other| judge.result(&self.subject, &self.case.call, &self.expected, other.into()).is_wrong())
    }

    fn is_the_same_in(&self, version: UnicodeVersion) -> bool {
        let (Ok(parsed), features) = (&self.subject.parsed, self.subject.features) else { return true };
        if !features.has(Feature::Property) && !features.has(Feature::FlagI) {
            return true;
        }
        let regex = Regex::lower_as(&parsed.ast, Reading { tables: Tables::all(version), ..Reading::OURS });
        regex.is_ok_and(|regex| Reference::default().answer(&regex, &self.case.call) == self.expected.answer)
    }
}

#[cfg(test)]
mod tests {
    use regexam_record::{Call, Case};

    use super::*;

    fn test(pattern: &str, flags: &str, input: &str) -> TestCase {
        TestCase::of(&Case::new(pattern, flags, Call::exec(input)))
    }

    #[test]
    fn what_an_engine_may_answer_otherwise_is_not_settled() {
        let doubtful =
            [(r"\P{Lu}", "iv", "a"), (r"\A", "u", ""), (r"\p{WSpace}", "u", " "), (r"\p{L}", "u", "\u{378}")];
        for (pattern, flags, input) in doubtful {
            assert!(!test(pattern, flags, input).is_settled(), "{pattern}");
        }
        assert!(!TestCase::of(&Case::new(".", "gu", Call::exec("😀").at(1))).is_settled());
        for (pattern, flags, input) in [(r"\P{Lu}", "iu", "a"), (r"\a", "u", ""), ("(a)|b", "", "b")] {
            assert!(test(pattern, flags, input).is_settled(), "{pattern}");
        }
    }

    #[test]
    fn a_case_needs_the_version_that_added_its_character_or_script() {
        let earliest = |test: TestCase| test.earliest_unicode().map(|version| version.to_string());
        assert_eq!(earliest(test(r"\p{L}", "u", "é")), None);
        assert_eq!(earliest(test(r"\p{Emoji}", "u", "\u{1FAE8}")).as_deref(), Some("15.0"));
        assert_eq!(earliest(test(r"\p{sc=Garay}", "u", "")).as_deref(), Some("16.0"));
    }
}
