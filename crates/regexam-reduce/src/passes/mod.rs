//! The passes, which propose edits. The search keeps only those that are smaller and still fail, so a
//! pass may propose anything.

mod call;
mod pattern;
mod rename;
mod text;

use regexam_record::Case;
use regexam_syntax::Subject;

/// One way to make a case simpler.
pub struct Pass {
    /// What it does.
    pub name: &'static str,
    propose: Propose,
}

enum Propose {
    /// All its edits at once.
    Whole(fn(&Case, &Subject) -> Vec<Case>),
    /// The edits at one node, or `None` past the last node. A large pattern has too many edits to build at once.
    AtNode(fn(&Case, &Subject, usize) -> Option<Vec<Case>>),
}

const fn whole(name: &'static str, edits: fn(&Case, &Subject) -> Vec<Case>) -> Pass {
    Pass { name, propose: Propose::Whole(edits) }
}

/// Every pass, in the order in which they are tried.
pub const PASSES: &[Pass] = &[
    whole("drop or swap flags", |case, _| call::flags(case)),
    whole("drop the warm-up", |case, _| call::warmup(case)),
    whole("make it a plain call", |case, _| call::options(case)),
    whole("shorten the input", |case, _| call::input(case)),
    whole("simplify the method", |case, _| call::method(case)),
    whole("rename characters", rename::edits),
    whole("delete text", |case, _| text::without_stretches(case)),
    whole("isolate the syntax error", text::around_error),
    whole("simplify all nodes of a kind", pattern::edits_throughout),
    Pass { name: "simplify one node", propose: Propose::AtNode(pattern::edits_at) },
];

impl Pass {
    /// The edits that this pass proposes at `step`, or `None` past its last step.
    pub fn edits(&self, case: &Case, subject: &Subject, step: usize) -> Option<Vec<Case>> {
        match self.propose {
            Propose::Whole(edits) => (step == 0).then(|| edits(case, subject)),
            Propose::AtNode(edits) => edits(case, subject, step),
        }
    }
}

/// Every single edit of `case`, from every pass.
pub fn edits(case: &Case) -> Vec<Case> {
    let subject = &case.subject();
    PASSES.iter().flat_map(|pass| (0..).map_while(move |step| pass.edits(case, subject, step)).flatten()).collect()
}
