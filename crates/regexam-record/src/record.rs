//! The one shape of corpus cases, results and findings.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::units::units_field;
use crate::{Answer, Call, CallOption, Case, FieldError, Fields, NamedSpans, Op, Outcome, filler};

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
    /// Optional fields that change what is checked, so that a misspelling deserves a warning. So do a call's options.
    const OPTIONAL: [&str; 8] = ["lastIndex", "op", "replacement", "expect", "groups", "warmup", "history", "agedBy"];

    /// Reads the known fields. A field that the record's method does not take, such as `limit` on `exec`, is left
    /// alone.
    pub fn from_fields(fields: Fields) -> Result<Self, FieldError> {
        let mut record = Self::without_history(fields)?;
        for earlier in record.fields.history() {
            let earlier = Self::without_history(earlier).map_err(|error| FieldError::of("history", error))?;
            record.case.history.push(earlier.case);
        }
        Ok(record)
    }

    fn without_history(fields: Fields) -> Result<Self, FieldError> {
        let op: Op = fields.get("op")?.flatten().unwrap_or_default();
        let of_regex =
            |name| if op == Op::Escape { Ok(fields.get(name)?.unwrap_or_default()) } else { fields.require_text(name) };
        let (pattern, flags) = (of_regex("pattern")?, of_regex("flags")?);
        let mut call = Call { op, input: fields.require_text("input")?, ..Call::default() };
        call.last_index = fields.get("lastIndex")?.flatten().unwrap_or(0);
        if op.replaces() {
            call.replacement = fields.require_text("replacement")?;
        }
        for (option, field) in CallOption::with_fields() {
            if let Some(json) = fields.json(field.name)
                && (option.applies_to)(op)
            {
                option.set_json(&mut call, json).map_err(|why| FieldError::of(field.name, why))?;
            }
        }
        let (warmup, aged_by) =
            (fields.get("warmup")?.unwrap_or_default(), fields.get("agedBy")?.flatten().unwrap_or(0));
        if aged_by > filler::MOST {
            return Err(FieldError::of("agedBy", format_args!("past the limit of {}", filler::MOST)));
        }
        let case = Case { pattern, flags, call, warmup, history: Vec::new(), aged_by };
        for call in &case.warmup {
            if let Some(why) = call.options().find_map(|option| (option.out_of_range)(call)) {
                return Err(FieldError::of("warmup", why));
            }
        }
        Ok(Self { case, expect: fields.get("expect")?, groups: fields.get("groups")?.flatten(), fields })
    }

    /// Its fields but for those of its case and of the answers to it.
    pub fn fields_beside_its_case(&self) -> Fields {
        const OF_ANSWERS: [&str; 6] = ["expect", "groups", "got", "gotGroups", "expectLastIndex", "gotLastIndex"];
        let mut others = self.fields.clone();
        for name in self.fields.names().filter(|name| self.is_field_of_case(name) || OF_ANSWERS.contains(name)) {
            others.set_optional(name, None::<()>);
        }
        others
    }

    /// Whether the field `name` belongs to the case. One that the case leaves alone, such as `limit` on `exec`, is the
    /// user's own.
    pub fn is_field_of_case(&self, name: &str) -> bool {
        match name {
            "pattern" | "flags" | "input" | "lastIndex" | "op" | "replacement" | "warmup" | "agedBy" => true,
            "history" => !self.case.history.is_empty(),
            _ => CallOption::with_fields()
                .any(|(option, field)| field.name == name && (option.applies_to)(self.case.call.op)),
        }
    }

    /// Warnings about unknown fields that look meant to be known ones, and about known ones that do nothing.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let mut warnings = Vec::new();
        let mut ignored = |name: &str, why: String| warnings.push(format!("field `{name}` is ignored: {why}"));
        for name in Self::OPTIONAL.into_iter().chain(CallOption::with_fields().map(|(_, field)| field.name)) {
            if let Some(found) = self.fields.misspelling_of(name) {
                ignored(&found.escape_debug().to_string(), format!("is it a misspelling of `{name}`?"));
            }
        }
        for (option, field) in CallOption::with_fields() {
            if self.fields.has(field.name) && !self.is_field_of_case(field.name) {
                ignored(field.name, format!("{} takes none", self.case.call.op.name()));
            }
            // The command line's word, such as `runs` for `hotRuns`, with a value that the option could have.
            if let Some(word) = &field.word
                && word.name != field.name
                && let Some(json) = self.fields.json(word.name)
                && option.set_json(&mut Call::default(), json).is_ok()
            {
                ignored(word.name, format!("is `{}` meant?", field.name));
            }
        }
        let history: Vec<Fields> = self.fields.get("history").ok().flatten().unwrap_or_default();
        if self.case.history.is_empty() && history.iter().any(|earlier| earlier.has("pattern")) {
            ignored("history", "each record in it needs `pattern` and `input`".into());
        }
        warnings.into_iter()
    }
}

impl From<Case> for Record {
    fn from(case: Case) -> Self {
        let mut fields = Fields::default();
        fields.set_case(&case);
        Self { case, expect: None, groups: None, fields }
    }
}

/// A case inside another record is a record too.
impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Record::from(self.clone()).fields.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Record::from_fields(Fields::deserialize(deserializer)?).map_err(de::Error::custom)?.case)
    }
}

impl Fields {
    /// Writes the fields of a case.
    pub fn set_case(&mut self, case: &Case) {
        let call = &case.call;
        for name in ["pattern", "flags", "input", "replacement"] {
            // Beside the text itself, a field of this name is the user's own.
            if !self.has(name) {
                self.set_optional(&units_field(name), None::<()>);
            }
        }
        self.set("pattern", &case.pattern);
        self.set("flags", &case.flags);
        self.set("input", &call.input);
        self.set("lastIndex", &call.last_index);
        let old_op = self.get("op").ok().flatten().unwrap_or_default();
        self.set_optional("op", (call.op != Op::Exec).then_some(call.op));
        self.set_optional("replacement", call.op.replaces().then_some(&call.replacement));
        for (option, field) in CallOption::with_fields() {
            // If neither method takes the option, a field of its name is the user's own.
            if (option.applies_to)(call.op) || (option.applies_to)(old_op) {
                self.set_optional(field.name, (field.get)(call));
            }
        }
        self.set_optional("warmup", (!case.warmup.is_empty()).then_some(&case.warmup));
        self.set_optional("agedBy", case.is_aged().then_some(case.aged_by));
        if !case.history.is_empty() || !self.history().is_empty() {
            self.set_optional("history", (!case.history.is_empty()).then_some(&case.history));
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
