//! A run in Markdown, for a CI job's summary.

use std::fmt::Write;

use regexam_harness::{Finding, Run, Status};
use regexam_syntax::Area;

use crate::matrix;
use crate::remarks::{concerns, details, remarks};
use crate::terminal::engine_rows;
use crate::words::{
    abridged, clues, code_spans, expected_and_got, headline, plural, replay_command, sides, visible_lines, with_status,
};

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
fn engines(run: &Run) -> String {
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
    let mut text = format!("| |{headings}\n|---|{}\n", ":-:|".repeat(Area::ALL.len()));
    for row in matrix::rows(run) {
        let cells: String = row.cells.iter().map(|cell| format!(" {} |", cell.text)).collect();
        _ = writeln!(text, "| {} |{cells}", escaped(row.engine));
    }
    format!("{text}\n{}\n", matrix::LEGEND)
}

fn bullets(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| format!("- {item}\n")).collect()
}

/// The run, with new findings in full and known ones folded away.
pub fn markdown(run: &Run) -> String {
    let summary = &run.summary;
    let findings = |status| with_status(run, status).map(finding).collect::<String>();
    let fixed = summary.fixed.iter().map(|fixed| format!("{}: {}", escaped(&fixed.id), with_code(&fixed.title)));
    let mut text = format!("# regexam: {}\n\n{}\n", headline(run), engines(run));
    for (before, section, after) in [
        ("## Problems", bullets(concerns(run).iter().map(|it| escaped(it))), "\n"),
        ("## Faults by area", areas(run), "\n"),
        ("## New", findings(Status::New), ""),
        ("## Fixed", bullets(fixed), "\n"),
        ("<details><summary>Known faults</summary>", findings(Status::Known), "</details>\n\n"),
    ] {
        if !section.is_empty() {
            _ = write!(text, "{before}\n\n{section}{after}");
        }
    }
    text += &bullets([remarks(run), details(run)].concat().iter().map(|it| escaped(it)));
    _ = writeln!(text, "- {}, {:.0} s.", crate::words::source(summary), summary.seconds);
    visible_lines(&text)
}
