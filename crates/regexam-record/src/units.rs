//! Text as a list of its UTF-16 units. Many JSON libraries refuse a string with a lone surrogate, or change it.

use regexam_syntax::Text;

use crate::{Case, FieldError, Fields, Outcome, Value, has_a_lone_surrogate};

/// The field that stands in for the text field `name`.
pub(crate) fn units_field(name: &str) -> String {
    format!("{name}Units")
}

impl Fields {
    /// The text in the field `name`, or else in the field of its units.
    pub(crate) fn require_text(&self, name: &str) -> Result<Text, FieldError> {
        if !self.has(name)
            && let Some(units) = self.get::<Vec<u16>>(&units_field(name))?
        {
            return Ok(units.into());
        }
        self.require(name)
    }

    /// Writes as units each text of `case` and of the `expected` outcome that has a lone surrogate.
    pub fn write_lone_surrogates_as_units(&mut self, case: &Case, expected: &Outcome) {
        let Case { pattern, flags, call, .. } = case;
        let texts =
            [("pattern", pattern), ("flags", flags), ("input", &call.input), ("replacement", &call.replacement)];
        for (name, text) in texts.into_iter().filter(|(_, text)| has_a_lone_surrogate(text)) {
            self.set_optional(name, None::<()>);
            self.set(&units_field(name), &text[..]);
        }
        if let Outcome::Value(value) = expected
            && value.has_a_lone_surrogate()
        {
            self.set("expect", &serde_json::json!({ "value": value.with_units() }));
        }
    }
}

impl Outcome {
    /// Whether any text in it has a lone surrogate.
    #[doc(hidden)]
    pub fn has_a_lone_surrogate(&self) -> bool {
        matches!(self, Self::Value(value) if value.has_a_lone_surrogate())
    }
}

impl Value {
    fn has_a_lone_surrogate(&self) -> bool {
        match self {
            Self::Text(text) => has_a_lone_surrogate(text),
            Self::List(items) => items.iter().any(Self::has_a_lone_surrogate),
            _ => false,
        }
    }

    fn with_units(&self) -> serde_json::Value {
        match self {
            Self::Null => serde_json::Value::Null,
            Self::Bool(truth) => (*truth).into(),
            Self::Number(number) => (*number).into(),
            Self::Text(text) => text.to_utf8().map_or_else(|| serde_json::json!({ "units": text[..] }), Into::into),
            Self::List(items) => items.iter().map(Self::with_units).collect(),
        }
    }
}
