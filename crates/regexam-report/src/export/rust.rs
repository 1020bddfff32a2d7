//! A finding as a Rust test.

use std::collections::BTreeSet;
use std::fmt::Write;

use regexam_engines::{Description, Family};
use regexam_harness::Finding;
use regexam_record::{Call, Extension, Op, Outcome, needs_utf16};
use regexam_syntax::{Flag, Flags, Mode, Span, Utf8};

use super::reproducer::Dialect;

/// An engine that a Rust test can call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RustEngine {
    /// `regress`. What needs JavaScript around it runs in Boa, which is built on it.
    Regress,
    /// The same, on `&str` where the case fits UTF-8.
    RegressStr,
    /// `boa_engine`
    Boa,
    /// `rquickjs`
    QuickJs,
}

impl RustEngine {
    /// The engine of `finding`, whose name may have a label, as `boa-2` has.
    pub(super) fn of(finding: &Finding) -> Option<Self> {
        if finding.is_rewriter {
            return None;
        }
        match Description::of(&finding.engine).family {
            Family::Regress => Some(Self::Regress),
            Family::RegressStr => Some(Self::RegressStr),
            Family::Boa => Some(Self::Boa),
            Family::QuickJs => Some(Self::QuickJs),
            // A record that names no engine is every engine's.
            _ if finding.is_of_no_engine() => Some(Self::Regress),
            _ => None,
        }
    }

    fn dependency(self) -> &'static str {
        match self {
            Self::Regress => "`regress` with its feature `utf16`",
            Self::RegressStr => "`regress`",
            Self::Boa => "`boa_engine` with its feature `annex-b`",
            Self::QuickJs => "`rquickjs`",
        }
    }

    /// The body of a test, and the engine that it calls.
    fn test(self, finding: &Finding) -> (String, Self) {
        let case = &finding.case;
        match self {
            Self::RegressStr if needs_utf16(&case.pattern, &case.flags, &case.call) => Self::Regress.test(finding),
            Self::Regress | Self::RegressStr => {
                let body = for_regress(finding, self == Self::RegressStr);
                body.map_or_else(|| Self::Boa.test(finding), |body| (body, self))
            }
            Self::Boa => (script(finding) + IN_BOA, self),
            Self::QuickJs => (script(finding) + IN_QUICKJS, self),
        }
    }
}

const IN_BOA: &str = r#"    if let Err(error) = boa_engine::Context::default().eval(boa_engine::Source::from_bytes(script)) {
        panic!("{error}");
    }
"#;

const IN_QUICKJS: &str = r#"    let context = rquickjs::Context::full(&rquickjs::Runtime::new().unwrap()).unwrap();
    context.with(|js| {
        if let Err(error) = rquickjs::CatchResultExt::catch(js.eval::<(), _>(script), &js) {
            panic!("{error}");
        }
    });
"#;

pub(super) fn tests(findings: &[&Finding], chosen: Option<RustEngine>) -> String {
    let (mut text, mut called) = (String::new(), BTreeSet::new());
    for (number, finding) in findings.iter().enumerate() {
        let Some(engine) = chosen.or_else(|| RustEngine::of(finding)) else { continue };
        let (body, engine) = engine.test(finding);
        called.insert(engine);
        let name: String =
            finding.id.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' }).collect();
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
    let needs: Vec<&str> = called.into_iter().map(RustEngine::dependency).collect();
    format!("//! Departures from ECMAScript. These need {}.\n{text}", needs.join(", and "))
}

/// The statement that binds `script`.
fn script(finding: &Finding) -> String {
    let script = super::script::script(&[finding], Dialect::Standard);
    let hashes = "#".repeat(script.split(|c| c != '#').map(str::len).max().unwrap_or(0) + 1);
    format!("    let script = r{hashes}\"\nvar print = function () {{}};\n{script}\"{hashes};\n")
}

/// `None` for what needs a JavaScript engine around `regress`.
fn for_regress(finding: &Finding, on_str: bool) -> Option<String> {
    let (case, expected) = (&finding.case, &finding.expected);
    let is_plain = case.call.op == Op::Exec && Extension::needed_for(&case.call).is_subset(Extension::Repeat.into());
    if !is_plain || finding.rewritten.is_some() || case.needs_a_new_process() {
        return None;
    }
    let flags = Flags::parse(&case.flags).ok()?;
    let compile = match case.pattern.to_utf8().filter(|_| on_str) {
        Some(pattern) => format!("with_flags({}", string(&pattern)),
        None => format!("from_unicode({}", pattern(&case.pattern, flags.mode())),
    };
    let mut body = format!("    let regex = regress::Regex::{compile}, \"{flags}\");\n");
    if expected.outcome == Outcome::SyntaxError {
        return Some(body + "    assert!(regex.is_err());\n");
    }
    let in_bytes = Utf8::new(&case.call.spelt_out().input).filter(|_| on_str);
    let position = |unit: usize| in_bytes.as_ref().map_or(unit, |input| input.to_bytes(unit));
    let range = |span: &Option<Span>| {
        span.map_or("None".into(), |span| format!("Some({}..{})", position(span.start), position(span.end)))
    };
    let start = if flags.uses_last_index() { position(case.call.last_index) } else { 0 };
    let find = match (on_str, flags.mode().is_unicode()) {
        (true, _) => "find_from",
        (false, true) => "find_from_utf16",
        (false, false) => "find_from_ucs2",
    };
    let sticky =
        if flags.has(Flag::Sticky) { format!(".filter(|found| found.start() == {start})") } else { String::new() };
    body += &match &in_bytes {
        Some(text) if case.call.repeat.is_none() => {
            format!("    let input = String::from({});\n", string(text.as_str()))
        }
        Some(_) => input(&case.call) + "    let input = String::from_utf16(&input).unwrap();\n",
        None => input(&case.call),
    };
    _ = writeln!(body, "    let found = regex.unwrap().{find}(&input, {start}).next(){sticky};");
    match &expected.outcome {
        Outcome::NoMatch => body += "    assert_eq!(found.map(|found| found.range()), None);\n",
        Outcome::Match(spans) => {
            body += "    let found = found.expect(\"a match\");\n";
            _ = writeln!(
                body,
                "    assert_eq!(found.groups().collect::<Vec<_>>(), {});",
                array(spans.iter().map(range))
            );
            for (name, span) in expected.groups.iter().flatten() {
                let named = format!("found.named_groups().filter(|group| group.0 == {}).last()", string(name));
                _ = writeln!(body, "    assert_eq!({named}.map(|group| group.1), Some({}));", range(span));
            }
        }
        _ => body += "    drop(found);\n",
    }
    Some(body)
}

/// An iterator over the characters of `pattern`, as its mode reads them.
fn pattern(pattern: &[u16], mode: Mode) -> String {
    let characters = mode.characters(pattern);
    match characters.iter().map(|&c| char::from_u32(c)).collect::<Option<String>>() {
        Some(text) => format!("{}.chars().map(u32::from)", string(&text)),
        None => format!("{}.into_iter()", array(characters)),
    }
}

/// The statements that bind `input`.
fn input(call: &Call) -> String {
    let units = match String::from_utf16(&call.input) {
        Ok(text) => format!("{}.encode_utf16().collect()", string(&text)),
        Err(_) => format!("vec!{}", array(call.input.iter())),
    };
    let input = format!("    let input: Vec<u16> = {units};\n");
    let Some(repeat) = &call.repeat else { return input };
    let (at, text, times) = (repeat.at.min(call.input.len()), array(repeat.text.iter()), repeat.times);
    format!("{input}    let input = [&input[..{at}], &{text}.repeat({times}), &input[{at}..]].concat();\n")
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.escape_default())
}

fn array(items: impl IntoIterator<Item: ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}
