//! Campaigns for `cargo test`.

use std::path::Path;

use regexam_engines::{Embedded, Engine, Limits};
use regexam_harness::campaign::Campaign;
use regexam_harness::{Conclusion, KnownFile, KnownRecord, Run, Selection};
use regexam_report::terminal::{self, Detail};

/// If this is set to `1`, what the campaign finds is written to the known faults.
const ACCEPT_VARIABLE: &str = "REGEXAM_ACCEPT";

/// Checks `cases` generated cases, always the same ones, on the engine that `make` makes.
///
/// It runs in this process, so nothing stops an engine that hangs. [`Cli`](crate::Cli) does.
///
/// # Panics
///
/// If the engine has a fault, with a reduced case for each. Also if it gave a wrong answer that did not
/// come again, or if no case could be checked. Declining most cases with
/// [`Outcome::Unsupported`](crate::Outcome::Unsupported) is fine.
#[track_caller]
pub fn assert_conforms<E: Engine + 'static>(make: impl Fn() -> E + Send + Sync + 'static, cases: u64) {
    assert_passed(&examine(Embedded::new("engine", make), cases, Vec::new()), "");
}

/// As [`assert_conforms`], but the faults that the file `known` lists for the engine `name` pass.
///
/// Run the test once with `REGEXAM_ACCEPT=1` to create the file or to bring it up to date, as `regexam accept` does.
///
/// # Panics
///
/// As [`assert_conforms`], for a fault that is not known. Also if the file cannot be read, or lists a hang, which
/// nothing could stop in this process.
#[track_caller]
pub fn assert_conforms_except<E: Engine + 'static>(
    name: &str,
    make: impl Fn() -> E + Send + Sync + 'static,
    cases: u64,
    known: impl AsRef<Path>,
) {
    let path = known.as_ref();
    let advice = format!("To record its faults in {}, run this test with {ACCEPT_VARIABLE}=1.", path.display());
    let is_accepting = std::env::var_os(ACCEPT_VARIABLE).is_some_and(|value| value == "1");
    let mut file = match KnownFile::open(path) {
        Ok(file) => file,
        Err(_) if is_accepting && !path.exists() => KnownFile::default(),
        Err(error) if !path.exists() => panic!("{error}\n{advice}"),
        Err(error) => panic!("{error}"),
    };
    let known = file.records();
    assert!(
        !known.iter().any(|record| record.hangs(name)),
        "{} lists a hang, which nothing can stop in a test: examine this engine with `regexam::Cli`",
        path.display()
    );
    let run = examine(Embedded::new(name, make), cases, known);
    if is_accepting && run.conclusion() != Conclusion::Inconclusive {
        if !file.accept(&run, &Selection::default()).is_empty() {
            file.save(path).unwrap_or_else(|error| panic!("{error}"));
        }
        return;
    }
    assert_passed(&run, &advice);
    for fixed in &run.summary.fixed {
        eprintln!("fixed  {}  {}", fixed.id, fixed.title);
    }
}

fn examine(engine: Embedded, cases: u64, known: Vec<KnownRecord>) -> Run {
    let target = regexam_oracle::Target::engine(engine.in_process().into(), Limits::default());
    let mut campaign = Campaign::new(vec![target]);
    (campaign.cases, campaign.known) = (Some(cases), known);
    campaign.start().unwrap_or_else(|error| panic!("{error}")).run(&mut |_| true).run
}

#[track_caller]
fn assert_passed(run: &Run, advice: &str) {
    let report = terminal::defused(&terminal::run(run, Detail::default()));
    assert!(
        run.conclusion() == Conclusion::Passed,
        "{}:\n\n{}{advice}",
        if run.new_findings() == 0 {
            "the engine was not shown to conform"
        } else {
            "the engine departs from ECMAScript"
        },
        anstream::adapter::strip_str(&report)
    );
}
