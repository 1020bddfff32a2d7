//! A finding as a Rust test.

use std::fmt::Write;

use regexam_harness::Finding;
use regexam_record::{Call, Extension, Op, Outcome};
use regexam_syntax::text::code_points;
use regexam_syntax::{Flag, Flags, Text};

use super::javascript;

pub(super) fn tests(findings: &[&Finding]) -> String {
    let mut text = String::from(
        "//! Departures from ECMAScript. These need `regress` with its feature `utf16`, or `boa_engine`.\n",
    );
    for (number, finding) in findings.iter().enumerate() {
        let name: String =
            finding.id.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' }).collect();
        let body = for_regress(finding).unwrap_or_else(|| for_boa(finding));
        let warning = if finding.got.outcome.is_fatal() {
            "/// While the fault is there, this hangs, eats memory or crashes.\n"
        } else {
            ""
        };
        _ = write!(
            text,
            "\n/// {}\n{warning}#[test]\nfn fault_{}_{name}() {{\n    // {}\n{body}}}\n",
            finding.title,
            number + 1,
            finding.case
        );
    }
    text
}

fn for_boa(finding: &Finding) -> String {
    let script = javascript::script(&[finding]);
    let hashes = "#".repeat(script.split(|c| c != '#').map(str::len).max().unwrap_or(0) + 1);
    format!(
        "    let script = r{hashes}\"\nvar print = function () {{}};\n{script}\"{hashes};\n    \
         if let Err(error) = boa_engine::Context::default().eval(boa_engine::Source::from_bytes(script)) {{\n        \
         panic!(\"{{error}}\");\n    }}\n"
    )
}

/// `None` for what needs a JavaScript engine around `regress`.
fn for_regress(finding: &Finding) -> Option<String> {
    let (case, expected) = (&finding.case, &finding.expected);
    let is_plain = case.call.op == Op::Exec && Extension::needed_for(&case.call).is_subset(Extension::Repeat.into());
    let flags =
        Flags::parse(&case.flags).ok().filter(|_| finding.engine != "boa" && is_plain && case.history.is_empty())?;
    let unicode = flags.mode().is_unicode();
    let pattern: Vec<u32> = if unicode {
        code_points(&case.pattern).collect()
    } else {
        case.pattern.iter().map(|&unit| unit.into()).collect()
    };
    let pattern = match pattern.iter().map(|&c| char::from_u32(c)).collect::<Option<String>>() {
        Some(text) => format!("{text:?}.chars().map(u32::from)"),
        None => format!("{pattern:?}.into_iter()"),
    };
    let mut body = format!("    let regex = regress::Regex::from_unicode({pattern}, \"{flags}\");\n");
    if expected.outcome == Outcome::SyntaxError {
        return Some(body + "    assert!(regex.is_err());\n");
    }
    let start = if flags.uses_last_index() { case.call.last_index } else { 0 };
    let find = if unicode { "find_from_utf16" } else { "find_from_ucs2" };
    let sticky =
        if flags.has(Flag::Sticky) { format!(".filter(|found| found.start() == {start})") } else { String::new() };
    body += &input(&case.call);
    _ = writeln!(body, "    let found = regex.unwrap().{find}(&input, {start}).next(){sticky};");
    match &expected.outcome {
        Outcome::NoMatch => body += "    assert_eq!(found.map(|found| found.range()), None);\n",
        Outcome::Match(spans) => {
            let spans: Vec<_> = spans.iter().map(|span| span.map(|span| span.range())).collect();
            _ = writeln!(
                body,
                "    let found = found.expect(\"a match\");\n    assert_eq!(found.groups().collect::<Vec<_>>(), {spans:?});"
            );
            for (name, span) in expected.groups.iter().flatten() {
                let named = format!("found.named_groups().filter(|group| group.0 == {name:?}).last()");
                _ = writeln!(
                    body,
                    "    assert_eq!({named}.map(|group| group.1), Some({:?}));",
                    span.map(|span| span.range())
                );
            }
        }
        _ => body += "    drop(found);\n",
    }
    Some(body)
}

fn input(call: &Call) -> String {
    let input = format!("    let input: Vec<u16> = {};\n", units(&call.input));
    let Some(repeat) = &call.repeat else { return input };
    let (at, text, times) = (repeat.at.min(call.input.len()), &repeat.text[..], repeat.times);
    format!("{input}    let input = [&input[..{at}], &{text:?}.repeat({times}), &input[{at}..]].concat();\n")
}

fn units(text: &Text) -> String {
    String::from_utf16(text)
        .map_or_else(|_| format!("vec!{:?}", &text[..]), |text| format!("{text:?}.encode_utf16().collect()"))
}
