//! `regress`, without Boa's wrapper around it.

use regexam_record::{Extension, Outcome, Query};
use regexam_syntax::Flags;

use crate::{Engine, Reply, refuse, search_with};

/// The `regress` crate.
#[derive(Default)]
pub struct Regress;

impl Engine for Regress {
    fn version(&self) -> String {
        "0.12.0".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let Ok(flags) = Flags::parse(&query.flags) else { return refuse(query, Outcome::SyntaxError) };
        let unicode = flags.mode().is_unicode();
        let pattern = flags.mode().characters(&query.pattern);
        let regex = match regress::Regex::from_unicode(pattern.into_iter(), flags.to_string().as_str()) {
            Ok(regex) => regex,
            Err(error) => return super::rejection(&error.text).of(query),
        };
        search_with(query, |input, search| {
            let found = if unicode {
                regex.find_from_utf16(input, search.start).next()
            } else {
                regex.find_from_ucs2(input, search.start).next()
            }?;
            Some(super::regress_str::captures(&found))
        })
    }

    fn extensions(&self) -> &'static [Extension] {
        &[Extension::Repeat]
    }
}
