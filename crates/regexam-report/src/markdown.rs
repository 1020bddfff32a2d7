//! A run in Markdown, for a CI job's summary.

use std::fmt::Write;

use regexam_harness::{Finding, Run, Status};
use regexam_syntax::{Area, Text};

use crate::matrix;
use crate::remarks::{concerns, remarks};
use crate::terminal::engine_rows;
use crate::words::{abridged, clues, code_spans, expected_and_got, headline, plural, replay_command, sides};

/// `text`, with nothing in it read as markup.
pub(crate) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '&' => "&amp;".into(),
        '\n' | '\r' => " ".into(),
        _ if "\\`*_[]>|#~$!@".contains(c) => format!("\\{c}"),
        _ => String::from(c),
    };
    text.chars().map(escape).collect()
}

/// As [`escaped`], but what stands between backticks stays code.
pub(crate) fn with_code(text: &str) -> String {
    let piece = |(place, piece): (usize, &str)| match place % 2 {
        1 if !piece.contains(['\n', '\r']) => format!("`{piece}`"),
        _ => escaped(piece),
    };
    code_spans(text).into_iter().enumerate().map(piece).collect()
}

/// A block of code, fenced with more backticks than it holds in a row.
pub(crate) fn fenced(language: &str, code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}{language}\n{}\n{fence}\n", code.trim_end())
}

fn finding(finding: &Finding) -> String {
    let [expected, got] = expected_and_got(finding);
    let mut facts = vec![finding.id.clone(), plural(finding.count, "case"), sides(finding)];
    facts.extend(finding.link.iter().chain(&finding.notes).cloned());
    facts.retain(|fact| !fact.is_empty());
    let clues: String = clues(finding).iter().map(|clue| with_code(clue) + "\n\n").collect();
    let case =
        format!("{}\n// expected: {expected}\n// {}: {got}", abridged(&finding.case.to_string()), finding.engine);
    format!(
        "### {}\n\n{}\n\n{}\n{clues}{}\n",
        with_code(&finding.title),
        escaped(&facts.join(" · ")),
        fenced("js", &case),
        fenced("sh", &replay_command(finding, "exec"))
    )
}

/// The table of engines.
pub(crate) fn engines(run: &Run) -> String {
    let mut text = String::new();
    for (number, row) in engine_rows(run).iter().enumerate() {
        _ = writeln!(text, "| {} |", row.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" | "));
        if number == 0 {
            _ = writeln!(text, "|---|---|{}", "--:|".repeat(row.len() - 2));
        }
    }
    text
}

/// The table of faults by area.
fn areas(run: &Run) -> String {
    let headings: String = Area::ALL.iter().map(|area| format!(" {} |", area.name())).collect();
    let mut text = format!("## Faults by area\n\n| |{headings}\n|---|{}\n", ":-:|".repeat(Area::ALL.len()));
    for row in matrix::rows(run) {
        let cells: String = row.cells.iter().map(|cell| format!(" {} |", cell.text)).collect();
        _ = writeln!(text, "| {} |{cells}", escaped(&Text::from(row.engine).to_string()));
    }
    format!("{text}\n{}\n\n", matrix::LEGEND)
}

/// The run, with new findings in full and known ones folded away.
pub fn markdown(run: &Run) -> String {
    let mut text = format!("# regexam: {}\n\n{}\n", headline(run), engines(run));
    if let concerns @ [_, ..] = &concerns(run)[..] {
        _ = write!(
            text,
            "## Problems\n\n{}\n",
            concerns.iter().map(|it| format!("- {}\n", escaped(it))).collect::<String>()
        );
    }
    text += &areas(run);
    let with =
        |status: Status| run.findings.iter().filter(|found| found.status == status).map(finding).collect::<String>();
    if run.new_findings() > 0 {
        _ = write!(text, "## New\n\n{}", with(Status::New));
    }
    if !run.summary.fixed.is_empty() {
        let lines: String = run
            .summary
            .fixed
            .iter()
            .map(|fixed| format!("- {}: {}\n", escaped(&fixed.id), with_code(&fixed.title)))
            .collect();
        _ = write!(text, "## Fixed\n\n{lines}\n");
    }
    if run.new_findings() < run.findings.len() {
        _ = write!(text, "<details><summary>Known faults</summary>\n\n{}</details>\n\n", with(Status::Known));
    }
    remarks(run).iter().for_each(|remark| _ = writeln!(text, "- {}", escaped(remark)));
    _ = writeln!(text, "- Seed {}, {:.0} s.", run.summary.seed, run.summary.seconds);
    text
}
