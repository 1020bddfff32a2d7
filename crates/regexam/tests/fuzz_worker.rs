//! A fuzz target on an engine with a known hang. It has this file to itself, because the worker is this
//! same test, started again.

use regexam::embedded::Reference;
use regexam::fuzz::Target;
use regexam::{Engine, Outcome, Query, Reply, refuse};

/// Hangs on a star around a star. With a plus around a plus, it finds no match.
struct Mock;

impl Engine for Mock {
    fn version(&self) -> String {
        "mock".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let pattern = query.pattern.to_string();
        let replies = Reference::default().run(query);
        let is_valid = replies.iter().all(|reply| *reply.outcome() != Outcome::SyntaxError);
        if is_valid && pattern.contains("*)*") && !pattern.contains(['[', '\\']) {
            loop {
                std::hint::spin_loop();
            }
        }
        if is_valid && pattern.contains("+)+") && !pattern.contains(['[', '\\']) {
            refuse(query, Outcome::NoMatch)
        } else {
            replies
        }
    }
}

#[test]
fn a_known_hang_is_stepped_over_and_the_ground_around_it_is_still_checked() {
    const NAME: &str = "a_known_hang_is_stepped_over_and_the_ground_around_it_is_still_checked";
    if std::env::var_os("REGEXAM_KNOWN").is_none() {
        let known = tempfile::NamedTempFile::new().unwrap();
        let hang = r#"{"pattern":"(a*)*","flags":"","input":"","got":"Timeout","symptom":"runaway","features":["nested-quantifier"]}"#;
        std::fs::write(&known, hang).unwrap();
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let output = again.args(["--exact", NAME]).env("REGEXAM_KNOWN", known.path()).output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        return assert!(output.status.success() && said.contains("1 passed"), "{said}");
    }
    let target = Target::new("mock", || Mock);
    target.matching(b"\xF0x(b*)*y");
    let failure =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| target.matching(b"\xF0x(b+)+y"))).unwrap_err();
    assert!(failure.downcast_ref::<String>().unwrap().contains(r#"/(?:a+)+/.exec("a")"#));
}
