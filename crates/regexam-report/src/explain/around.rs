//! What the standard says of the things around the matcher: a call's options, its result and what ran before it.

use regexam_harness::Aspect;
use regexam_oracle::Expected;
use regexam_record::{Answer, Case, Outcome, Reason, Section};
use regexam_syntax::{Subject, Tag};

use crate::words::thousands;

pub(super) fn reasons(case: &Case, subject: &Subject, got: Option<&Answer>) -> Vec<Reason> {
    let call = &case.call;
    if subject.parsed.is_err() {
        // No call is made, so all that matters is whether the regex is written as a literal.
        let literal = call.options().filter(|option| option.tag == Tag::Literal);
        return literal.filter_map(|option| (option.reason)(case)).collect();
    }
    let mut reasons: Vec<Reason> = call.options().filter_map(|option| (option.reason)(case)).collect();
    if let Some(got @ Outcome::Whole(_)) = got.map(|got| &got.outcome) {
        let right = Expected::of(&mut Default::default(), subject, call).answer.outcome;
        reasons.extend(Aspect::of(&right, got).map(rule));
    }
    if case.needs_a_new_process() {
        reasons.push(Reason::aside(
            "The answer depends on the regex and the call alone, and on no regex that ran before.",
        ));
    }
    if call.repeat.is_some() {
        let length = thousands(call.input_length() as u64);
        reasons.push(Reason::aside(format!(
            "The input has {length} units. The standard sets no limit, and an engine that has one can throw."
        )));
    }
    reasons
}

fn rule(aspect: Aspect) -> Reason {
    let sentence = match aspect {
        Aspect::Unset => "A group that took no part is there, with the value `undefined`.",
        Aspect::Groups => "`groups` is an object if the pattern has names, and else `undefined`.",
        Aspect::Prototype => "`groups` has no prototype.",
        Aspect::Names => "`groups` has every name, in the order in which they first appear.",
        Aspect::NamedValues => "A name stands for whichever of its groups took part.",
        Aspect::Indices => "`indices` has a pair or `undefined` for each group, and `groups` of its own.",
        Aspect::Index | Aspect::Input | Aspect::Properties => {
            "A match has its start as `index`, the whole string as `input`, `groups`, and with flag `d` also `indices`."
        }
    };
    Reason::new(if aspect == Aspect::Indices { Section::INDICES } else { Section::EXEC }, sentence)
}
