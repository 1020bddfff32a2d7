//! Speaks the line protocol for one old release of `regress`: `old-regress 0.9.1`.

use regexam::{Engine, Found, Outcome, Query, Reply, Span, refuse, search_with};
use regexam_engines::{InProcess, serve};
use regexam_syntax::text::code_points;

macro_rules! release {
    ($name:ident, $krate:ident, $version:literal, lacks $flags:literal) => {
        struct $name;

        impl Engine for $name {
            fn version(&self) -> String {
                concat!("regress ", $version).into()
            }

            fn run(&mut self, query: &Query) -> Vec<Reply> {
                // It ignores flags that it does not know.
                if $flags.bytes().any(|flag| query.flags.has(flag)) {
                    return refuse(query, Outcome::Unsupported);
                }
                let unicode = query.flags.has(b'u') || query.flags.has(b'v');
                let pattern: Vec<u32> = if unicode {
                    code_points(&query.pattern).collect()
                } else {
                    query.pattern.iter().map(|&unit| unit.into()).collect()
                };
                let Ok(regex) = $krate::Regex::from_unicode(pattern.into_iter(), query.flags.to_string().as_str())
                else {
                    return refuse(query, Outcome::SyntaxError);
                };
                search_with(query, |input, search| {
                    let found = if unicode {
                        regex.find_from_utf16(input, search.start).next()
                    } else {
                        regex.find_from_ucs2(input, search.start).next()
                    }?;
                    Some(Found::from(found.groups().map(|range| range.map(Span::from)).collect::<Vec<_>>()))
                })
            }
        }
    };
}

release!(Nine, regress_9, "0.9.1", lacks "v");
release!(Ten, regress_10, "0.10.4", lacks "");

fn main() -> std::io::Result<()> {
    let engine = match std::env::args().nth(1).as_deref() {
        Some("0.9.1") => InProcess::new(|| Nine),
        Some("0.10.4") => InProcess::new(|| Ten),
        _ => return Err(std::io::Error::other("give the release: 0.9.1 or 0.10.4")),
    };
    serve(engine, 1 << 30)
}
