//! Engines that do only part of the job.

use std::fmt;
use std::str::FromStr;

use regexam_syntax::{Flags, Subject, Text};

use crate::{Call, Op, Query, needs_utf16};

/// One way in which an engine does only part of the job. It is then sent nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Only {
    /// It is a parser, and answers each call with [`Outcome::Valid`](crate::Outcome::Valid) or a `SyntaxError`.
    Syntax,
    /// It answers [`Op::Test`] alone.
    Test,
    /// It always has just these flags.
    Flags(&'static str),
    /// Its text is UTF-8. It gets no lone surrogate, nor a case whose meaning rests on the halves of a pair.
    Utf8,
    /// It must reject what only Annex B allows.
    NoAnnexB,
}

impl fmt::Display for Only {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax => f.write_str("syntax"),
            Self::Test => f.write_str("test"),
            Self::Flags(flags) => write!(f, "flags={flags}"),
            Self::Utf8 => f.write_str("utf8"),
            Self::NoAnnexB => f.write_str("no-annex-b"),
        }
    }
}

/// All that an engine has said with [`Only`]. As text, it is the words of `regexam:only`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "`Only` describes each")]
pub struct Restrictions {
    pub syntax: bool,
    pub test: bool,
    pub flags: Option<Flags>,
    pub utf8: bool,
    pub no_annex_b: bool,
}

impl Restrictions {
    /// Those of an engine that does the whole job.
    pub const NONE: Self = Self { syntax: false, test: false, flags: None, utf8: false, no_annex_b: false };

    /// Those that a Rust engine lists.
    pub fn of(list: &[Only]) -> Result<Self, String> {
        list.iter().map(Only::to_string).collect::<Vec<_>>().join(" ").parse()
    }

    /// Adds each of `words`, which have spaces or commas between them. An unknown word is an error, since to pass over
    /// it would send the engine what it cannot take.
    pub fn add(&mut self, words: &str) -> Result<(), String> {
        for word in words.split([' ', '\t', '\r', '\n', ',']) {
            match (word, word.strip_prefix("flags=")) {
                ("", _) => {}
                ("syntax", _) => self.syntax = true,
                ("test", _) => self.test = true,
                ("utf8", _) => self.utf8 = true,
                ("no-annex-b", _) => self.no_annex_b = true,
                (_, Some(_)) if self.flags.is_some() => return Err("`flags=` is given twice".into()),
                (_, Some(letters)) => {
                    let invalid = |error: regexam_syntax::Error| format!("`{}`: {}", Text::from(word), error.kind);
                    self.flags = Some(Flags::parse(&Text::from(letters)).map_err(invalid)?);
                }
                _ => {
                    let word = Text::from(word);
                    return Err(format!("`{word}` is unknown: use syntax, test, flags=LETTERS, utf8 or no-annex-b"));
                }
            }
        }
        Ok(())
    }

    /// Each as its word.
    pub fn words(&self) -> Vec<String> {
        let switches = [
            (self.syntax, Only::Syntax),
            (self.test, Only::Test),
            (self.utf8, Only::Utf8),
            (self.no_annex_b, Only::NoAnnexB),
        ];
        let words = switches.into_iter().filter(|(is_on, _)| *is_on).map(|(_, only)| only.to_string());
        words.chain(self.flags.map(|flags| format!("flags={flags}"))).collect()
    }

    /// The flags that the engine always has, as it is sent them.
    pub fn flag_letters(&self) -> Option<Text> {
        self.flags.map(|flags| flags.to_string().as_str().into())
    }

    /// Why the engine cannot be sent this call, if it cannot.
    pub fn refusal(&self, pattern: &Text, flags: &Text, call: &Call) -> Option<&'static str> {
        if self.flags.is_some_and(|own| Flags::parse(flags) != Ok(own)) {
            Some("it always has other flags")
        } else if self.test && (call.op != Op::Test || call.whole) {
            Some("it answers only `test`")
        } else if self.utf8 && needs_utf16(pattern, flags, call) {
            Some("its text is UTF-8, and the case needs UTF-16")
        } else {
            None
        }
    }

    /// Whether the engine must reject `subject`, though it is valid.
    pub fn rejects(&self, subject: &Subject) -> bool {
        self.no_annex_b && subject.parsed.as_ref().is_ok_and(|parsed| parsed.ast.uses_annex_b)
    }

    /// Makes `call` one of a method that the engine has.
    pub fn fit_call(&self, call: &mut Call) {
        if self.test {
            call.set_op(Op::Test);
            call.whole = false;
        }
    }

    /// `query` with the engine's flags and method. This is for fixed queries, in which neither is the point.
    #[must_use]
    pub fn fit(&self, mut query: Query) -> Query {
        query.flags = self.flag_letters().unwrap_or(query.flags);
        query.calls.iter_mut().for_each(|call| self.fit_call(call));
        query
    }
}

impl FromStr for Restrictions {
    type Err = String;

    fn from_str(words: &str) -> Result<Self, String> {
        let mut restrictions = Self::NONE;
        restrictions.add(words)?;
        Ok(restrictions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_round_trip_and_a_bad_one_is_named() {
        let all = Restrictions::of(&[Only::Flags("ui"), Only::NoAnnexB, Only::Utf8, Only::Test, Only::Syntax]).unwrap();
        assert_eq!(all.words(), ["syntax", "test", "utf8", "no-annex-b", "flags=iu"]);
        assert_eq!(all.words().join(",").parse(), Ok(all));
        assert_eq!("flags=".parse::<Restrictions>().unwrap().flag_letters(), Some(Text::new()));
        let error = |words: &str| words.parse::<Restrictions>().unwrap_err();
        assert!(error("test utf-8").starts_with("`utf-8` is unknown"));
        assert_eq!(error("flags=uv"), "`flags=uv`: flags u and v together");
        assert_eq!(error("flags=u flags=i"), "`flags=` is given twice");
    }

    #[test]
    fn a_fitted_query_is_not_refused() {
        let only: Restrictions = "test flags=u".parse().unwrap();
        let query = Query::new("a".into(), "g".into(), vec![Call::exec("a")]);
        let refusal = |query: &Query| only.refusal(&query.pattern, &query.flags, &query.calls[0]);
        assert!(refusal(&query).is_some());
        assert!(refusal(&Query { flags: "u".into(), ..query.clone() }).is_some());
        assert_eq!(refusal(&only.fit(query)), None);
    }
}
