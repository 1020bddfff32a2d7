//! The paper's PikeVM, with its state disturbed between steps.

use regexam_pikevm::model::{Machine, Step};
use regexam_record::{Captures, Outcome};
use regexam_syntax::hir::Regex;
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

pub fn attempt(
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
