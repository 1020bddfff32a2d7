//! What comes back from an engine, which may know the text of its captures but not their place.

use std::collections::BTreeMap;

use regexam_record::{Answer, Call, NamedSpans, Op, Outcome, Value, javascript};
use regexam_syntax::{Span, Text, Utf8};

use crate::StatedLimit;

/// An engine's answer to one call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// For a match that is known only by its substrings, the list of spans is empty.
    pub(crate) answer: Answer,
    pub(crate) substrings: Option<Box<Substrings>>,
    /// If set, the match has only these captures beside the whole, and its other spans are not known.
    pub(crate) some_captures: Option<Box<[SomeCapture]>>,
    pub(crate) note: Option<Box<str>>,
    pub(crate) out_of_memory: bool,
    /// Whether the engine was never asked. Its outcome is then `Undecided`, which an engine may also say itself.
    pub(crate) is_skipped: bool,
}

/// The span of whichever of these groups took part. There are several if they share a name.
pub type SomeCapture = (Vec<u32>, Option<Span>);

/// A match as `exec` gives it without `d`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Substrings {
    pub index: usize,
    pub captures: Vec<Option<Text>>,
    pub groups: Option<BTreeMap<String, Option<Text>>>,
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        Self { answer, substrings: None, some_captures: None, note: None, out_of_memory: false, is_skipped: false }
    }
}

impl From<Outcome> for Reply {
    fn from(outcome: Outcome) -> Self {
        Answer::from(outcome).into()
    }
}

impl Reply {
    /// The same reply with a remark for the report, such as an error's message.
    #[must_use]
    pub fn with_note(self, note: &str) -> Self {
        // A crash has a stack to show.
        let longest = if self.answer.outcome == Outcome::Crash { 600 } else { 300 };
        let shortened: String = note.chars().take(longest).collect();
        Self { note: Some(Text::from(shortened.as_str()).to_string().into()), ..self }
    }

    /// The same match, of which only `captures` are known beside the whole.
    #[doc(hidden)]
    #[must_use]
    pub fn with_only(mut self, captures: Vec<SomeCapture>) -> Self {
        (self.some_captures, self.answer.groups) = (Some(captures.into()), None);
        self
    }

    pub(crate) fn crash(note: &str) -> Self {
        Self::from(Outcome::Crash).with_note(note)
    }

    #[doc(hidden)]
    pub fn skipped() -> Self {
        Self { is_skipped: true, ..Outcome::Undecided.into() }
    }

    #[doc(hidden)]
    pub fn is_skipped(&self) -> bool {
        self.is_skipped
    }

    /// The remark, with anything invisible escaped.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// How the call ended. The spans of a match are only settled by [`Reply::resolve`].
    pub fn outcome(&self) -> &Outcome {
        &self.answer.outcome
    }

    /// Whether the engine hung, passed the memory limit or ran out of stack. These count as one symptom, since an
    /// endless loop can end in any of them.
    pub fn is_runaway(&self) -> bool {
        let is_exhausted = |note: &str| match StatedLimit::of(self.outcome(), note) {
            Some(limit) => limit == StatedLimit::Exhaustion,
            // A result that grows without end gives an error such as "Invalid string length".
            None if note.starts_with("RangeError") => ["length", "size", "alloc"].iter().any(|it| note.contains(it)),
            None => note.starts_with("InternalError"),
        };
        self.out_of_memory
            || self.answer.outcome == Outcome::Timeout
            || (self.answer.outcome == Outcome::Throw && self.note().is_some_and(is_exhausted))
    }

    /// The reply of an engine that counts positions in bytes, with those in units.
    #[doc(hidden)]
    #[must_use]
    pub fn in_units(mut self, call: &Call) -> Self {
        let Some(input) = Utf8::new(&call.spelt_out().input) else { return self };
        match self.convert_positions(call.op, &input) {
            Ok(()) => self,
            Err(byte) => inside_a_character(byte),
        }
    }

    fn convert_positions(&mut self, op: Op, input: &Utf8) -> Result<(), usize> {
        let Answer { outcome, groups, last_index, .. } = &mut self.answer;
        match outcome {
            Outcome::Match(captures) => spans_to_units(captures, groups, input)?,
            Outcome::Value(Value::Number(index @ 0..)) if op == Op::Search => {
                *index = input.to_units(*index as usize).ok_or(*index as usize)? as i64;
            }
            _ => {}
        }
        for position in last_index.iter_mut().chain(self.substrings.as_mut().map(|it| &mut it.index)) {
            *position = input.to_units(*position).ok_or(*position)?;
        }
        Ok(())
    }

    /// The answer, in spans.
    ///
    /// A substring is placed where `expected` has it if the text there is the same, so the engine
    /// is never blamed for what it did not say. Else it goes where that text is first found, within
    /// the match if possible. A match with text that is nowhere in the input is given as a value, and one whose
    /// text is not at its `index` as a whole result, which shows both.
    pub fn resolve(mut self, input: &[u16], expected: &Answer) -> Answer {
        if let (Some(known), Outcome::Match(spans)) = (&self.some_captures, &mut self.answer.outcome) {
            *spans = with_the_rest_as_expected(spans[0], known, expected);
        }
        let Some(substrings) = self.substrings else { return self.answer };
        let mut answer = self.answer;
        let has_spans = matches!(&answer.outcome, Outcome::Match(spans) if !spans.is_empty());
        if has_spans && (answer.outcome != expected.outcome || answer.groups != expected.groups) {
            return answer;
        }
        let placer = Placer { input, index: substrings.index };
        let expected_spans = if let Outcome::Match(spans) = &expected.outcome { &spans[..] } else { &[] };
        let spans = substrings.captures.iter().enumerate().map(|(group, text)| match (group, text) {
            (0, Some(text)) => placer.holds(placer.index, text).map(Some),
            _ => placer.place(text.as_ref(), expected_spans.get(group)),
        });
        let groups = substrings.groups.as_ref().map(|groups| {
            let placed = groups.iter().map(|(name, text)| {
                let hint = expected.groups.as_ref().and_then(|groups| groups.get(name));
                Some((name.clone(), placer.place(text.as_ref(), hint)?))
            });
            placed.collect::<Option<_>>()
        });
        if let Some(spans) = spans.collect::<Option<Vec<_>>>()
            && !spans.is_empty()
            && groups != Some(None)
        {
            (answer.outcome, answer.groups) = (Outcome::Match(spans), groups.flatten());
        } else if let Some(Some(text)) = substrings.captures.first()
            && placer.holds(placer.index, text).is_none()
            && placer.find(0, text).is_some()
        {
            let shown = |text: &Option<Text>| text.as_ref().map_or("undefined".into(), |text| javascript::string(text));
            let captures: Vec<String> = substrings.captures.iter().map(shown).collect();
            answer.outcome = Outcome::Whole(format!("[{}, index: {}]", captures.join(", "), placer.index));
        } else {
            answer.outcome = Outcome::Value(Value::List(substrings.captures.into_iter().map(Value::from).collect()));
        }
        answer
    }
}

fn with_the_rest_as_expected(whole: Option<Span>, known: &[SomeCapture], expected: &Answer) -> Vec<Option<Span>> {
    let Outcome::Match(right) = &expected.outcome else { return vec![whole] };
    let mut spans = right.clone();
    spans[0] = whole;
    for (groups, span) in known {
        let groups = || groups.iter().map(|&group| group as usize).filter(|&group| group < right.len());
        if groups().find_map(|group| right[group]) != *span {
            for (nth, group) in groups().enumerate() {
                spans[group] = span.filter(|_| nth == 0);
            }
        }
    }
    spans
}

/// Converts spans from bytes of `input`. The error is a position inside a character.
pub(crate) fn spans_to_units(
    captures: &mut [Option<Span>],
    groups: &mut Option<NamedSpans>,
    input: &Utf8,
) -> Result<(), usize> {
    for span in captures.iter_mut().chain(groups.iter_mut().flat_map(|groups| groups.values_mut())).flatten() {
        *span = Span::new(input.to_units(span.start).ok_or(span.start)?, input.to_units(span.end).ok_or(span.end)?);
    }
    Ok(())
}

/// Stands for an answer with a position that has no counterpart in UTF-16, and so cannot be right.
pub(crate) fn inside_a_character(byte: usize) -> Reply {
    Outcome::Whole(format!("a position at byte {byte}, inside a character")).into()
}

struct Placer<'p> {
    input: &'p [u16],
    index: usize,
}

impl Placer<'_> {
    fn holds(&self, start: usize, text: &[u16]) -> Option<Span> {
        self.input.get(start..)?.starts_with(text).then(|| Span::new(start, start + text.len()))
    }

    /// `None` if the text is nowhere.
    fn place(&self, text: Option<&Text>, hint: Option<&Option<Span>>) -> Option<Option<Span>> {
        let Some(text) = text else { return Some(None) };
        let hinted = hint.copied().flatten().map(|span| span.start);
        let index = self.index.min(self.input.len());
        let hinted = hinted.and_then(|start| self.holds(start, text));
        hinted.or_else(|| self.find(index, text)).or_else(|| self.find(0, text)).map(Some)
    }

    /// The first place of `text` from `start` on. Both may be millions of units of one letter, so it takes linear time.
    fn find(&self, start: usize, text: &[u16]) -> Option<Span> {
        // Encode each unit as 0xFF and three smaller bytes, so that a byte search can match only at a unit's start.
        let bytes = |units: &[u16]| -> Vec<u8> {
            units.iter().flat_map(|unit| [0xFF, (unit >> 9) as u8, (unit >> 2) as u8 & 0x7F, *unit as u8 & 3]).collect()
        };
        self.holds(start + memchr::memmem::find(&bytes(&self.input[start..]), &bytes(text))? / 4, text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolved(index: usize, captures: &[Option<&str>]) -> String {
        let captures = captures.iter().map(|text| text.map(Text::from)).collect();
        let mut reply = Reply::from(Outcome::Match(Vec::new()));
        reply.substrings = Some(Box::new(Substrings { index, captures, groups: None }));
        let expected = Outcome::Match(vec![Some(Span::new(1, 4)), Some(Span::new(3, 4))]);
        reply.resolve(&Text::from("baba"), &expected.into()).outcome.to_string()
    }

    #[test]
    fn substrings_get_the_benefit_of_the_doubt_and_no_more() {
        assert_eq!(resolved(1, &[Some("aba"), Some("a")]), "[[1,4],[3,4]]");
        assert_eq!(resolved(1, &[Some("aba"), Some("b")]), "[[1,4],[2,3]]");
        assert_eq!(resolved(1, &[Some("aba"), Some("")]), "[[1,4],[3,3]]");
        assert_eq!(resolved(1, &[Some("aba"), None]), "[[1,4],null]");
        assert_eq!(resolved(1, &[Some("abc"), Some("a")]), r#"{"value":["abc","a"]}"#);
    }

    #[test]
    fn a_wrong_index_is_shown() {
        assert_eq!(resolved(0, &[Some("aba"), None]), r#"{"whole":"[\"aba\", undefined, index: 0]"}"#);
    }
}
