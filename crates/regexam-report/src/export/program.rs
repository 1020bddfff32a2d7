//! A case as the statements that make its call, in the same way as the driver does.

use regexam_record::{Call, Case, Op, Origin};
use regexam_syntax::Text;

/// Stands for the replacer function, and keeps its arguments in `calls`.
const CALLBACK: &str = "function () { calls.push([].slice.call(arguments)); return REPLACEMENT; }";
/// A case with more runs than this depends on a JIT, whose timing varies. Its reproducer gets `MARGIN` times the runs.
const MANY_RUNS: u32 = 64;
const MARGIN: u32 = 4;

/// An expression that compiles the regex, and throws if it is invalid.
pub(super) fn compiling(case: &Case) -> String {
    match case.call.origin {
        // In `Function`, an early error can be caught, and any character can be written.
        Some(Origin::Literal) => format!("Function({})", Text::from("return ").spliced(7..7, &case.literal()).quoted()),
        _ => case.constructor_to_javascript(),
    }
}

fn expression(call: &Call) -> String {
    let callback = CALLBACK.replace("REPLACEMENT", &call.replacement.quoted());
    let expression = call.to_javascript_with("regex", &callback);
    match call.op {
        Op::MatchAll => format!("Array.from({})", &expression["[...".len()..expression.len() - 1]),
        _ if call.callback => format!("(function (calls) {{ return {{ result: {expression}, calls: calls }}; }})([])"),
        _ => expression,
    }
}

fn setting_last_index(call: &Call, is_needed: bool) -> Option<String> {
    (is_needed || call.last_index != 0).then(|| format!("regex.lastIndex = {};", call.last_index))
}

/// The statements that run the patterns before a case.
pub(super) fn history(case: &Case) -> Vec<String> {
    let statement = |earlier: &Case| {
        let Program { statements, call, repeating, .. } = Program::of(earlier);
        let call = repeating.map_or(call.clone(), |head| format!("{head} {call}"));
        format!("try {{ {} {call}; }} catch (ignored) {{}}", statements.join(" "))
    };
    case.history.iter().map(statement).collect()
}

/// The statements that lead up to a case's call.
pub(super) struct Program {
    pub statements: Vec<String>,
    /// The expression that makes the call.
    pub call: String,
    /// The expression for `lastIndex` after it.
    pub last_index: &'static str,
    /// The head of the loop that the call must stand in, if it is hot.
    pub repeating: Option<String>,
}

impl Program {
    pub fn of(case: &Case) -> Self {
        let (call, is_literal) = (&case.call, case.call.origin == Some(Origin::Literal));
        let mut statements = history(case);
        if !is_literal || !case.warmup.is_empty() {
            statements.push(format!("var regex = {};", case.constructor_to_javascript()));
        }
        for (place, earlier) in case.warmup.iter().enumerate() {
            statements.extend(setting_last_index(earlier, place > 0));
            statements.push(format!("try {{ {}; }} catch (ignored) {{}}", expression(earlier)));
        }
        if call.origin == Some(Origin::Source) {
            statements.push(r#"regex = Function("return /" + regex.source + "/" + regex.flags)();"#.into());
        }
        let Some(runs) = call.runs.map(u32::from) else {
            statements.extend(is_literal.then(|| format!("var regex = {}();", compiling(case))));
            statements.extend(setting_last_index(call, !case.warmup.is_empty()));
            return Self { statements, call: expression(call), last_index: "regex.lastIndex", repeating: None };
        };
        let body = format!(
            "{}var result = {}; after.lastIndex = regex.lastIndex; return result;",
            setting_last_index(call, !is_literal).map(|it| it + " ").unwrap_or_default(),
            expression(call)
        );
        statements.push(if is_literal {
            let body = [&Text::from("var regex = ")[..], &case.literal(), &Text::from(format!("; {body}").as_str())];
            format!("var after = {{}}, run = Function(\"after\", {});", Text::from(body.concat()).quoted())
        } else {
            format!("var after = {{}}, run = function (after) {{ {body} }};")
        });
        let runs = if runs > MANY_RUNS { runs.saturating_mul(MARGIN) } else { runs };
        let repeating = Some(format!("for (var runs = 0; runs < {runs}; runs++)"));
        Self { statements, call: "run(after)".into(), last_index: "after.lastIndex", repeating }
    }
}
