//! The requests that one process has answered. They are kept as they were sent, which costs next to nothing.

use regexam_record::Query;

use crate::wire;

/// Past so many bytes, the older half is forgotten.
const MOST_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Transcript(Vec<u8>);

impl Transcript {
    pub fn add(&mut self, lines: &[u8]) {
        self.0.extend_from_slice(lines);
        if self.0.len() > MOST_BYTES {
            let middle = self.0.len() / 2;
            let rest_of_line = self.0[middle..].iter().position(|&byte| byte == b'\n').unwrap_or_default();
            self.0.drain(..=middle + rest_of_line);
        }
    }

    pub fn queries(&self) -> Vec<Query> {
        self.0.split(|&byte| byte == b'\n').filter_map(wire::read_request).map(|(_, query)| query).collect()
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
        let kept = transcript.queries();
        assert!((5..10).contains(&kept.len()) && kept == (12 - kept.len()..12).map(query).collect::<Vec<_>>());
    }
}
