//! The requests that one process has answered. They are kept as they were sent, which costs next to nothing.

use std::collections::VecDeque;
use std::sync::Arc;

use regexam_record::Query;

use crate::wire;

/// Past so many bytes, the oldest batches are forgotten.
const MOST_BYTES: usize = 16 << 20;

/// The requests that a process has answered. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    batches: VecDeque<Arc<[u8]>>,
    bytes: usize,
}

impl Transcript {
    pub(crate) fn add(&mut self, lines: &[u8]) {
        self.batches.push_back(lines.into());
        self.bytes += lines.len();
        while self.bytes > MOST_BYTES {
            self.bytes -= self.batches.pop_front().map_or(0, |oldest| oldest.len());
        }
    }

    /// The requests, in order.
    pub fn queries(&self) -> Vec<Query> {
        let lines = self.batches.iter().flat_map(|batch| batch.split(|&byte| byte == b'\n'));
        lines.filter_map(wire::read_request).map(|(_, query)| query).collect()
    }
}

#[cfg(test)]
mod tests {
    use regexam_record::Call;

    use super::*;

    #[test]
    fn it_keeps_the_latest_requests_whole() {
        let input = "a".repeat(MOST_BYTES / 4 / 10);
        let query = |n: usize| Query::new(n.to_string().as_str().into(), "".into(), vec![Call::exec(input.as_str())]);
        let mut transcript = Transcript::default();
        for n in 0..12 {
            let mut line = Vec::new();
            wire::write_request(&mut line, n, &query(n));
            transcript.add(&line);
        }
        assert!(transcript.queries() == (3..12).map(query).collect::<Vec<_>>());
    }
}
