//! Keeps the generator away from faults that have been seen enough.

use regexam_gen::{Features, Subject};
use regexam_record::Call;

use crate::cause::{Shape, Sighting};
use crate::ledger::Ledger;
use crate::{Cause, Status};

/// How often a wrong answer must have been seen before it is steered from.
const COMMON: u64 = 200;

/// The shapes to steer from, as they stood after some batch.
#[derive(Default)]
pub(super) struct Steering {
    detours: Vec<Detour>,
}

/// Which faults to steer from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Avoid {
    Fatal,
    AllCommon,
}

struct Detour {
    is_fatal: bool,
    cause: Cause,
    shape: Shape,
    /// One pattern in so many is let through. No shape is ever closed, since other faults may lie in it.
    one_in: usize,
}

impl Steering {
    /// The bound of the number that [`Steering::apply`] takes.
    pub const LUCK: usize = 1024;

    pub fn of(ledger: &Ledger) -> Self {
        let mut detours = Vec::new();
        for finding in &ledger.findings {
            let seen = finding.count + if finding.status == Status::Known { 18 } else { 0 };
            let (cause, is_fatal) = (finding.cause, finding.symptom.is_fatal());
            let mut add = |shape: Shape, one_in: usize| detours.push(Detour { is_fatal, cause, shape, one_in });
            if is_fatal {
                // Each of these costs as much as thousands of cases.
                finding.shapes.iter().for_each(|shape| add(shape.clone(), 1 << seen.min(10)));
                let chars = finding.shapes.first().map(|shape| shape.chars.clone()).unwrap_or_default();
                add(Shape { features: finding.cause.essential(), chars }, 1 << (seen / 3).min(6));
            } else if finding.count >= COMMON {
                finding.shapes.iter().for_each(|shape| add(shape.clone(), 4));
            }
        }
        Self { detours }
    }

    /// Drops the calls that lie in a shape, unless `luck` lets them through. Returns how many.
    pub fn apply(&self, subject: &Subject, calls: &mut Vec<Call>, luck: usize, avoid: Avoid) -> u64 {
        let before = calls.len();
        let within_reach = calls.iter().fold(subject.features, |features, call| {
            if self.detours.is_empty() { features } else { features | Features::of_call(call) }
        });
        for detour in self
            .detours
            .iter()
            .filter(|detour| detour.is_fatal || avoid == Avoid::AllCommon)
            .filter(|detour| within_reach.has_all(detour.shape.features) && !luck.is_multiple_of(detour.one_in))
        {
            calls.retain(|call| !detour.shape.holds(&detour.cause, &Sighting::of_call(subject, call)));
        }
        (before - calls.len()) as u64
    }
}
