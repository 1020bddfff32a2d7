//! The line protocol, version 1. `docs/protocol.md` is its specification.
//!
//! Text travels in hexadecimal, so that an adapter needs no JSON, no string escapes and no
//! regex: none of the parts of an engine that might be the faulty one.

use std::collections::BTreeMap;

use regexam_record::{
    Call, CallOption, Extension, MAX_INPUT_LENGTH, MAX_RESULT_SIZE, Op, Outcome, Pieces, Query, Repeat, Value,
};
use regexam_syntax::{Span, Text, Utf8};

use crate::Reply;

/// The version that this build speaks.
pub const VERSION: u32 = 1;

/// What marks a line from the engine as ours. Anything before it on the line is noise.
pub(crate) const TAG: &[u8] = b"regexam:";

/// How many answers a request takes. One without calls asks a rewriter for its rewrite.
pub(crate) fn answer_count(query: &Query) -> usize {
    query.calls.len().max(1)
}

/// How a line holds text, and what its positions count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    Utf16,
    Utf8,
}

impl Encoding {
    pub fn write_request(self, out: &mut Vec<u8>, id: usize, query: &Query) {
        let mut out = Writer(out, self);
        out.number(id).word(" ").text(&query.pattern).word(" ").text(&query.flags);
        for call in &query.calls {
            out.word(" ").call(call);
        }
        out.word("\n");
    }

    /// The id and the replies of a response line. `calls` are those that it should answer.
    pub fn read_response(self, line: &[u8], calls: &[Call]) -> Option<(usize, Vec<Reply>)> {
        let mut line = Scanner(line.trim_ascii_end().strip_prefix(TAG)?, self);
        let (id, mut replies) = (line.number()?, line.rest(Scanner::reply)?);
        if self == Self::Utf8 && replies.len() == calls.len() {
            replies = replies.into_iter().zip(calls).map(|(reply, call)| reply.in_units(call)).collect();
        }
        Some((id, replies))
    }

    fn position(self, unit: usize, input: &[u16]) -> usize {
        let in_bytes = if self == Self::Utf8 && unit > 0 { Utf8::new(input) } else { None };
        in_bytes.map_or(unit, |input| input.to_bytes(unit))
    }
}

struct Writer<'w>(&'w mut Vec<u8>, Encoding);

impl Writer<'_> {
    fn word(&mut self, word: &str) -> &mut Self {
        self.0.extend_from_slice(word.as_bytes());
        self
    }

    fn number(&mut self, number: usize) -> &mut Self {
        if number >= 10 {
            self.number(number / 10);
        }
        self.0.push(b'0' + (number % 10) as u8);
        self
    }

    fn integer(&mut self, number: i64) -> &mut Self {
        self.word(if number < 0 { "-" } else { "" }).number(number.unsigned_abs() as usize)
    }

    fn text(&mut self, text: &[u16]) -> &mut Self {
        self.0.push(b'x');
        let digit = |value: u16| b"0123456789abcdef"[usize::from(value & 15)];
        match self.1 {
            Encoding::Utf16 => self.0.extend(text.iter().flat_map(|unit| [12, 8, 4, 0].map(|by| digit(unit >> by)))),
            Encoding::Utf8 => {
                let text = String::from_utf16_lossy(text);
                self.0.extend(text.bytes().flat_map(|byte| [4, 0].map(|by| digit(u16::from(byte) >> by))));
            }
        }
        self
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut item: impl FnMut(&mut Self, T)) -> &mut Self {
        for (index, each) in items.into_iter().enumerate() {
            if index > 0 {
                self.0.push(b',');
            }
            item(self, each);
        }
        self
    }

    fn span(&mut self, span: &Option<Span>) {
        match span {
            Some(span) => self.number(span.start).word("-").number(span.end),
            None => self.word("_"),
        };
    }

    fn substring(&mut self, text: &Option<Text>) {
        match text {
            Some(text) => self.text(text),
            None => self.word("_"),
        };
    }

    fn named<T>(&mut self, groups: &BTreeMap<String, T>, item: fn(&mut Self, &T)) {
        self.list(groups, |out, (name, each)| item(out.text(&Text::from(name.as_str())).word(":"), each));
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Text(text) => self.text(text),
            Value::List(items) => self.word("[").list(items, Self::value).word("]"),
            Value::Null => self.word("null"),
            Value::Bool(truth) => self.word(if *truth { "true" } else { "false" }),
            Value::Number(number) => self.integer(*number),
        };
    }

    fn call(&mut self, call: &Call) {
        let last_index = match self.1 {
            Encoding::Utf16 => call.last_index,
            Encoding::Utf8 => self.1.position(call.last_index, &call.spelt_out().input),
        };
        self.word(call.op.name()).word(",").number(last_index).word(",").text(&call.input);
        self.word(",").text(&call.replacement).word(if call.two_byte { ",1" } else { ",0" });
        if !Extension::needed_for(call).is_empty() {
            self.options(call);
        }
    }

    fn options(&mut self, call: &Call) {
        for (option, word) in CallOption::with_words() {
            if let Some(value) = option.value(call) {
                self.word(",").word(word.name).word(if value.is_empty() { "" } else { "=" }).word(&value);
            }
        }
        if let Some(repeat) = &call.repeat {
            let at = self.1.position(repeat.at, &call.input);
            self.word(",repeat=").number(at).word(":").number(repeat.times).word(":").text(&repeat.text);
        }
    }

    fn reply(&mut self, reply: &Reply) {
        match &reply.answer.outcome {
            Outcome::Match(spans) => _ = self.word("spans=").list(spans, Self::span),
            Outcome::Value(value) => self.word("value=").value(value),
            Outcome::Whole(whole) => _ = self.word("whole=").text(&Text::from(whole.as_str())),
            other => _ = self.word(other.word().unwrap_or("null")),
        }
        if let Some(groups) = &reply.answer.groups {
            self.word(";groups=").named(groups, Self::span);
        }
        if let Some(substrings) = &reply.substrings {
            self.word(";strings=").list(&substrings.captures, Self::substring).word(";index=").number(substrings.index);
            if let Some(groups) = &substrings.groups {
                self.word(";groupStrings=").named(groups, Self::substring);
            }
        }
        if let Some(last_index) = reply.answer.last_index {
            self.word(";last=").number(last_index);
        }
        if let Some(note) = reply.note() {
            self.word(";note=").text(&Text::from(note));
        }
    }
}

/// Appends the line that asks `query`.
pub fn write_request(out: &mut Vec<u8>, id: usize, query: &Query) {
    Encoding::Utf16.write_request(out, id, query);
}

/// Appends the line that answers request `id`.
pub fn write_response(out: &mut Vec<u8>, id: usize, replies: &[Reply]) {
    out.extend_from_slice(TAG);
    let mut out = Writer(out, Encoding::Utf16);
    out.number(id);
    for reply in replies {
        out.word(" ").reply(reply);
    }
    out.word("\n");
}

struct Scanner<'s>(&'s [u8], Encoding);

impl<'s> Scanner<'s> {
    #[inline]
    fn eat(&mut self, word: &str) -> Option<&mut Self> {
        self.0 = self.0.strip_prefix(word.as_bytes())?;
        Some(self)
    }

    #[inline]
    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'s [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.iter().position(|byte| !wanted(byte)).unwrap_or(self.0.len()));
        taken
    }

    fn word(&mut self) -> Option<&'s str> {
        str::from_utf8(self.take_while(u8::is_ascii_alphabetic)).ok()
    }

    fn number(&mut self) -> Option<usize> {
        let digits = Some(self.take_while(u8::is_ascii_digit)).filter(|digits| !digits.is_empty())?;
        digits.iter().try_fold(0usize, |number, digit| number.checked_mul(10)?.checked_add((digit - b'0').into()))
    }

    fn integer(&mut self) -> Option<i64> {
        let sign = if self.eat("-").is_some() { -1 } else { 1 };
        Some(sign * i64::try_from(self.number()?).ok()?)
    }

    /// A text, which may be in pieces.
    fn text(&mut self) -> Option<Text> {
        let mut piece = self.units()?;
        if !matches!(self.0.first(), Some(b'*' | b'+')) {
            return Some(piece);
        }
        let mut pieces = Pieces(Vec::new());
        loop {
            pieces.0.push((piece, if self.eat("*").is_some() { self.number()? } else { 1 }));
            match self.eat("+") {
                Some(rest) => piece = rest.units()?,
                None => return (pieces.length() <= MAX_RESULT_SIZE).then(|| pieces.spelt_out()),
            }
        }
    }

    fn units(&mut self) -> Option<Text> {
        let digits = self.eat("x")?.take_while(u8::is_ascii_hexdigit);
        let number = |digits: &[u8]| digits.iter().fold(0, |sum, it| sum << 4 | u16::from((it & 15) + 9 * (it >> 6)));
        if self.1 == Encoding::Utf16 {
            let (units, []) = digits.as_chunks::<4>() else { return None };
            return Some(units.iter().map(|unit| number(unit)).collect::<Vec<u16>>().into());
        }
        let (bytes, []) = digits.as_chunks::<2>() else { return None };
        let mut text = Text::new();
        for chunk in bytes.iter().map(|byte| number(byte) as u8).collect::<Vec<u8>>().utf8_chunks() {
            text.push_str(chunk.valid());
            // A byte that is not UTF-8 becomes a lone surrogate, which no right answer of such an engine has.
            chunk.invalid().iter().for_each(|&byte| text.push(0xDC00 + u32::from(byte)));
        }
        Some(text)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !matches!(self.0.first(), None | Some(b';' | b' ' | b']')) {
            if !items.is_empty() {
                self.eat(",")?;
            }
            items.push(item(self)?);
        }
        Some(items)
    }

    fn span(&mut self) -> Option<Option<Span>> {
        if self.eat("_").is_some() {
            Some(None)
        } else {
            Some(Some(Span::new(self.number()?, self.eat("-")?.number()?)))
        }
    }

    fn substring(&mut self) -> Option<Option<Text>> {
        if self.eat("_").is_some() { Some(None) } else { self.text().map(Some) }
    }

    fn named<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<BTreeMap<String, T>> {
        let pairs = self.list(|rest| Some((String::from_utf16_lossy(&rest.text()?), item(rest.eat(":")?)?)))?;
        Some(pairs.into_iter().collect())
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        Some(match self.0.first()? {
            b'x' => Value::Text(self.text()?),
            b'n' => self.eat("null").map(|_| Value::Null)?,
            b't' => self.eat("true").map(|_| Value::Bool(true))?,
            b'f' => self.eat("false").map(|_| Value::Bool(false))?,
            b'[' if depth < Value::MAX_DEPTH => {
                let items = self.eat("[")?.list(|rest| rest.value(depth + 1))?;
                self.eat("]").map(|_| Value::List(items))?
            }
            _ => Value::Number(self.integer()?),
        })
    }

    fn reply(&mut self) -> Option<Reply> {
        let mut outcome = None;
        let mut reply = Reply::from(Outcome::NoMatch);
        loop {
            let key = self.take_while(u8::is_ascii_alphabetic);
            let has_value = self.eat("=").is_some();
            match (key, has_value) {
                (b"null", false) => outcome = Some(Outcome::NoMatch),
                (b"spans", true) => outcome = Some(Outcome::Match(self.list(Self::span)?)),
                (b"value", true) => outcome = Some(Outcome::Value(self.value(0)?)),
                (b"whole", true) => outcome = Some(Outcome::Whole(self.text()?.to_string())),
                (b"last", true) => reply.answer.last_index = Some(self.number()?),
                (b"groups", true) => reply.answer.groups = Some(self.named(Self::span)?),
                (b"index", true) => reply.substrings.get_or_insert_default().index = self.number()?,
                (b"groupStrings", true) => {
                    reply.substrings.get_or_insert_default().groups = Some(self.named(Self::substring)?)
                }
                (b"note", true) => reply = reply.with_note(&String::from_utf16_lossy(&self.text()?)),
                (b"strings", true) => {
                    reply.substrings.get_or_insert_default().captures = self.list(Self::substring)?;
                    outcome.get_or_insert(Outcome::Match(Vec::new()));
                }
                (word, false) => outcome = Some(Outcome::from_word(str::from_utf8(word).ok()?)?),
                // Later versions may add fields.
                (_, true) => _ = self.take_while(|byte| !b"; ".contains(byte)),
            }
            if self.eat(";").is_none() {
                reply.answer.outcome = outcome?;
                let says_nothing = reply.answer.outcome == Outcome::Match(Vec::new()) && reply.substrings.is_none();
                return (!says_nothing).then_some(reply);
            }
        }
    }

    fn call(&mut self) -> Option<Call> {
        let mut call = Call::default();
        call.op = Op::named(self.word()?)?;
        call.last_index = self.eat(",")?.number()?;
        call.input = self.eat(",")?.text()?;
        call.replacement = self.eat(",")?.text()?;
        call.two_byte = self.eat(",")?.number()? != 0;
        while self.eat(",").is_some() {
            self.option(&mut call)?;
        }
        Some(call)
    }

    fn option(&mut self, call: &mut Call) -> Option<()> {
        if self.eat("repeat=").is_some() {
            let (at, times) = (self.number()?, self.eat(":")?.number()?);
            call.repeat = Some(Repeat::new(self.eat(":")?.text()?, times, at).into());
            return if call.input_length() <= MAX_INPUT_LENGTH { Some(()) } else { None };
        }
        let name = self.word()?;
        let (option, _) = CallOption::with_words().find(|(_, word)| word.name == name)?;
        let value = if self.eat("=").is_some() { self.take_while(|byte| !b", ".contains(byte)) } else { &[] };
        option.set_value(call, str::from_utf8(value).ok()?).ok()
    }

    /// Items with a space before each, to the end of the line.
    fn rest<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::with_capacity(16);
        while !self.0.is_empty() {
            items.push(item(self.eat(" ")?)?);
        }
        Some(items)
    }
}

/// The id and the query of a request line.
pub fn read_request(line: &[u8]) -> Option<(usize, Query)> {
    let mut line = Scanner(line.trim_ascii_end(), Encoding::Utf16);
    let id = line.number()?;
    Some((id, Query::new(line.eat(" ")?.text()?, line.eat(" ")?.text()?, line.rest(Scanner::call)?)))
}

/// The id and the replies of a response line.
pub fn read_response(line: &[u8]) -> Option<(usize, Vec<Reply>)> {
    Encoding::Utf16.read_response(line, &[])
}

/// A part of a long line. Our driver sends those in pieces through a shell that may cut what it prints.
pub(crate) struct Piece<'p> {
    pub text: &'p [u8],
    pub is_first: bool,
    pub is_last: bool,
}

/// Our own drivers send a long line in pieces. This is the one in `regexam:+TEXT+`. The last ends in `.` instead.
pub(crate) fn read_piece(line: &[u8]) -> Option<Piece<'_>> {
    let (mark, text) = line.strip_prefix(TAG)?.strip_prefix(b"+")?.trim_ascii_end().split_last()?;
    Some(Piece { text, is_first: text.starts_with(TAG), is_last: *mark == b'.' })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_round_trip() {
        let mut call = Call::exec(vec![0xD83D, 0x0A]).at(12);
        (call.op, call.replacement, call.two_byte) = (Op::Replace, "$1".into(), true);
        let query = Query::new("a".into(), Text::new(), vec![call, Call::default()]);
        let mut line = Vec::new();
        write_request(&mut line, 70, &query);
        assert_eq!(line, b"70 x0061 x replace,12,xd83d000a,x00240031,1 exec,0,x,x,0\n");
        assert_eq!(read_request(&line), Some((70, query)));
    }

    #[test]
    fn utf8_lines_count_in_bytes() {
        let mut search = Call::exec("é😀a").at(3);
        search.op = Op::Search;
        let (query, mut line) = (Query::new("é".into(), "u".into(), vec![Call::exec("é😀a"), search]), Vec::new());
        Encoding::Utf8.write_request(&mut line, 0, &query);
        assert_eq!(line, b"0 xc3a9 x75 exec,0,xc3a9f09f988061,x,0 search,6,xc3a9f09f988061,x,0\n");

        let read = |line: &str| Encoding::Utf8.read_response(line.as_bytes(), &query.calls).unwrap().1;
        let in_units = "regexam:0 spans=1-3,_;groups=x00e9:0-1;last=4 value=3";
        let in_bytes = "regexam:0 spans=2-6,_;groups=xc3a9:0-2;last=7 value=6";
        assert_eq!(read(in_bytes), read_response(in_units.as_bytes()).unwrap().1);
        let cut = read("regexam:0 spans=0-1 value=xc3");
        assert!(matches!(cut[0].outcome(), Outcome::Whole(_)));
        assert_eq!(cut[1].outcome(), &Outcome::Value(Value::Text(vec![0xDCC3].into())));
    }

    #[test]
    fn extensions_round_trip() {
        let line =
            b"1 x x split,0,x,x,0,whole,limit=-1,from=source,runs=9,repeat=0:7:x007a replaceAll,0,x,x,0,callback\n";
        let (id, query) = read_request(line).unwrap();
        let mut again = Vec::new();
        write_request(&mut again, id, &query);
        assert_eq!(again.escape_ascii().to_string(), line.escape_ascii().to_string());
        let needed: regexam_record::Extensions = query.calls.iter().flat_map(Extension::needed_for).collect();
        assert_eq!(!needed, Extension::Escape | Extension::Literal | Extension::Hot);
    }

    #[test]
    fn responses_round_trip() {
        let line = b"regexam:3 null;last=0 spans=0-2,_;groups=x0061:_ value=[[x0061,null],-1,true] Throw;note=x0041 \
            spans=;strings=x,_;index=4;groupStrings=\n";
        let (id, replies) = read_response(line).unwrap();
        let mut again = Vec::new();
        write_response(&mut again, id, &replies);
        assert_eq!(again.escape_ascii().to_string(), line.escape_ascii().to_string());
    }

    #[test]
    fn garbled_responses_are_refused() {
        for answer in [
            "spans=",
            "spans=1",
            "spans=1-2,",
            "value=[[[]]]",
            "value=x006",
            "value=x0061*99999999999",
            "value=x0061+",
            "last=1",
            "Nonsense",
            "null;",
            "value=99999999999999999999",
        ] {
            assert_eq!(read_response(format!("regexam:1 {answer}").as_bytes()), None, "{answer}");
        }
    }
}
