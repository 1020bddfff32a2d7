//! JSON has one kind of number, so `1.0` and `1e2` are whole numbers. `serde_json` takes them for floats.

use serde::de::{DeserializeOwned, IgnoredAny};

/// The digits of `u64::MAX`. No field holds a longer number.
const MOST_DIGITS: usize = 20;

/// Reads JSON in which a whole number may be written in any way.
pub fn from_json<T: DeserializeOwned>(json: &str) -> serde_json::Result<T> {
    serde_json::from_str(json).or_else(|_| serde_json::from_str(&with_plain_integers(json)))
}

/// `json`, with each whole number in plain digits.
fn with_plain_integers(json: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(start) = rest.find(|c| matches!(c, '"' | '-' | '0'..='9')) {
        plain += &rest[..start];
        rest = &rest[start..];
        let token;
        (token, rest) = rest.split_at(token_length(rest));
        plain += integer(token).as_deref().unwrap_or(token);
    }
    plain + rest
}

/// The length of the string or the number that `json` starts with.
fn token_length(json: &str) -> usize {
    let mut is_escaped = false;
    let ends_string = |byte: u8| {
        let ends = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    };
    match json.strip_prefix('"') {
        Some(inside) => inside.bytes().position(ends_string).map(|end| end + 2),
        None => json.find(|c| !matches!(c, '0'..='9' | '-' | '+' | '.' | 'e' | 'E')),
    }
    .unwrap_or(json.len())
}

/// The plain digits of `token`, if it is a whole number. It works on the digits, since a float would round past 2^53.
fn integer(token: &str) -> Option<String> {
    if token.starts_with('"') || serde_json::from_str::<IgnoredAny>(token).is_err() {
        return None;
    }
    let (sign, magnitude) = token.split_at(token.starts_with('-').into());
    let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let digits = digits.trim_start_matches('0');
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Some("0".into());
    }
    let zeros = (digits.len() - significant.len()).checked_add_signed(exponent.parse().ok()?)?;
    let zeros = zeros.checked_sub(fraction.len()).filter(|&zeros| zeros < MOST_DIGITS)?;
    Some(format!("{sign}{significant}{}", "0".repeat(zeros)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_exact_in_any_spelling() {
        for (json, number) in [
            ("1.0", 1),
            ("1e2", 100),
            ("1.50E+1", 15),
            ("1200e-2", 12),
            ("0.03e2", 3),
            ("-0", 0),
            ("-0.0e-7", 0),
            ("9007199254740993.0", (1 << 53) + 1),
            ("1.8446744073709551615e19", u64::MAX),
        ] {
            assert_eq!(from_json::<u64>(json).ok(), Some(number), "{json}");
        }
        assert_eq!(from_json::<i64>("-2.0").ok(), Some(-2));
    }

    #[test]
    fn all_else_is_still_refused() {
        let huge = "1e99999999999999999999";
        for json in ["1.5", "1e-1", "1.0000000000000000001", "-1.0", "2e19", "1e999999", huge, "01.0", "1.", "-", "\"1"]
        {
            assert!(from_json::<u64>(json).is_err(), "{json}");
        }
    }

    #[test]
    fn strings_and_fractions_stay() {
        let read: (String, String, f64, u8) = from_json(r#"["é\"1.0", "1e2\\", 0.25, 2.0]"#).unwrap();
        assert_eq!(read, ("é\"1.0".into(), "1e2\\".into(), 0.25, 2));
    }
}
