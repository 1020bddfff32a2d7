//! A case as one line of JavaScript.

use std::fmt;

use crate::{Case, Repeat};

/// One line of JavaScript, with a comment for what the line cannot say.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for earlier in &self.history {
            write!(f, "{}; ", earlier.call.to_javascript(&earlier.regex_to_javascript()))?;
        }
        f.write_str(&self.call.to_javascript(&regex(self)))?;
        let remarks = remarks(self);
        if remarks.is_empty() { Ok(()) } else { write!(f, "  // {}", remarks.join(", ")) }
    }
}

/// The call of `case` as an expression to paste into a shell: it sets `lastIndex` itself, and folds a long input.
pub fn one_expression(case: &Case) -> String {
    let (mut call, mut regex) = (case.call.spelt_out().into_owned(), regex(case));
    if let Some((repeat, rest)) = Repeat::find(&call.input) {
        (call.repeat, call.input) = (Some(repeat.into()), rest);
    }
    if call.last_index != 0 {
        regex = format!("Object.assign({regex}, {{ lastIndex: {} }})", call.last_index);
    }
    call.to_javascript(&regex)
}

fn regex(case: &Case) -> String {
    if case.is_literal() && !case.fits_a_literal() {
        format!("eval({})", case.literal().quoted())
    } else {
        case.regex_to_javascript()
    }
}

/// What the line cannot express, such as `lastIndex`.
fn remarks(case: &Case) -> Vec<String> {
    let (call, mut remarks) = (&case.call, Vec::new());
    if call.last_index != 0 {
        remarks.push(format!("lastIndex = {}", call.last_index));
    }
    if !case.warmup.is_empty() {
        remarks.push(format!("as call {} on the same object", case.warmup.len() + 1));
    }
    remarks.extend(call.options().filter_map(|option| option.remark).map(|remark| remark(call)));
    if case.is_aged() {
        remarks.push(format!("after {} other regexes", case.aged_by));
    }
    remarks
}
