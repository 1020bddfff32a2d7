//! A run as one self-contained page.

use minijinja::{Environment, Value, context};
use regexam_harness::{Conclusion, Finding, Run};
use regexam_record::{Answer, Outcome};
use regexam_syntax::{Area, Span, Text};
use serde::Serialize;

use crate::explain::Explanation;
use crate::remarks::{concerns, details, remarks};
use crate::terminal::engine_rows;
use crate::words::{
    abridged, code_spans, diagnosis_and_twin, expected_and_got, headline, merged_cases, plural, replay_command, sides,
    status, thousands, visible_lines,
};
use crate::{involved, matrix};

/// The most groups, and the longest input, that are drawn.
const GROUPS_DRAWN: usize = 8;
const INPUT_DRAWN: usize = 80;

/// One group, as expected and as got.
#[derive(Serialize)]
struct GroupRow {
    name: String,
    differs: bool,
    sides: [Option<Highlight>; 2],
}

/// The input, with a span marked in it.
#[derive(Serialize)]
struct Highlight {
    before: String,
    marked: String,
    after: String,
    span: String,
}

fn highlight(input: &[u16], span: Span) -> Highlight {
    let part = |range: Option<&[u16]>| Text::from(range.unwrap_or_default()).to_string();
    Highlight {
        before: part(input.get(..span.start)),
        marked: part(input.get(span.range())),
        after: part(input.get(span.end..)),
        span: span.to_string(),
    }
}

fn group_rows(finding: &Finding) -> Vec<GroupRow> {
    if finding.case.call.input_length() > INPUT_DRAWN {
        return Vec::new();
    }
    let spans = |answer: &Answer| if let Outcome::Match(spans) = &answer.outcome { spans.clone() } else { Vec::new() };
    let (input, sides) = (&finding.case.call.spelt_out().input, [spans(&finding.expected), spans(&finding.got)]);
    let groups = sides[0].len().max(sides[1].len());
    let rows = (0..groups).map(|group| GroupRow {
        name: if group == 0 { "match".into() } else { format!("${group}") },
        differs: sides[0].get(group) != sides[1].get(group),
        sides: sides.each_ref().map(|spans| Some(highlight(input, (*spans.get(group)?)?))),
    });
    rows.filter(|row| groups <= GROUPS_DRAWN || row.differs).take(GROUPS_DRAWN).collect()
}

fn card(finding: &Finding) -> Value {
    let explanation = Explanation::of_finding(finding);
    let [expected, got] = expected_and_got(finding);
    context! {
        id => finding.id,
        title => finding.title,
        status => status(finding),
        engine => finding.engine,
        version => finding.version,
        areas => involved::areas(finding).into_iter().map(Area::name).collect::<Vec<_>>(),
        count => plural(finding.count, "case"),
        case => abridged(&finding.case.to_string()),
        expected, got,
        groups => Value::from_serialize(group_rows(finding)),
        clues => diagnosis_and_twin(finding),
        merged => merged_cases(finding),
        reasons => crate::explain::sentences(finding),
        sides => sides(finding),
        notes => finding.notes,
        is_web_link => finding.link.as_ref().is_some_and(|link| link.starts_with("https://") || link.starts_with("http://")),
        link => finding.link,
        replay => replay_command(finding, "exec"),
        placement => explanation.as_ref().and_then(Explanation::placement),
        tree => explanation.as_ref().map(|explanation| Value::from_safe_string(explanation.to_svg())),
    }
}

pub(crate) fn render(name: &str, template: &str, context: Value) -> String {
    // The name's extension switches escaping on.
    let mut environment = Environment::new();
    environment
        .add_filter("code_spans", |text: &str| code_spans(text).into_iter().map(String::from).collect::<Vec<_>>());
    environment.render_named_str(name, template, context).expect("the templates are tested")
}

/// The run as a page that needs no other file.
pub fn html(run: &Run) -> String {
    let coverage = &run.summary.coverage;
    let counts = |counts: &std::collections::BTreeMap<String, u64>| {
        counts.iter().map(|(name, &count)| context! { name, count => thousands(count) }).collect::<Vec<_>>()
    };
    let page = context! {
        headline => headline(run),
        is_green => run.conclusion() == Conclusion::Passed,
        concerns => concerns(run),
        seed => run.summary.seed,
        seconds => format!("{:.0}", run.summary.seconds),
        profile => run.summary.profile,
        engines => engine_rows(run),
        areas => Area::ALL.iter().map(|area| area.name()).collect::<Vec<_>>(),
        matrix => Value::from_serialize(matrix::rows(run)),
        legend => matrix::LEGEND,
        findings => run.findings.iter().map(card).collect::<Vec<_>>(),
        fixed => Value::from_serialize(&run.summary.fixed),
        remarks => [remarks(run), details(run)].concat(),
        reach => Value::from_serialize(coverage.reach()),
        counts => [counts(&coverage.grammar), counts(&coverage.rules)],
        style => Value::from_safe_string(include_str!("../templates/report.css").into()),
        script => Value::from_safe_string(include_str!("../templates/filters.js").into()),
    };
    visible_lines(&render("report.html", include_str!("../templates/report.html"), page))
}
