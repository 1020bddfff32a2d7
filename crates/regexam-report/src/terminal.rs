//! Findings and runs for a terminal.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use regexam_harness::{Conclusion, Finding, Run, Status, Tally};

use crate::remarks::{concerns, details, remarks};
use crate::words::{
    abridged, clues, expected_and_got, headline, plural, sides, source, status, thousands, visible, with_status,
};

/// For what is wrong or new.
pub const BAD: Style = AnsiColor::Red.on_default().bold();
/// For what is right.
pub const GOOD: Style = AnsiColor::Green.on_default();
/// For headings.
pub const STRONG: Style = Style::new().bold();
/// For what matters least.
pub const FAINT: Style = Style::new().dimmed();

/// How many known faults are named in brief, over all engines, and how wide such a line is.
const KNOWN_NAMED: usize = 6;
const BRIEF_WIDTH: usize = 100;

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
    for clue in clues(finding) {
        _ = writeln!(text, "    {clue}");
    }
    for remark in [sides(finding)].iter().chain(&finding.link).filter(|remark| !remark.is_empty()) {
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
pub const TALLY_HEADINGS: [&str; 4] = ["cases", "wrong", "unsupported", "no verdict"];

/// A tally as the cells of a table.
pub fn tally_cells(tally: &Tally) -> [String; 4] {
    [tally.cases, tally.wrong, tally.unsupported, tally.undecided].map(thousands)
}

/// The table of engines, headings first.
pub(crate) fn engine_rows(run: &Run) -> Vec<Vec<String>> {
    let mut rows = vec![
        ["engine", "version"].into_iter().chain(TALLY_HEADINGS).chain(["new", "known"]).map(String::from).collect(),
    ];
    for (name, engine) in &run.summary.engines {
        let mut row = vec![visible(name), visible(&engine.version)];
        row.extend(tally_cells(&engine.tally));
        for status in [Status::New, Status::Known] {
            row.push(with_status(run, status).filter(|finding| finding.engine == *name).count().to_string());
        }
        rows.push(row);
    }
    rows
}

/// `text`, cut off at `width` characters.
fn clipped(text: &str, width: usize) -> String {
    if text.chars().count() <= width { text.into() } else { text.chars().take(width - 1).chain(['…']).collect() }
}

/// A line for each of the most frequent known faults of each engine, and one for the rest.
fn known_in_brief(run: &Run) -> String {
    let mut by_engine: BTreeMap<&str, Vec<&Finding>> = BTreeMap::new();
    for finding in with_status(run, Status::Known) {
        by_engine.entry(&finding.engine).or_default().push(finding);
    }
    if by_engine.is_empty() {
        return String::new();
    }
    let (share, mut named, mut more) = ((KNOWN_NAMED / by_engine.len()).max(1), Vec::new(), 0);
    for mut findings in by_engine.into_values() {
        findings.sort_by_key(|finding| Reverse(finding.count));
        more += findings.len().saturating_sub(share);
        named.extend(findings.into_iter().take(share));
    }
    let width = named.iter().map(|finding| finding.id.chars().count()).max().unwrap_or(0).min(BRIEF_WIDTH);
    let mut text = String::new();
    for finding in named {
        let line = clipped(&format!("{:width$}  {}", finding.id, finding.title), BRIEF_WIDTH - "known ".len());
        _ = writeln!(text, "{FAINT}known{FAINT:#} {line}");
    }
    let more = if more > 0 { format!("and {more} more. ") } else { String::new() };
    format!("{text}{FAINT}      {more}--show-known prints each in full.{FAINT:#}\n\n")
}

/// Two lines for each finding that may be the same fault as another. One fault can have dozens of those.
fn related_in_brief(findings: &[&Finding]) -> String {
    if findings.is_empty() {
        return String::new();
    }
    let mut text = String::new();
    for Finding { title, id, related, case, .. } in findings {
        let related = related.as_deref().unwrap_or_default();
        _ = writeln!(text, "{BAD}new{BAD:#} {title}  {FAINT}{id}, may be the same fault as {related}{FAINT:#}");
        _ = writeln!(text, "    {}", abridged(&case.to_string()));
    }
    format!("{text}{FAINT}    --verbose prints each of these in full.{FAINT:#}\n\n")
}

fn in_full(run: &Run, status: Status) -> String {
    with_status(run, status).map(|found| finding(found) + "\n").collect()
}

/// What is printed of a run beyond the usual.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// Each known fault in full.
    pub show_known: bool,
    /// Each related finding in full, what the cases covered, and why some got no verdict.
    pub verbose: bool,
}

/// A whole run. What is new comes last, so that it stays on the screen.
pub fn run(run: &Run, detail: Detail) -> String {
    let mut text = if detail.show_known { in_full(run, Status::Known) } else { known_in_brief(run) };
    let (related, others): (Vec<&Finding>, Vec<&Finding>) =
        with_status(run, Status::New).partition(|found| found.related.is_some() && !detail.verbose);
    text.extend(others.into_iter().map(|found| finding(found) + "\n"));
    text += &related_in_brief(&related);
    for fixed in &run.summary.fixed {
        _ = writeln!(
            text,
            "{GOOD}fixed{GOOD:#} {STRONG}{}{STRONG:#}  {FAINT}{}{FAINT:#}\n    {}\n",
            visible(&fixed.title),
            visible(&fixed.id),
            visible(abridged(&fixed.case))
        );
    }
    text += &table(&engine_rows(run), 2);
    text.push('\n');
    for remark in remarks(run).into_iter().chain(if detail.verbose { details(run) } else { Vec::new() }) {
        _ = writeln!(text, "{remark}");
    }
    for concern in concerns(run) {
        _ = writeln!(text, "{BAD}{concern}{BAD:#}");
    }
    let style = if run.conclusion() == Conclusion::Passed { GOOD.bold() } else { BAD };
    _ = writeln!(text, "{style}{}.{style:#} {}, {:.1} s.", headline(run), source(&run.summary), run.summary.seconds);
    text
}

/// `text`, with nothing in it that a CI service takes for a command: `##[error]` anywhere, or `::error` at the start of
/// a line. One character of each becomes an escape, which means the same in a string, and in a regex too.
pub fn defused(text: &str) -> String {
    let text = text.replace("##[", r"#\u0023[").replace("##vso[", r"#\u0023vso[");
    let line = |line: &str| {
        if line.trim_start().starts_with("::") { line.replacen("::", r":\u003a", 1) } else { line.into() }
    };
    text.split('\n').map(line).collect::<Vec<String>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_engine_s_words_are_no_command() {
        assert_eq!(defused("a ##[error]b\n  ::warning::c\na::b"), "a #\\u0023[error]b\n  :\\u003awarning::c\na::b");
    }
}
