//! RegExpBuiltinExec and the methods built on it (ECMA-262 sections 22.2.6 and 22.2.7), over any
//! function that finds a match.

use regexam_record::{Answer, Call, Captures, MAX_RESULT_SIZE, NamedSpans, Op, Outcome, Value};
use regexam_syntax::ast::NamedGroups;
use regexam_syntax::text::{char_after, splits_pair, width};
use regexam_syntax::{Flag, Flags, Span, Text};

use crate::escape::escape;
use crate::substitution::substitute;
use crate::whole::Whole;

/// Where to look for a match.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The first position to try. It is within the input, and under `u` or `v` it splits no pair.
    pub start: usize,
    /// Whether `start` is the only position to try.
    pub sticky: bool,
}

/// A match.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// The span of each group, the whole match first.
    pub captures: Captures,
    /// The span of each group name. `None` if the engine does not say, and then none are compared.
    pub groups: Option<NamedSpans>,
    /// The names, in the order of their first groups.
    pub(crate) names: Vec<String>,
}

impl Found {
    /// A match whose names stand for whichever of their groups took part.
    pub fn new(captures: Captures, names: &[NamedGroups]) -> Self {
        let span = |named: &NamedGroups| named.groups.iter().find_map(|&group| *captures.get(group as usize)?);
        let groups = names.iter().map(|named| (named.name.clone(), span(named))).collect();
        Self { captures, groups: Some(groups), names: names.iter().map(|named| named.name.clone()).collect() }
    }

    pub(crate) fn whole(&self) -> Span {
        self.captures[0].expect("RegExp::search checked it")
    }
}

impl From<Captures> for Found {
    fn from(captures: Captures) -> Self {
        Self { captures, groups: None, names: Vec::new() }
    }
}

/// Finds a match, or gives the outcome that ends the call.
pub type Finder<'f> = dyn FnMut(Search) -> Result<Option<Found>, Outcome> + 'f;

/// What `call` gives on a regex with these flags, whose matches `find` finds. The call must be
/// [spelt out](Call::spelt_out). Where its regex comes from, and how often it runs, change nothing.
pub fn perform(call: &Call, flags: Flags, find: &mut Finder) -> Answer {
    let mut object = RegExp { input: &call.input, flags, last_index: call.last_index, find, result_size: 0 };
    let mut groups = None;
    let outcome = match call.op {
        _ if call.repeat.is_some() => Err(Outcome::Unsupported),
        _ if call.whole || call.callback => object.whole(call).map(Outcome::Whole),
        Op::Exec => object.exec().map(|found| match found {
            Some(found) => {
                groups = found.groups;
                Outcome::Match(found.captures)
            }
            None => Outcome::NoMatch,
        }),
        _ => object.value(call).map(Outcome::Value),
    };
    match outcome {
        Err(outcome) => outcome.into(),
        Ok(outcome) => {
            let mut answer = Answer::from(outcome);
            // These three work on a copy of the regex, or restore it.
            let untouched = matches!(call.op, Op::Search | Op::MatchAll | Op::Split);
            answer.last_index = Some(if untouched { call.last_index } else { object.last_index });
            answer.groups = groups;
            answer
        }
    }
}

struct RegExp<'r, 'f> {
    input: &'r [u16],
    flags: Flags,
    last_index: usize,
    find: &'r mut Finder<'f>,
    result_size: usize,
}

type Completion<T> = Result<T, Outcome>;

impl RegExp<'_, '_> {
    /// Finds a match. A malformed one, such as a span outside the input, ends the call and becomes its outcome.
    fn search(&mut self, start: usize, sticky: bool) -> Completion<Option<Found>> {
        let Some(found) = (self.find)(Search { start, sticky })? else { return Ok(None) };
        let named = found.groups.iter().flat_map(|groups| groups.values());
        let in_input = found.captures.iter().chain(named).flatten().all(|span| self.input.get(span.range()).is_some());
        if in_input && found.captures.first().is_some_and(|whole| whole.is_some_and(|whole| whole.start >= start)) {
            return Ok(Some(found));
        }
        Err(Outcome::Match(found.captures))
    }

    fn exec(&mut self) -> Completion<Option<Found>> {
        if !self.flags.uses_last_index() {
            return self.search(0, false);
        }
        let found = if self.last_index > self.input.len() {
            None
        } else if self.flags.mode().is_unicode() && splits_pair(self.input, self.last_index) {
            return Err(Outcome::Contested);
        } else {
            self.search(self.last_index, self.flags.has(Flag::Sticky))?
        };
        self.last_index = found.as_ref().map_or(0, |found| found.whole().end);
        Ok(found)
    }

    /// AdvanceStringIndex.
    fn advanced(&self, index: usize) -> usize {
        index + char_after(self.input, index, self.flags.mode().is_unicode()).map_or(1, width)
    }

    /// `exec`, as the global methods repeat it: an empty match steps over a character.
    fn next_match(&mut self) -> Completion<Option<Found>> {
        let found = self.exec()?;
        if found.as_ref().is_some_and(|found| found.whole().range().is_empty()) {
            self.last_index = self.advanced(self.last_index);
        }
        Ok(found)
    }

    fn grow_result(&mut self, by: usize) -> Completion<()> {
        self.result_size += by;
        if self.result_size > MAX_RESULT_SIZE { Err(Outcome::Undecided) } else { Ok(()) }
    }

    fn string(&mut self, span: Option<Span>) -> Completion<Value> {
        self.grow_result(16 + span.map_or(0, |span| span.range().len()))?;
        Ok(span.map(|span| Text::from(&self.input[span.range()])).into())
    }

    fn strings(&mut self, spans: &[Option<Span>]) -> Completion<Vec<Value>> {
        spans.iter().map(|&span| self.string(span)).collect()
    }

    fn value(&mut self, call: &Call) -> Completion<Value> {
        let global = self.flags.has(Flag::Global);
        let mut items = Vec::new();
        Ok(match call.op {
            Op::Test => Value::Bool(self.exec()?.is_some()),
            Op::Search => {
                self.last_index = 0;
                Value::Number(self.exec()?.map_or(-1, |found| found.whole().start as i64))
            }
            Op::Match if global => {
                self.last_index = 0;
                while let Some(found) = self.next_match()? {
                    items.push(self.string(found.captures[0])?);
                }
                if items.is_empty() { Value::Null } else { Value::List(items) }
            }
            Op::Match => match self.exec()? {
                Some(found) => Value::List(self.strings(&found.captures)?),
                None => Value::Null,
            },
            Op::MatchAll if global => {
                while let Some(found) = self.next_match()? {
                    items.push(Value::List(self.strings(&found.captures)?));
                }
                Value::List(items)
            }
            Op::MatchAll => return Err(Outcome::Throw),
            // The cast is ToUint32.
            Op::Split => Value::List(self.split(call.limit.map_or(u32::MAX, |limit| limit as u32) as usize)?),
            Op::Replace | Op::ReplaceAll => Value::Text(self.replace(call, &mut Vec::new())?),
            Op::Escape => Value::Text(escape(self.input)),
            _ => return Err(Outcome::Unsupported),
        })
    }

    /// The result of `call`, in the notation of [`Whole`].
    fn whole(&mut self, call: &Call) -> Completion<String> {
        let (input, global, mut matches) = (self.input, self.flags.has(Flag::Global), Vec::new());
        let has_indices = self.flags.has(Flag::HasIndices);
        let of_match = |found| Whole::of_match(found, input, has_indices);
        Ok(match call.op {
            Op::Exec | Op::Match if call.op == Op::Exec || !global => {
                self.exec()?.into_iter().try_for_each(|found| self.keep(found, &mut matches))?;
                matches.first().map_or(Whole::Null, of_match).to_string()
            }
            Op::MatchAll if global => {
                while let Some(found) = self.next_match()? {
                    self.keep(found, &mut matches)?;
                }
                Whole::list(matches.iter().map(of_match)).to_string()
            }
            op if op.replaces() && call.callback => {
                let result = self.replace(call, &mut matches)?;
                let calls = Whole::list(matches.iter().map(|found| Whole::of_arguments(found, input)));
                Whole::Object(vec![("result", Whole::Text(&result)), ("calls", calls)]).to_string()
            }
            _ => Whole::of_value(&self.value(call)?).to_string(),
        })
    }

    /// Keeps a match for a [`Whole`], which needs the order of its names.
    fn keep(&mut self, found: Found, matches: &mut Vec<Found>) -> Completion<()> {
        if found.groups.as_ref().is_none_or(|groups| groups.len() != found.names.len()) {
            return Err(Outcome::Unsupported);
        }
        // Bound the printed size: an escaped unit takes six characters, and a group is shown by number and by name.
        let captured: usize = found.captures.iter().map(|span| 8 + span.map_or(0, |span| span.range().len())).sum();
        self.grow_result(6 * (self.input.len() + 2 * captured))?;
        matches.push(found);
        Ok(())
    }

    /// `split`. The standard tries a sticky match at each position in turn, which is the same as one search.
    fn split(&mut self, limit: usize) -> Completion<Vec<Value>> {
        let size = self.input.len();
        let mut parts = Vec::new();
        if limit == 0 || (size == 0 && self.search(0, true)?.is_some()) {
            return Ok(parts);
        }
        let (mut part_start, mut from) = (0, 0);
        while from < size
            && parts.len() < limit
            && let Some(found) = self.search(from, false)?.filter(|found| found.whole().start < size)
        {
            let separator = found.whole();
            if separator.end == part_start {
                from = self.advanced(separator.start);
            } else {
                parts.push(self.string(Some(Span::new(part_start, separator.start)))?);
                parts.extend(self.strings(&found.captures[1..])?);
                (part_start, from) = (separator.end, separator.end);
            }
        }
        parts.push(self.string(Some(Span::new(part_start, size)))?);
        parts.truncate(limit);
        Ok(parts)
    }

    /// `replace` and `replaceAll`. The matches that a callback is called for are added to `matches`.
    fn replace(&mut self, call: &Call, matches: &mut Vec<Found>) -> Completion<Text> {
        let global = self.flags.has(Flag::Global);
        if global {
            self.last_index = 0;
        } else if call.op == Op::ReplaceAll {
            return Err(Outcome::Throw);
        }
        let (input, mut result, mut copied) = (self.input, Text::new(), 0);
        while let Some(found) = if global { self.next_match()? } else { self.exec()? } {
            result.push_units(&input[copied..found.whole().start]);
            copied = found.whole().end;
            if call.callback {
                self.grow_result(call.replacement.len())?;
                result.push_units(&call.replacement);
                self.keep(found, matches)?;
            } else {
                for piece in substitute(&call.replacement, input, found.whole(), &found) {
                    let piece = piece?;
                    self.grow_result(piece.len().max(1))?;
                    result.push_units(piece);
                }
            }
            if !global {
                break;
            }
        }
        result.push_units(&input[copied..]);
        Ok(result)
    }
}
