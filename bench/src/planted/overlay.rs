//! Planted faults on top of a real engine's own.

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};

use regexam_engines::{Engine, Reply, refuse, wire};
use regexam_record::{Outcome, Query};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;

use super::{Fault, Planted};

/// Answers as the planted faults do where they show, and elsewhere as another program does.
pub struct Overlay {
    planted: Planted,
    reference: Reference,
    requests: ChildStdin,
    responses: BufReader<ChildStdout>,
}

impl Overlay {
    pub fn start(faults: &[&'static Fault], program: &str) -> Self {
        // It is killed with this process, as a member of its group.
        #[expect(clippy::zombie_processes)]
        let mut child = Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect(program);
        let (requests, responses) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let (planted, reference) = (Planted::new(faults.to_vec()), Reference::with_budget(200_000));
        let mut overlay = Self { planted, reference, requests, responses: BufReader::new(responses) };
        let _greeting = overlay.next_line();
        overlay
    }

    /// If the program has died, so does this process.
    fn next_line(&mut self) -> Vec<u8> {
        let mut line = Vec::new();
        if !matches!(self.responses.read_until(b'\n', &mut line), Ok(1..)) {
            std::process::abort();
        }
        line
    }

    fn right_replies(&mut self, query: &Query) -> Vec<Reply> {
        match Regex::new(&query.pattern, &query.flags) {
            Ok(regex) => query.calls.iter().map(|call| self.reference.answer(&regex, call).into()).collect(),
            Err(_) => refuse(query, Outcome::SyntaxError),
        }
    }
}

impl Engine for Overlay {
    fn version(&self) -> String {
        self.planted.version()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let mut request = Vec::new();
        wire::write_request(&mut request, 0, query);
        _ = self.requests.write_all(&request);
        let right = self.right_replies(query);
        let planted = if self.planted.faults.is_empty() { right.clone() } else { self.planted.run(query) };
        let (_, mut replies) = wire::read_response(&self.next_line()).expect("the program speaks the protocol");
        for ((reply, planted), right) in replies.iter_mut().zip(planted).zip(right) {
            if planted != right && *planted.outcome() != Outcome::Undecided {
                *reply = planted;
            } else if *reply.outcome() == Outcome::Unsupported {
                *reply = right;
            }
        }
        replies
    }

    fn has_paths(&self) -> bool {
        true
    }
}
