//! The lab with the deep faults, through regress's `&str` API, which alone has the byte search.
#![no_main]

use regexam_fuzz::{Engine, Found, Outcome, Query, Reply, Span, refuse, search_with};

struct OnStrings;

impl Engine for OnStrings {
    fn version(&self) -> String {
        "0.12.0".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let is_unicode = query.flags.has(b'u') || query.flags.has(b'v');
        let pattern: Vec<u32> = if is_unicode {
            let characters = char::decode_utf16(query.pattern.iter().copied());
            characters.map(|c| c.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from)).collect()
        } else {
            query.pattern.iter().map(|&unit| unit.into()).collect()
        };
        let regex = match deep_lab::Regex::from_unicode(pattern.into_iter(), query.flags.to_string().as_str()) {
            Ok(regex) => regex,
            Err(error) if error.text.contains("limit exceeded") || error.text.contains("too deeply nested") => {
                return refuse(query, Outcome::Unsupported);
            }
            Err(_) => return refuse(query, Outcome::SyntaxError),
        };
        // A `&str` has no lone surrogates, and is always read by code points.
        let as_text = |input: &[u16]| {
            String::from_utf16(input).ok().filter(|text| is_unicode || text.chars().count() == input.len())
        };
        let mut replies = search_with(query, |input, search| {
            let text = as_text(input)?;
            let units = |end: usize| text[..end].encode_utf16().count();
            let start = String::from_utf16(&input[..search.start]).ok()?.len();
            let found = regex.find_from(&text, start).next()?;
            let span =
                |range: Option<std::ops::Range<usize>>| range.map(|it| Span::new(units(it.start), units(it.end)));
            Some(Found::from(found.groups().map(span).collect::<Vec<_>>()))
        });
        for (reply, call) in replies.iter_mut().zip(&query.calls) {
            if as_text(&call.input).is_none() {
                *reply = Outcome::Unsupported.into();
            }
        }
        replies
    }
}

regexam_fuzz::fuzz_target!("deep", || {
    deep_lab::lab::init();
    OnStrings
});
