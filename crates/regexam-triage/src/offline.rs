//! Sorts wrong answers into likely faults when the engine can be asked nothing more.
//!
//! The smallest wrong case that is left leads a group. It takes the cases that its departure predicts, if it has one,
//! and else those that share the features which best tell the wrong cases from the right ones.

use regexam_diagnosis::{Departure, predicts};
use regexam_oracle::{CaseResult, TestCase};
use regexam_record::{Case, Outcome};
use regexam_syntax::{ErrorKind, Features, Subject};
use rustc_hash::FxHashMap;

use crate::failure::Failure;
use crate::{Size, digest, plain_title};

/// The most features that describe a group.
const MOST_FEATURES: usize = 3;
/// How many of the right answers are kept, to hold departures against.
const KEPT_RIGHT: usize = 20_000;

/// Judged answers, waiting to be sorted.
#[derive(Default)]
pub struct Answers {
    /// How many right answers each kind of case has.
    right: FxHashMap<Kind, u64>,
    some_right: Vec<Case>,
    wrong: Vec<Wrong>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    features: Features,
    error: Option<ErrorKind>,
}

struct Wrong {
    test: TestCase,
    result: CaseResult,
    kind: Kind,
    failure: Failure,
}

/// Wrong answers that seem to have one cause.
pub struct Group {
    /// The smallest of its cases.
    pub case: Case,
    /// The answer to that.
    pub result: CaseResult,
    /// What its cases have in common, in a line.
    pub title: String,
    /// A hash of the same.
    pub fingerprint: u32,
    /// The features that its cases share.
    pub features: Features,
    /// The rule that the engine seems to break.
    pub departure: Option<Departure>,
    /// How many cases it has.
    pub count: u64,
}

impl Kind {
    fn of(case: &Case, subject: &Subject) -> Self {
        let mut features = case.features(subject);
        if subject.parsed.is_err() {
            features |= Features::suggested_by(&case.pattern, &case.flags);
        }
        Self { features, error: subject.error() }
    }
}

impl Wrong {
    fn is_predicted_by(&self, departure: Departure) -> bool {
        let (Ok(parsed), CaseResult { expected, got, .. }) = (&self.test.subject.parsed, &self.result) else {
            return false;
        };
        predicts(&[departure], &parsed.regex, &self.test.case.call, expected, got) == Some(true)
    }

    fn is_like(&self, other: &Self, features: Features) -> bool {
        (self.failure, self.kind.error) == (other.failure, other.kind.error) && self.kind.features.has_all(features)
    }
}

impl Answers {
    /// Takes one answer. An excused one shows nothing.
    pub fn add(&mut self, test: TestCase, result: CaseResult) {
        let kind = Kind::of(&test.case, &test.subject);
        if let Some(failure) = Failure::shown_by(&result, &test.subject) {
            self.wrong.push(Wrong { test, result, kind, failure });
        } else if result.verdict().passes() {
            *self.right.entry(kind).or_default() += 1;
            if self.some_right.len() < KEPT_RIGHT && result.got.outcome != Outcome::Valid {
                self.some_right.push(test.case);
            }
        }
    }

    /// Puts each wrong answer in one group.
    pub fn into_groups(mut self) -> Vec<Group> {
        self.wrong.sort_by_cached_key(|wrong| Size::of(&wrong.test.case));
        let mut groups = Vec::new();
        for &departure in Departure::ALL {
            let count = self.wrong.iter().filter(|wrong| wrong.is_predicted_by(departure)).count();
            if count > 0 && count > self.right_despite(departure) {
                let members = self.wrong.extract_if(.., |wrong| wrong.is_predicted_by(departure)).collect();
                groups.push(Group::of(members, Some(departure), Features::NONE));
            }
        }
        while !self.wrong.is_empty() {
            let leader = self.wrong.remove(0);
            let features = self.telling_features(&leader);
            let mut members: Vec<Wrong> = self.wrong.extract_if(.., |it| it.is_like(&leader, features)).collect();
            members.insert(0, leader);
            groups.push(Group::of(members, None, features));
        }
        groups
    }

    /// How many right answers an engine with `departure` would have got wrong.
    fn right_despite(&self, departure: Departure) -> usize {
        let refutes = |case: &&Case| {
            let TestCase { subject, expected, .. } = TestCase::of(case);
            let Ok(parsed) = &subject.parsed else { return false };
            let predicted = regexam_departures::answer(&parsed.regex, &case.call, &[departure], &mut 10_000);
            predicted.outcome.word().is_none() && predicted.outcome != expected.answer.outcome
        };
        self.some_right.iter().filter(refutes).count()
    }

    /// Those of the leader's features that the most wrong cases have, and the fewest right ones. Each step adds the one
    /// that most raises the Ochiai coefficient, as fault localization has it.
    fn telling_features(&self, leader: &Wrong) -> Features {
        let score = |features: Features| {
            let wrong = 1 + self.wrong.iter().filter(|wrong| wrong.is_like(leader, features)).count() as u64;
            let is_alike = |kind: &Kind| kind.error == leader.kind.error && kind.features.has_all(features);
            let right: u64 = self.right.iter().filter(|(kind, _)| is_alike(kind)).map(|(_, count)| count).sum();
            (wrong * wrong) as f64 / (wrong + right) as f64
        };
        let (mut chosen, mut best) = (Features::NONE, score(Features::NONE));
        for _ in 0..MOST_FEATURES {
            let before = chosen;
            for more in leader.kind.features.iter().map(|feature| before | feature.implied()) {
                let own = score(more);
                if own > best {
                    (chosen, best) = (more, own);
                }
            }
        }
        chosen
    }
}

impl Group {
    fn of(mut members: Vec<Wrong>, departure: Option<Departure>, features: Features) -> Self {
        let count = members.len() as u64;
        let Wrong { test: TestCase { case, .. }, result, kind, failure } = members.swap_remove(0);
        let symptom = result.symptom().expect("it is wrong");
        let shared = features.most_specific().iter().map(|feature| feature.phrase().to_string());
        let shared: Vec<String> = kind.error.map(|error| error.to_string()).into_iter().chain(shared).collect();
        let title = match departure {
            Some(departure) => departure.to_string(),
            None if shared.is_empty() || count == 1 => plain_title(&case, symptom),
            None => format!("{}: {}", shared.join(", "), symptom.phrase()),
        };
        let fingerprint = digest(&format!("{departure:?} {failure:?} {:?} {features}", kind.error));
        let features = if departure.is_some() { kind.features } else { features };
        Self { case, result, title, fingerprint, features, departure, count }
    }
}

#[cfg(test)]
mod tests {
    use regexam_engines::Capabilities;
    use regexam_gen::{Choices, Config, Generator};
    use regexam_oracle::Judge;
    use regexam_syntax::Feature;

    use super::*;

    #[test]
    fn a_broken_rule_and_a_rejected_construct_are_two_groups() {
        let (config, judge, mut answers) = (Config::default(), Judge::new(Capabilities::COMPLETE), Answers::default());
        let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
        for _ in 0..3000 {
            let subject = generator.subject();
            for call in generator.calls(&subject) {
                let test = TestCase::of(&Case::new(subject.pattern.clone(), subject.flags.clone(), call.clone()));
                let got = match &subject.parsed {
                    Ok(parsed) if !subject.features.has(Feature::Subtraction) => {
                        regexam_departures::answer(&parsed.regex, &call, &[Departure::NoReset], &mut 10_000)
                    }
                    _ => Outcome::SyntaxError.into(),
                };
                let result = judge.result(&subject, &call, &test.expected, got.into());
                answers.add(test, result);
            }
        }
        let titles: Vec<String> = answers.into_groups().into_iter().map(|group| group.title).collect();
        assert_eq!(titles, [Departure::NoReset.to_string(), "`--`: rejected".into()]);
    }
}
