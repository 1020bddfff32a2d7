//! A case as the statements that make its call, in the same way as the shells' driver does. They are ES5, so that any
//! shell runs them.

use regexam_syntax::Text;

use super::expression::{method_call, quoted};
use crate::{Call, Case, Extension, Op, Origin, filler};

/// A case with more runs than this depends on a JIT, whose timing varies. Its program gets `MARGIN` times the runs.
const MANY_RUNS: u32 = 64;
const MARGIN: u32 = 4;

/// The fewest lines that make the call of `case`, or that only compile its regex if that `is_invalid`.
pub fn program(case: &Case, is_invalid: bool) -> Vec<String> {
    let program = Program::of(case, is_invalid);
    let last = format!("{};", program.expression);
    program.ending_in(vec![last])
}

/// `lines` as the inside of a block.
pub fn indented(lines: &[String]) -> Vec<String> {
    lines.iter().map(|line| format!("  {line}")).collect()
}

/// The statements that bring a fresh process into the state that `case` needs.
fn prelude(case: &Case) -> Vec<String> {
    let mut statements = Vec::new();
    if case.is_aged() {
        let (pattern, input) = (quoted(filler::PATTERN), quoted(filler::INPUT));
        statements.push(format!("for (var age = 0; age < {}; age++) {{", case.aged_by));
        statements.push(format!("  var filler = new RegExp({pattern} + age);"));
        statements.push(format!("  filler.exec({input}); filler.exec({input});"));
        statements.push("}".into());
    }
    for earlier in &case.history {
        statements.push(ignoring_errors(&program(earlier, false)));
    }
    statements
}

fn ignoring_errors(lines: &[String]) -> String {
    let lines: Vec<&str> = lines.iter().map(|line| line.trim_start()).collect();
    format!("try {{ {} }} catch (ignored) {{}}", lines.join(" "))
}

/// A program whose last statements are left open.
pub(super) struct Program {
    setup: Vec<String>,
    /// The expression that is examined.
    pub expression: String,
    /// The expression for `lastIndex` after it.
    pub last_index: &'static str,
    /// How often the last statements run, if they stand in a loop.
    runs: Option<u32>,
}

impl Program {
    /// The program for `case`. It stops at compiling a regex that `is_invalid`.
    pub fn of(case: &Case, is_invalid: bool) -> Self {
        let mut program =
            Self { setup: prelude(case), expression: compiling(case), last_index: "regex.lastIndex", runs: None };
        if !is_invalid {
            program.make_object(case);
            match case.call.runs {
                Some(runs) => program.call_in_a_function(case, runs.get()),
                None => program.call_once(case),
            }
        }
        program
    }

    /// Binds `regex` to the constructed object and warms it up.
    fn make_object(&mut self, case: &Case) {
        if !case.is_literal() || !case.warmup.is_empty() {
            self.setup.push(format!("var regex = {};", case.constructor_to_javascript()));
        }
        for (place, call) in case.warmup.iter().enumerate() {
            self.setup.extend(set_last_index(call, place == 0));
            let statement = format!("{};", expression(call));
            let may_throw = call.op == Op::MatchAll || !Extension::needed_for(call).is_empty();
            self.setup.push(if may_throw { ignoring_errors(&[statement]) } else { statement });
        }
        if case.call.origin == Some(Origin::Source) {
            self.setup.push(r#"regex = Function("return /" + regex.source + "/" + regex.flags)();"#.into());
        }
    }

    fn call_once(&mut self, case: &Case) {
        if case.is_literal() {
            self.setup.push(format!("var regex = {}();", compiling(case)));
        }
        self.setup.extend(set_last_index(&case.call, case.warmup.is_empty()));
        self.expression = expression(&case.call);
    }

    /// A literal stands inside the function, so that each run evaluates it anew.
    fn call_in_a_function(&mut self, case: &Case, runs: u32) {
        let mut body = Vec::from_iter(set_last_index(&case.call, case.is_literal()));
        body.push(format!("var result = {};", expression(&case.call)));
        body.push("after.lastIndex = regex.lastIndex; return result;".into());
        let body = body.join(" ");
        let function = if case.is_literal() {
            format!("Function(\"after\", {})", source_text("var regex = ", case, &format!("; {body}")))
        } else {
            format!("function (after) {{ {body} }}")
        };
        self.setup.push(format!("var after = {{}}, run = {function};"));
        self.expression = "run(after)".into();
        self.last_index = "after.lastIndex";
        self.runs = Some(if runs > MANY_RUNS { runs.saturating_mul(MARGIN) } else { runs });
    }

    /// The lines of the program, with `last` as the statements that use its expression.
    pub fn ending_in(self, last: Vec<String>) -> Vec<String> {
        let Some(runs) = self.runs else { return [self.setup, last].concat() };
        let head = format!("for (var runs = 0; runs < {runs}; runs++) {{");
        [self.setup, vec![head], indented(&last), vec!["}".into()]].concat()
    }
}

/// An expression that compiles the regex, and throws if it is invalid.
fn compiling(case: &Case) -> String {
    if case.is_literal() {
        format!("Function({})", source_text("return ", case, ""))
    } else {
        case.constructor_to_javascript()
    }
}

/// A string for `Function` that holds the case's literal. There an early error can be caught, and any character can be
/// written.
fn source_text(before: &str, case: &Case, after: &str) -> String {
    let mut text = Text::from(before);
    text.push_units(&case.literal());
    text.push_str(after);
    text.quoted()
}

/// The statement that sets `lastIndex`. A regex that `is_fresh` needs none for 0.
fn set_last_index(call: &Call, is_fresh: bool) -> Option<String> {
    if is_fresh && call.last_index == 0 { None } else { Some(format!("regex.lastIndex = {};", call.last_index)) }
}

/// The call on `regex`. With a callback it gives `{ result, calls }`, where `calls` has the callback's arguments.
fn expression(call: &Call) -> String {
    let replacement = call.replacement.quoted();
    let callback = format!("function () {{ calls.push([].slice.call(arguments)); return {replacement}; }}");
    let expression = method_call(call, "regex", &callback);
    match call.op {
        Op::MatchAll => format!("Array.from({expression})"),
        _ if call.callback => format!("(function (calls) {{ return {{ result: {expression}, calls: calls }}; }})([])"),
        _ => expression,
    }
}
