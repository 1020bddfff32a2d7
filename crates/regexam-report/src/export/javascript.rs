//! A finding as JavaScript assertions, in ES5 so that any shell runs them.

use std::fmt::Write;

use regexam_engines::{INSPECT_SCRIPT, tier_setting};
use regexam_harness::Finding;
use regexam_record::{Case, Outcome, Pieces, Value};
use regexam_syntax::{Flag, Span, Text};

use super::program::{Program, compiling, history};

/// The part of test262's `assert` that the checks use.
const HARNESS: &str = r#"var failures = [];
function shown(value) {
  return String(JSON.stringify(value)).slice(0, 500);
}
var assert = {
  sameValue: function (got, expected, what) {
    if (got !== expected) throw new Error(what + " is " + shown(got) + ", not " + shown(expected));
  },
  throws: function (kind, run) {
    try { run(); } catch (error) { if (error instanceof kind) return; throw error; }
    throw new Error("no " + kind.name + " was thrown");
  },
};
function check(name, run) {
  try { run(); } catch (error) { failures.push(name + ": " + error); }
}
"#;

/// Where a script is to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// On the finding's own engine. V8's linear engine needs its flag `l`.
    Own,
    /// On any engine.
    Standard,
}

pub(super) fn is_linear(finding: &Finding) -> bool {
    finding.engine.contains("-linear")
}

/// `code` with its non-ASCII characters escaped. That is safe because they occur only inside its string literals.
pub(super) fn ascii(code: &str) -> String {
    code.encode_utf16()
        .map(|unit| {
            u8::try_from(unit)
                .ok()
                .filter(u8::is_ascii)
                .map_or_else(|| format!("\\u{unit:04x}"), |byte| char::from(byte).into())
        })
        .collect()
}

pub(super) fn string(text: &str) -> String {
    Text::from(text).quoted()
}

fn substring(input: &[u16], span: Option<Span>) -> String {
    span.and_then(|span| input.get(span.range())).map_or("undefined".into(), |text| Pieces::of(text).to_string())
}

/// The case for a script to run. Flag `d` is added if the wrong captures differ only in position, not in text.
pub(super) fn observable(finding: &Finding, dialect: Dialect) -> Case {
    let mut case = finding.rewritten.clone().unwrap_or_else(|| finding.case.clone());
    let input = &finding.case.call.spelt_out().input;
    let texts = |outcome: &Outcome| match outcome {
        Outcome::Match(spans) => Some((
            spans.first()?.map(|whole| whole.start),
            spans.iter().map(|&span| substring(input, span)).collect::<Vec<_>>(),
        )),
        _ => None,
    };
    let (expected, got) = (&finding.expected.outcome, &finding.got.outcome);
    if expected != got && texts(expected).is_some() && texts(expected) == texts(got) {
        case = case.with_flag(Flag::HasIndices, true);
    }
    if dialect == Dialect::Own { on_its_engine(case, finding) } else { case }
}

/// `case` with flag `l` on each of its regexes, if the finding is of V8's linear engine.
pub(super) fn on_its_engine(mut case: Case, finding: &Finding) -> Case {
    if is_linear(finding) {
        case.flags.push_str("l");
        case.history.iter_mut().for_each(|earlier| earlier.flags.push_str("l"));
    }
    case
}

/// Statements, each on a line.
struct Checks(Vec<String>);

impl Checks {
    fn same(&mut self, expression: &str, expected: impl std::fmt::Display) {
        self.0.push(format!("assert.sameValue({expression}, {expected}, {});", string(expression)));
    }

    fn value(&mut self, expression: &str, value: &Value, nested: bool) {
        match value {
            Value::List(items) => {
                if !nested {
                    self.same(&format!("{expression} === null"), false);
                }
                self.same(&format!("{expression}.length"), items.len());
                items
                    .iter()
                    .enumerate()
                    .for_each(|(index, item)| self.value(&format!("{expression}[{index}]"), item, true));
            }
            Value::Null if nested => self.same(expression, "undefined"),
            Value::Text(text) => self.same(expression, Pieces::of(text)),
            _ => self.same(expression, value),
        }
    }

    fn span(&mut self, expression: &str, span: Option<Span>) {
        self.same(
            &format!("String({expression})"),
            string(&span.map_or("undefined".into(), |span| format!("{},{}", span.start, span.end))),
        );
    }
}

/// The statements that throw unless the engine is right.
pub(super) fn checks(finding: &Finding, dialect: Dialect) -> Vec<String> {
    let (case, expected, mut checks) = (observable(finding, dialect), &finding.expected, Checks(Vec::new()));
    let input = &case.call.spelt_out().input;
    if expected.outcome == Outcome::SyntaxError {
        let check = format!("assert.throws(SyntaxError, function () {{ {}; }});", compiling(&case));
        return history(&case).iter().chain([&check]).map(|line| ascii(line)).collect();
    }
    let Program { mut statements, call, last_index, repeating } = Program::of(&case);
    checks.0.push(if expected.outcome == Outcome::Throw {
        format!("assert.throws(TypeError, function () {{ {call}; }});")
    } else {
        format!("var result = {call};")
    });
    match &expected.outcome {
        Outcome::NoMatch => checks.same("result", "null"),
        Outcome::Value(value) => checks.value("result", value, false),
        Outcome::Whole(whole) => checks.same("inspect(result)", string(whole)),
        Outcome::Match(spans) => {
            checks.same("result && result.index", spans[0].map_or(0, |whole| whole.start));
            checks.same("result.length", spans.len());
            let named =
                expected.groups.iter().flatten().map(|(name, &span)| (format!(".groups[{}]", string(name)), span));
            for (place, span) in
                spans.iter().enumerate().map(|(group, &span)| (format!("[{group}]"), span)).chain(named)
            {
                checks.same(&format!("result{place}"), substring(input, span));
                if case.has_flag(Flag::HasIndices) {
                    checks.span(&format!("result.indices{place}"), span);
                }
            }
            if finding.got.groups.is_some() && finding.got.groups != expected.groups {
                let names = expected.groups.iter().flatten().count();
                checks.same("Object.keys(result.groups || {}).length", names);
                if case.has_flag(Flag::HasIndices) {
                    checks.same("Object.keys(result.indices.groups || {}).length", names);
                }
            }
        }
        _ => {}
    }
    if let Some(right) = expected.last_index.filter(|_| finding.got.outcome == expected.outcome) {
        checks.same(last_index, right);
    }
    match repeating {
        Some(head) => statements.push(format!("{head} {{\n{}}}", indented(&checks.0))),
        None => statements.append(&mut checks.0),
    }
    statements.iter().flat_map(|statement| statement.lines()).map(ascii).collect()
}

/// The function `inspect`, if a check needs it.
pub(super) fn helpers(findings: &[&Finding]) -> String {
    let is_needed = findings.iter().any(|finding| matches!(finding.expected.outcome, Outcome::Whole(_)));
    let is_code = |line: &&str| is_needed && !line.is_empty() && !line.trim_start().starts_with(['/', '*']);
    INSPECT_SCRIPT.lines().filter(is_code).map(|line| format!("{line}\n")).collect()
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("  {line}\n")).collect()
}

/// What a reader must know to run it.
pub(super) fn remarks(finding: &Finding, dialect: Dialect) -> String {
    let mut lines = vec![format!("{} ({} {})", finding.title, finding.engine, finding.version)];
    lines.extend(finding.rewritten.as_ref().map(|_| {
        format!("This is its rewrite of {}, held to that regex's result.", finding.case.regex_to_javascript())
    }));
    lines.extend(is_linear(finding).then(|| match dialect {
        Dialect::Own => "Run with --enable-experimental-regexp-engine.".into(),
        Dialect::Standard => "V8 shows it with --default-to-experimental-regexp-engine.".into(),
    }));
    lines.extend(tier_setting(&finding.engine).map(|setting| format!("Run with {setting}.")));
    lines.extend(
        finding
            .got
            .outcome
            .is_fatal()
            .then(|| "On the faulty engine this hangs, eats memory or crashes: run it under limits.".into()),
    );
    lines.iter().map(|line| format!("// {}\n", Text::from(line.as_str()))).collect()
}

pub(super) fn script(findings: &[&Finding], dialect: Dialect) -> String {
    let mut text =
        format!("// Run this in any JavaScript shell. It throws if the engine departs from ECMAScript.\n{HARNESS}");
    text += &helpers(findings);
    for finding in findings {
        _ = write!(
            text,
            "\n{}check({}, function () {{\n{}}});\n",
            remarks(finding, dialect),
            ascii(&string(&finding.id)),
            indented(&checks(finding, dialect))
        );
    }
    text + "\nif (failures.length) throw new Error(failures.join(\"\\n\"));\n(typeof print === \"function\" ? print : console.log)(\"ok\");\n"
}
