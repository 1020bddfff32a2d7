//! Decides whether a rewriter's rewrite of one regex is right, for every input and method.

use regexam_engines::{EngineError, Policy, Reply};
use regexam_equiv::{Options, Scope, Side, Verdict as Equivalence, compare, decide};
use regexam_record::{Call, Case, Outcome};
use regexam_reduce::Trial;
use regexam_semantics::Reference;
use regexam_syntax::Subject;
use serde::{Deserialize, Serialize};

use crate::rewriter::{self, Rewrite};
use crate::{Expected, RewriterOracle};

/// The step budget for deciding one rewrite in a campaign. It is small, since a campaign has thousands of rewrites.
const CAMPAIGN_STEPS: u64 = 400_000;

/// What became of the patterns that a rewriter answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Rewrites {
    /// Right for every input and method.
    pub proved: u64,
    /// Wrong, or invalid.
    pub refuted: u64,
    /// Not decided, and so only tried on some inputs.
    pub unknown: u64,
    /// Given back as they were.
    pub unchanged: u64,
}

impl Rewrites {
    /// Whether nothing was counted.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Counts one pattern.
    pub fn count(&mut self, audit: &Audit) {
        match audit {
            Audit::NoAnswer(..) => {}
            Audit::Unchanged => self.unchanged += 1,
            Audit::Rewritten { verdict: Equivalence::Equivalent(_), .. } => self.proved += 1,
            Audit::Rewritten { verdict: Equivalence::Different(_), .. } | Audit::Invalid { .. } => self.refuted += 1,
            Audit::Rewritten { .. } | Audit::Excused { .. } => self.unknown += 1,
        }
    }

    /// Adds other counts.
    pub fn add(&mut self, other: &Self) {
        self.proved += other.proved;
        self.refuted += other.refuted;
        self.unknown += other.unknown;
        self.unchanged += other.unchanged;
    }
}

/// What a rewriter made of one valid regex. `rule` is the one to blame, if the rewriter names its rules.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are described above")]
pub enum Audit {
    /// It declined, hung or died, perhaps with a note.
    NoAnswer(Outcome, Option<String>),
    /// It gave the regex back.
    Unchanged,
    /// Its rewrite is no valid regex.
    Invalid { rewritten: Case, rule: Option<String> },
    /// The two differ, but the witness rests on the rewriter's version of Unicode or on a doubt in the standard.
    Excused { rewritten: Case },
    /// The verdict on its rewrite.
    Rewritten { rewritten: Case, verdict: Equivalence, rule: Option<String> },
}

fn every_method() -> Options {
    let mut options = Options::default();
    options.scope = Scope::Methods;
    options
}

impl RewriterOracle {
    /// Has it rewrite a valid regex, and compares the two with full effort.
    pub fn audit(&mut self, subject: &Subject) -> Result<Audit, EngineError> {
        let reply = self.replies(&[subject], Policy::FULL)?.swap_remove(0);
        Ok(self.audit_reply(subject, &reply, |a, b| compare(a, b, &every_method()).verdict))
    }

    /// Decides the rewrite of each trial. Where it is wrong, the witness becomes the trial's first call.
    pub fn audit_all(&mut self, trials: &mut [Trial]) -> Result<Rewrites, EngineError> {
        let mut options = every_method();
        (options.steps, options.witness_steps) = (CAMPAIGN_STEPS, rewriter::BUDGET);
        let mut valid: Vec<_> =
            trials.iter_mut().filter(|it| it.subject.parsed.is_ok() && !it.calls.is_empty()).collect();
        let replies = self.replies(&valid.iter().map(|trial| &trial.subject).collect::<Vec<_>>(), Policy::SHORT)?;
        let mut rewrites = Rewrites::default();
        for (trial, reply) in valid.iter_mut().zip(replies) {
            let audit = self.audit_reply(&trial.subject, &reply, |a, b| decide(a, b, &options));
            if let Audit::Rewritten { verdict: Equivalence::Different(difference), .. } = &audit {
                trial.calls[0] = difference.witness[0].call.clone();
            }
            rewrites.count(&audit);
        }
        Ok(rewrites)
    }

    fn audit_reply(&self, subject: &Subject, reply: &Reply, judge: impl Fn(&Side, &Side) -> Equivalence) -> Audit {
        let Some(rewrite) = Rewrite::of(reply, self.0.info.groups.as_ref()) else {
            return Audit::NoAnswer(reply.outcome().clone(), reply.note().map(String::from));
        };
        let rewritten = rewrite.result.clone();
        if (&rewritten.pattern, &rewritten.flags) == (&subject.pattern, &subject.flags) {
            return Audit::Unchanged;
        }
        let blame = |call: &Call| rewrite.rule_that_changes(subject, call, &mut Reference::default());
        let sides = (Side::new(&subject.pattern, &subject.flags), Side::new(&rewritten.pattern, &rewritten.flags));
        let verdict = match sides {
            _ if rewritten.subject().error().is_some_and(|error| !error.is_limit()) => {
                return Audit::Invalid { rewritten, rule: blame(&Call::default()) };
            }
            (Ok(before), Ok(after)) => {
                // A group that the rewrite lacks counts as undefined.
                let mut sides = [before, after];
                Side::compare_only(&mut sides, &rewrite.groups);
                judge(&sides[0], &sides[1])
            }
            _ => regexam_equiv::Obstacle::Budget.into(),
        };
        let Some(difference) = verdict.difference() else { return Audit::Rewritten { rewritten, verdict, rule: None } };
        let ([right, got], call) = (difference.answers.clone(), &difference.witness[0].call);
        let expected = Expected { answer: right, is_quick: true, steps: 0 };
        let got = rewrite.reply([subject, &rewritten.subject()], call, got);
        if self.0.judge.result(subject, call, &expected, got).is_wrong() {
            Audit::Rewritten { rewritten, rule: blame(call), verdict }
        } else {
            Audit::Excused { rewritten }
        }
    }
}
