//! The paper's PikeVM, with its state disturbed between steps.

use regexam_pikevm::model::{Machine, Step};
use regexam_record::{Answer, Call, Captures, Outcome};
use regexam_semantics::methods::{Found, Search, perform};
use regexam_syntax::hir::Regex;
use regexam_syntax::text::splits_pair;
use regexam_syntax::{Feature, Span, Subject};

#[derive(Clone, Copy)]
pub enum Slip {
    /// Threads are dropped by their label alone.
    SeenByLabel,
    /// Of two threads that read a character into the same state, the later one wins.
    LastThreadWins,
    /// At most this many threads wait for the next character.
    ThreadLimit(usize),
}

pub fn answer(subject: &Subject, regex: &Regex, call: &Call, slips: &[Slip]) -> Answer {
    perform(call, regex.flags(), &mut |Search { start, sticky, .. }| {
        for at in start..=if sticky { start } else { call.input.len() } {
            let can_start = !(regex.flags().mode().is_unicode() && splits_pair(&call.input, at));
            if can_start && let Some(captures) = attempt(subject, regex, &call.input, at, slips)? {
                return Ok(Some(Found::new(captures, regex.names())));
            }
        }
        Ok(None)
    })
}

fn attempt(
    subject: &Subject,
    regex: &Regex,
    input: &[u16],
    at: usize,
    slips: &[Slip],
) -> Result<Option<Captures>, Outcome> {
    if subject.features.has(Feature::CaptureInLookaround)
        || regex.nodes().len() * input.len() > 3000
        || subject.features.has(Feature::LargeCount)
    {
        return Err(Outcome::Undecided);
    }
    let mut machine = Machine::new(regex, input, at).map_err(|_| Outcome::Undecided)?;
    loop {
        let before = machine.active.front().map(|thread| (thread.label, thread.progressed));
        let Some(step) = machine.step() else { break };
        for &slip in slips {
            match (slip, step, before) {
                (Slip::SeenByLabel, _, Some((label, progressed))) => _ = machine.seen.insert((label, !progressed)),
                (Slip::LastThreadWins, Step::Block, _) => {
                    if let Some((last, earlier)) = machine.blocked.split_last_mut() {
                        earlier
                            .iter_mut()
                            .filter(|thread| thread.label == last.label)
                            .for_each(|thread| thread.groups.clone_from(&last.groups));
                    }
                }
                (Slip::ThreadLimit(limit), Step::Block, _) => machine.blocked.truncate(limit),
                _ => {}
            }
        }
    }
    Ok(machine.best.map(|(end, thread)| [Some(Span::new(at, end))].into_iter().chain(thread.groups).collect()))
}
