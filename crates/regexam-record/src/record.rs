//! The one shape of corpus cases, results and findings.

use crate::{Answer, Call, Case, FieldError, Fields, NamedSpans, Op, Outcome};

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
    const OPTIONAL: [&str; 5] = ["lastIndex", "op", "replacement", "expect", "groups"];

    /// Reads the known fields.
    pub fn from_fields(fields: Fields) -> Result<Self, FieldError> {
        let (pattern, flags) = (fields.require("pattern")?, fields.require("flags")?);
        let op = fields.get("op")?.flatten().unwrap_or_default();
        let call = Call {
            op,
            input: fields.require("input")?,
            last_index: fields.get("lastIndex")?.flatten().unwrap_or(0),
            replacement: if op == Op::Replace { fields.require("replacement")? } else { Default::default() },
            two_byte: fields.get("twoByte")?.unwrap_or(false),
        };
        let case = Case { pattern, flags, call, warmup: fields.get("warmup")?.unwrap_or_default() };
        Ok(Self { case, expect: fields.get("expect")?, groups: fields.get("groups")?.flatten(), fields })
    }

    /// Warnings about unknown fields that look meant to be known ones.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        Self::OPTIONAL.into_iter().filter_map(|name| {
            let found = self.fields.misspelling_of(name)?.escape_debug();
            Some(format!("field `{found}` is ignored: is it a misspelling of `{name}`?"))
        })
    }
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
        self.set_optional("op", (call.op != Op::Exec).then_some(call.op));
        self.set_optional("replacement", (call.op == Op::Replace).then_some(&call.replacement));
        self.set_optional("twoByte", call.two_byte.then_some(true));
        self.set_optional("warmup", (!case.warmup.is_empty()).then_some(&case.warmup));
    }

    /// Writes `expect`, and `groups` if there are names.
    pub fn set_expected(&mut self, expected: &Answer) {
        self.set("expect", &expected.outcome);
        self.set_optional("groups", expected.groups.as_ref().filter(|groups| !groups.is_empty()));
    }

    /// Writes `got`, and the named groups and `lastIndex` where they are not as expected.
    pub fn set_got(&mut self, got: &Answer, expected: &Answer) {
        self.set("got", &got.outcome);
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
