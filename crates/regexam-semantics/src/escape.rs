//! `RegExp.escape` and EncodeForRegExpEscape (ECMA-262 section 22.2.5.1).

use regexam_syntax::Text;
use regexam_syntax::text::{code_points, is_lead, is_trail};
use regexam_syntax::unicode::is_space;

const SYNTAX_CHARACTERS: &str = r"^$\.*+?()[]{}|/";
const OTHER_PUNCTUATORS: &str = ",-=<>#&!%:;@~'`\"";

/// What `RegExp.escape(input)` gives.
pub(crate) fn escape(input: &[u16]) -> Text {
    let mut escaped = Text::new();
    for c in code_points(input) {
        let ascii = char::from_u32(c).filter(char::is_ascii);
        let needs_a_number = ascii.is_some_and(|ascii| {
            OTHER_PUNCTUATORS.contains(ascii) || (escaped.is_empty() && ascii.is_ascii_alphanumeric())
        });
        match (ascii, c) {
            (Some(sign), _) if SYNTAX_CHARACTERS.contains(sign) => escaped.push_str(&format!("\\{sign}")),
            (_, 9..=13) => escaped.push_str(["\\t", "\\n", "\\v", "\\f", "\\r"][c as usize - 9]),
            _ if !(needs_a_number || is_space(c) || is_lead(c) || is_trail(c)) => escaped.push(c),
            (_, ..0x100) => escaped.push_str(&format!("\\x{c:02x}")),
            _ => escaped.push_str(&format!("\\u{c:04x}")),
        }
    }
    escaped
}
