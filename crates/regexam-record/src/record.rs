//! The one shape of corpus cases, results and findings.

use crate::{Answer, Call, Case, FieldError, Fields, MAX_INPUT_LENGTH, NamedSpans, Op, Outcome};

/// A case, what it should give if that is stated, and every field as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// The case.
    pub case: Case,
    /// The stated outcome.
    pub expect: Option<Outcome>,
    /// The stated span of each group name.
    pub groups: Option<NamedSpans>,
    /// All fields, unknown ones too.
    pub fields: Fields,
}

impl Record {
    /// Optional fields that change what is checked, so that a misspelling deserves a warning.
    const OPTIONAL: [&str; 12] = [
        "lastIndex",
        "op",
        "replacement",
        "expect",
        "groups",
        "callback",
        "wholeResult",
        "regexFrom",
        "hotRuns",
        "inputRepeat",
        "limit",
        "history",
    ];

    /// Reads the known fields. A field that the record's method does not take, such as `limit` on `exec`, is left
    /// alone.
    pub fn from_fields(fields: Fields) -> Result<Self, FieldError> {
        let mut record = Self::without_history(fields)?;
        let earlier = |fields| {
            let record = Self::without_history(fields).map_err(|error| FieldError(format!("field `history`: {error}")));
            record.map(|record| record.case)
        };
        record.case.history = record.fields.history().into_iter().map(earlier).collect::<Result<_, _>>()?;
        Ok(record)
    }

    fn without_history(fields: Fields) -> Result<Self, FieldError> {
        let op: Op = fields.get("op")?.flatten().unwrap_or_default();
        let of_regex =
            |name| if op == Op::Escape { Ok(fields.get(name)?.unwrap_or_default()) } else { fields.require(name) };
        let (pattern, flags) = (of_regex("pattern")?, of_regex("flags")?);
        let call = Call {
            op,
            input: fields.require("input")?,
            last_index: fields.get("lastIndex")?.flatten().unwrap_or(0),
            replacement: if op.replaces() { fields.require("replacement")? } else { Default::default() },
            two_byte: fields.get("twoByte")?.unwrap_or(false),
            limit: if op == Op::Split { fields.get("limit")?.flatten() } else { None },
            callback: op.replaces() && fields.get("callback")?.unwrap_or(false),
            whole: fields.get("wholeResult")?.unwrap_or(false),
            origin: fields.get("regexFrom")?.flatten(),
            runs: fields.get("hotRuns")?.flatten(),
            repeat: fields.get("inputRepeat")?.flatten(),
        };
        let case =
            Case { pattern, flags, call, warmup: fields.get("warmup")?.unwrap_or_default(), history: Vec::new() };
        case.warmup.iter().chain([&case.call]).try_for_each(check_range)?;
        Ok(Self { case, expect: fields.get("expect")?, groups: fields.get("groups")?.flatten(), fields })
    }

    /// Warnings about unknown fields that look meant to be known ones, and about known ones that do nothing.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let misspelt = Self::OPTIONAL.into_iter().filter_map(|name| {
            let found = self.fields.misspelling_of(name)?.escape_debug();
            Some(format!("field `{found}` is ignored: is it a misspelling of `{name}`?"))
        });
        let op = self.case.call.op;
        let idle = [("limit", op == Op::Split), ("callback", op.replaces())]
            .into_iter()
            .filter(|&(name, applies)| !applies && self.fields.has(name))
            .map(move |(name, _)| format!("field `{name}` is ignored: {} takes none", op.name()));
        let has_patterns = |list: Vec<Fields>| list.iter().any(|it| it.has("pattern"));
        let is_partial =
            self.case.history.is_empty() && self.fields.get("history").ok().flatten().is_some_and(has_patterns);
        let history =
            is_partial.then(|| "field `history` is ignored: each record in it needs `pattern` and `input`".into());
        let options =
            [("whole", "wholeResult"), ("runs", "hotRuns")].into_iter().filter(|(name, _)| self.fields.has(name));
        let options = options.map(|(name, meant)| format!("field `{name}` is ignored: is `{meant}` meant?"));
        misspelt.chain(idle).chain(history).chain(options)
    }
}

/// JavaScript's numbers hold every integer up to this.
const MAX_SAFE_INTEGER: u64 = 1 << 53;

fn check_range(call: &Call) -> Result<(), FieldError> {
    if call.repeat.is_some() && call.input_length() > MAX_INPUT_LENGTH {
        return Err(FieldError(format!(
            "field `inputRepeat`: the input is past the limit of {MAX_INPUT_LENGTH} units"
        )));
    }
    if call.limit.is_some_and(|limit| limit.unsigned_abs() > MAX_SAFE_INTEGER) {
        return Err(FieldError("field `limit`: past 2^53, JavaScript would round it".into()));
    }
    Ok(())
}

impl From<Case> for Record {
    fn from(case: Case) -> Self {
        let mut fields = Fields::default();
        fields.set_case(&case);
        Self { case, expect: None, groups: None, fields }
    }
}

impl Fields {
    /// Writes the fields of a case.
    pub fn set_case(&mut self, case: &Case) {
        let call = &case.call;
        self.set("pattern", &case.pattern);
        self.set("flags", &case.flags);
        self.set("input", &call.input);
        self.set("lastIndex", &call.last_index);
        let ops = [call.op, self.get("op").ok().flatten().unwrap_or_default()];
        self.set_optional("op", (call.op != Op::Exec).then_some(call.op));
        self.set_optional("replacement", call.op.replaces().then_some(&call.replacement));
        self.set_optional("twoByte", call.two_byte.then_some(true));
        if ops.contains(&Op::Split) {
            self.set_optional("limit", call.limit);
        }
        if ops.iter().any(|op| op.replaces()) {
            self.set_optional("callback", call.callback.then_some(true));
        }
        self.set_optional("wholeResult", call.whole.then_some(true));
        self.set_optional("regexFrom", call.origin);
        self.set_optional("hotRuns", call.runs);
        self.set_optional("inputRepeat", call.repeat.as_ref());
        self.set_optional("warmup", (!case.warmup.is_empty()).then_some(&case.warmup));
        if !case.history.is_empty() || !self.history().is_empty() {
            let earlier: Vec<Self> = case.history.iter().map(|case| Record::from(case.clone()).fields).collect();
            self.set_optional("history", Some(earlier).filter(|earlier| !earlier.is_empty()));
        }
    }

    /// The records in `history`. If it holds anything else, it is the user's own field.
    fn history(&self) -> Vec<Self> {
        let records: Option<Vec<Self>> = self.get("history").ok().flatten();
        records.filter(|records| records.iter().all(|it| it.has("pattern") && it.has("input"))).unwrap_or_default()
    }

    fn set_outcome(&mut self, name: &str, outcome: &Outcome) {
        if self.has("inputRepeat") { self.set(name, &outcome.compact()) } else { self.set(name, outcome) }
    }

    /// Writes `expect`, and `groups` if there are names.
    pub fn set_expected(&mut self, expected: &Answer) {
        self.set_outcome("expect", &expected.outcome);
        self.set_optional("groups", expected.groups.as_ref().filter(|groups| !groups.is_empty()));
    }

    /// Writes `got`, and the named groups and `lastIndex` where they are not as expected.
    pub fn set_got(&mut self, got: &Answer, expected: &Answer) {
        self.set_outcome("got", &got.outcome);
        let expected_groups = expected.groups.as_ref();
        self.set_optional(
            "gotGroups",
            got.groups.as_ref().filter(|&groups| expected_groups.is_some_and(|right| right != groups)),
        );
        let last_index = expected.last_index.zip(got.last_index).filter(|(right, got)| right != got);
        self.set_optional("expectLastIndex", last_index.map(|(right, _)| right));
        self.set_optional("gotLastIndex", last_index.map(|(_, got)| got));
    }

    /// Reads back what [`Fields::set_got`] wrote: the engine's answer.
    pub fn got(&self) -> Result<Answer, FieldError> {
        Ok(Answer {
            outcome: self.require("got")?,
            groups: self.get("gotGroups")?,
            last_index: self.get("gotLastIndex")?,
        })
    }
}
