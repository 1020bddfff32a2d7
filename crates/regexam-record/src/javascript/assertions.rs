//! A case and its expected answer as assertions.

use std::fmt::Display;

use regexam_syntax::{Flag, Span};

use super::expression::{self, ascii, list_item, quoted, string};
use super::program::Program;
use crate::{Answer, Case, Outcome, Value};

/// A callback's result and calls in the notation of whole results. An engine may list an object's keys in any order.
const CALLBACK_SEEN: &str = r#""{result: " + inspect(result.result) + ", calls: " + inspect(result.calls) + "}""#;

/// The lines of a program, in ASCII, that throws unless `case` gives `expected`. It looks at `lastIndex` and at surplus
/// group names only if the wrong answer `got` calls for that.
///
/// It needs `assert.sameValue` and `assert.throws` as in test262, and for a whole result the driver's `inspect`.
pub fn test(case: &Case, expected: &Answer, got: &Answer) -> Vec<String> {
    let is_invalid = expected.outcome == Outcome::SyntaxError;
    let program = Program::of(case, is_invalid);
    let mut assertions = Assertions { case, lines: Vec::new() };
    assertions.outcome(&program.expression, expected, got);
    if let Some(last_index) = expected.last_index
        && got.outcome == expected.outcome
        && !is_invalid
    {
        assertions.same(program.last_index, last_index);
    }
    program.ending_in(assertions.lines).iter().map(|line| ascii(line)).collect()
}

struct Assertions<'c> {
    case: &'c Case,
    lines: Vec<String>,
}

impl Assertions<'_> {
    fn same(&mut self, expression: &str, expected: impl Display) {
        self.same_as(expression, expected, expression);
    }

    /// A failure calls the expression `name`.
    fn same_as(&mut self, expression: &str, expected: impl Display, name: &str) {
        self.lines.push(format!("assert.sameValue({expression}, {expected}, {});", quoted(name)));
    }

    fn outcome(&mut self, expression: &str, expected: &Answer, got: &Answer) {
        let throws = |error: &str| format!("assert.throws({error}, function () {{ {expression}; }});");
        self.lines.push(match expected.outcome {
            Outcome::SyntaxError => throws("SyntaxError"),
            Outcome::Throw => throws("TypeError"),
            _ => format!("var result = {expression};"),
        });
        match &expected.outcome {
            Outcome::NoMatch => self.same("result", "null"),
            Outcome::Match(spans) => self.captures(spans, expected, got),
            Outcome::Value(Value::List(items)) => {
                self.same("result === null", false);
                self.list("result", items);
            }
            Outcome::Value(value) => self.same("result", expression::value(value)),
            Outcome::Whole(whole) => {
                let seen = if self.case.call.callback { CALLBACK_SEEN } else { "inspect(result)" };
                self.same_as(seen, quoted(whole), "inspect(result)");
            }
            _ => {}
        }
    }

    fn list(&mut self, list: &str, items: &[Value]) {
        self.same(&format!("{list}.length"), items.len());
        for (index, item) in items.iter().enumerate() {
            let expression = format!("{list}[{index}]");
            match item {
                Value::List(items) => self.list(&expression, items),
                _ => self.same(&expression, list_item(item)),
            }
        }
    }

    fn captures(&mut self, spans: &[Option<Span>], expected: &Answer, got: &Answer) {
        let input = &self.case.call.spelt_out().input;
        let has_indices = self.case.has_flag(Flag::HasIndices);
        self.same("result && result.index", spans.first().copied().flatten().map_or(0, |whole| whole.start));
        self.same("result.length", spans.len());
        let names = expected.groups.iter().flatten();
        let numbered = spans.iter().enumerate().map(|(group, span)| (format!("[{group}]"), *span));
        let named = names.clone().map(|(name, span)| (format!(".groups[{}]", quoted(name)), *span));
        for (group, span) in numbered.chain(named) {
            let text = span.and_then(|span| input.get(span.range()));
            self.same(&format!("result{group}"), text.map_or("undefined".into(), string));
            if has_indices {
                let pair = span.map_or("undefined".into(), |span| format!("{},{}", span.start, span.end));
                self.same(&format!("String(result.indices{group})"), quoted(&pair));
            }
        }
        if got.groups.is_some() && got.groups != expected.groups {
            let count = names.count();
            self.same("Object.keys(result.groups || {}).length", count);
            if has_indices {
                self.same("Object.keys(result.indices.groups || {}).length", count);
            }
        }
    }
}
