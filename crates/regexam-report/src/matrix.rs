//! The table of faults by engine and area.

use regexam_harness::{EngineSummary, Run, Status};
use regexam_syntax::Area;
use serde::Serialize;

use crate::involved;
use crate::words::plural;

pub(crate) const LEGEND: &str = "A fault counts in every area that it involves. ✓ is none found, ! is wrong only on \
                                 another engine's finding, and – is not tested.";

#[derive(Serialize)]
pub(crate) struct Row<'r> {
    pub engine: &'r str,
    /// In the order of [`Area::ALL`].
    pub cells: Vec<Cell>,
}

#[derive(Serialize)]
pub(crate) struct Cell {
    area: &'static str,
    new: usize,
    known: usize,
    /// How many cases used the area.
    cases: String,
    /// The counts, or a sign from the legend.
    pub text: String,
}

pub(crate) fn rows(run: &Run) -> Vec<Row<'_>> {
    let findings: Vec<_> = run.findings.iter().map(|finding| (finding, involved::areas(finding))).collect();
    let cell = |engine: &String, share: &EngineSummary, area: Area| {
        let in_area = || findings.iter().filter(|(_, areas)| areas.contains(&area)).map(|(finding, _)| finding);
        let count = |status| in_area().filter(|found| found.engine == *engine && found.status == status).count();
        let (new, known) = (count(Status::New), count(Status::Known));
        let cases = share.areas.get(area.name()).copied().unwrap_or(0);
        let text = match (new, known) {
            (0, 0) if in_area().any(|found| found.also_wrong.contains(engine)) => "!".into(),
            (0, 0) if cases > 0 && share.tally.checked() > 0 => "✓".into(),
            (0, 0) => "–".into(),
            (0, _) => known.to_string(),
            (_, 0) => format!("{new} new"),
            _ => format!("{new} new + {known}"),
        };
        Cell { area: area.name(), new, known, cases: plural(cases, "case"), text }
    };
    let engines = run.summary.engines.iter();
    engines
        .map(|(engine, share)| Row { engine, cells: Area::ALL.iter().map(|&area| cell(engine, share, area)).collect() })
        .collect()
}
