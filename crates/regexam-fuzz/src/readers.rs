//! The check behind the `readers` target.

use regexam_engines::wire;
use regexam_harness::Finding;
use regexam_record::{Outcome, Reader};

/// Gives `bytes` to regexam's own readers of records and of the protocol, which must refuse them or
/// read what they can write back. Returns how much they read.
pub fn readers(bytes: &[u8]) -> usize {
    let mut read = 0;
    for located in Reader::new("input", bytes).into_iter().flatten().flatten() {
        let line = located.record.fields.to_string();
        let again = Reader::new("again", line.as_bytes())
            .expect("it is UTF-8")
            .next()
            .expect("it is there")
            .expect("it was just read");
        assert_eq!(
            (again.record.case, again.record.expect),
            (located.record.case.clone(), located.record.expect.clone())
        );
        if let Ok(Some(finding)) = Finding::from_record(&located.record) {
            assert!(regexam_report::terminal::finding(&finding).contains(&finding.id));
        }
        read += 1;
    }
    let mut line = Vec::new();
    if let Some((id, query)) = wire::read_request(bytes) {
        wire::write_request(&mut line, id, &query);
        assert_eq!(wire::read_request(&line), Some((id, query)));
        read += 1;
    } else if let Some((id, replies)) = wire::read_response(bytes) {
        wire::write_response(&mut line, id, &replies);
        assert_eq!(wire::read_response(&line).map(|(id, again)| (id, again.len())), Some((id, replies.len())));
        replies.into_iter().for_each(|reply| drop(reply.resolve(&[0x61], &Outcome::NoMatch.into())));
        read += 1;
    }
    read
}
