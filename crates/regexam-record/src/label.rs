//! Words in a stored record, such as an id or a version.

use std::fmt;
use std::ops::Deref;

use regexam_syntax::Text;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::value::RawValue;

/// A string from a file, with anything invisible escaped so that it cannot drive a terminal. A number will do too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Label(String);

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<Label> for String {
    fn from(label: Label) -> Self {
        label.0
    }
}

impl Deref for Label {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<'de> Deserialize<'de> for Label {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        if raw.get().starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            return Ok(raw.get().into());
        }
        let text: Text = serde_json::from_str(raw.get()).map_err(|_| de::Error::custom("not a string"))?;
        Ok(Self(text.to_string()))
    }
}
