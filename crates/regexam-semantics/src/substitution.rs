//! The standard's GetSubstitution: what `$` means in a replacement.

use regexam_record::Outcome;
use regexam_syntax::Span;

use crate::methods::Found;

/// The pieces that `template` expands to for `found`, which spans `whole`.
///
/// `$<name>` is `Unsupported` for an engine that does not report its named groups.
pub(crate) fn substitute<'t>(
    mut template: &'t [u16],
    input: &'t [u16],
    whole: Span,
    found: &Found,
) -> impl Iterator<Item = Result<&'t [u16], Outcome>> {
    let text = move |span: Option<Span>| span.map_or(&[][..], |span| &input[span.range()]);
    std::iter::from_fn(move || {
        let ascii = |index: usize| u8::try_from(*template.get(index)?).ok();
        let digit = |index: usize| ascii(index).filter(u8::is_ascii_digit).map(|digit| usize::from(digit - b'0'));
        let literal = |length: usize| (length, &template[..length]);
        template.first()?;
        let (length, piece) = match (ascii(0), ascii(1)) {
            (Some(b'$'), Some(b'$')) => (2, &template[..1]),
            (Some(b'$'), Some(b'`')) => (2, &input[..whole.start]),
            (Some(b'$'), Some(b'&')) => (2, &input[whole.range()]),
            (Some(b'$'), Some(b'\'')) => (2, &input[whole.end..]),
            (Some(b'$'), Some(b'0'..=b'9')) => {
                let exists = |number: &usize| *number < found.captures.len();
                let two_digits = digit(2).and_then(|second| Some(digit(1)? * 10 + second)).filter(exists);
                let length = if two_digits.is_some() { 3 } else { 2 };
                match two_digits.or(digit(1)).filter(exists) {
                    Some(number @ 1..) => (length, text(found.captures[number])),
                    _ => literal(length),
                }
            }
            (Some(b'$'), Some(b'<')) => {
                let Some(groups) = &found.groups else { return Some(Err(Outcome::Unsupported)) };
                match template.iter().position(|&unit| unit == u16::from(b'>')).filter(|_| !groups.is_empty()) {
                    Some(end) => {
                        let name = String::from_utf16_lossy(&template[2..end]);
                        (end + 1, text(groups.get(&name).copied().flatten()))
                    }
                    None => literal(2),
                }
            }
            _ => literal(1),
        };
        template = &template[length..];
        Some(Ok(piece))
    })
}
