//! Findings and runs for a terminal.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use regexam_harness::{Finding, Run, Status, Tally};
use regexam_syntax::Text;

use crate::remarks::{concerns, remarks};
use crate::words::{abridged, clues, expected_and_got, headline, plural, sides, status, thousands};

/// For what is wrong or new.
pub const BAD: Style = AnsiColor::Red.on_default().bold();
/// For what is right.
pub const GOOD: Style = AnsiColor::Green.on_default();
/// For headings.
pub const STRONG: Style = Style::new().bold();
/// For what matters least.
pub const FAINT: Style = Style::new().dimmed();

/// Text from a stored file, which must not be able to drive the terminal.
fn visible(text: &str) -> Text {
    text.into()
}

/// One finding, in a few lines.
pub fn finding(finding: &Finding) -> String {
    let style = if finding.status == Status::New { BAD } else { FAINT };
    let [expected, got] = expected_and_got(finding);
    let mut text = format!(
        "{style}{}{style:#} {STRONG}{}{STRONG:#}  {FAINT}{}, {}{FAINT:#}\n    {}\n",
        status(finding),
        finding.title,
        finding.id,
        plural(finding.count, "case"),
        abridged(&finding.case.to_string()),
    );
    let width = finding.engine.len().max("expected".len());
    _ = writeln!(
        text,
        "    {:width$}  {GOOD}{expected}{GOOD:#}\n    {:width$}  {BAD}{got}{BAD:#}",
        "expected", finding.engine
    );
    clues(finding).iter().for_each(|clue| _ = writeln!(text, "    {clue}"));
    for remark in
        [Some(sides(finding)), finding.annotation("link")].into_iter().flatten().filter(|remark| !remark.is_empty())
    {
        _ = writeln!(text, "    {FAINT}{remark}{FAINT:#}");
    }
    text
}

/// Rows with their columns aligned. The first `left` columns are flush left, the rest flush right.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let mut text = String::new();
    for (number, row) in rows.iter().enumerate() {
        let cells = row.iter().enumerate().map(|(column, cell)| match width(column) {
            width if column < left => format!("{cell:<width$}"),
            width => format!("{cell:>width$}"),
        });
        let style = if number == 0 { FAINT } else { Style::new() };
        _ = writeln!(text, "{style}{}{style:#}", cells.collect::<Vec<_>>().join("  ").trim_end());
    }
    text
}

/// The headings of [`tally_cells`].
pub const TALLY_HEADINGS: [&str; 6] = ["cases", "wrong", "unsupported", "undecided", "contested", "skew"];

/// A tally as the cells of a table.
pub fn tally_cells(tally: &Tally) -> [String; 6] {
    [tally.cases, tally.wrong, tally.unsupported, tally.undecided, tally.contested, tally.skew].map(thousands)
}

/// The table of engines, headings first.
pub(crate) fn engine_rows(run: &Run) -> Vec<Vec<String>> {
    let mut rows = vec![
        ["engine", "version"].into_iter().chain(TALLY_HEADINGS).chain(["new", "known"]).map(String::from).collect(),
    ];
    for (name, engine) in &run.summary.engines {
        let count = |status| {
            run.findings
                .iter()
                .filter(|finding| finding.engine == *name && finding.status == status)
                .count()
                .to_string()
        };
        let heading = [visible(name).to_string(), visible(&engine.version).to_string()];
        rows.push(
            heading
                .into_iter()
                .chain(tally_cells(&engine.tally))
                .chain([count(Status::New), count(Status::Known)])
                .collect(),
        );
    }
    rows
}

/// A whole run. New findings come last, where the eye lands.
pub fn run(run: &Run) -> String {
    let mut text = String::new();
    for status in [Status::Known, Status::New] {
        run.findings.iter().filter(|found| found.status == status).for_each(|found| text += &(finding(found) + "\n"));
    }
    for fixed in &run.summary.fixed {
        _ = writeln!(
            text,
            "{GOOD}fixed{GOOD:#} {STRONG}{}{STRONG:#}  {FAINT}{}{FAINT:#}\n    {}\n",
            visible(&fixed.title),
            visible(&fixed.id),
            visible(&abridged(&fixed.case))
        );
    }
    text += &table(&engine_rows(run), 2);
    text.push('\n');
    remarks(run).iter().for_each(|remark| _ = writeln!(text, "{remark}"));
    concerns(run).iter().for_each(|concern| _ = writeln!(text, "{BAD}{concern}{BAD:#}"));
    let style = if run.is_green() { GOOD.bold() } else { BAD };
    _ = writeln!(text, "{style}{}.{style:#} Seed {}, {:.1} s.", headline(run), run.summary.seed, run.summary.seconds);
    text
}
