//! A JSON object whose values stay unparsed, so that unknown fields are written back untouched.

use std::fmt;

use serde::de::value::MapDeserializer;
use serde::de::{DeserializeOwned, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

/// The fields of a record, in order. It displays as one line of JSON.
#[derive(Clone, Debug, Default)]
pub struct Fields(Vec<(String, Box<RawValue>)>);

/// A field that is absent or has the wrong shape.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct FieldError(pub(crate) String);

impl FieldError {
    pub(crate) fn of(name: &str, why: impl fmt::Display) -> Self {
        Self(format!("field `{name}`: {why}"))
    }
}

impl Fields {
    /// The names of the fields.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// Whether it has this field.
    pub fn has(&self, name: &str) -> bool {
        self.names().any(|key| key == name)
    }

    /// The fields that `T` has, all of which must be optional. The error names the first that is malformed.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, FieldError> {
        if let Ok(typed) = T::deserialize(MapDeserializer::new(self.0.iter().map(|(name, raw)| (&**name, &**raw)))) {
            return Ok(typed);
        }
        for field in &self.0 {
            Self::read_alone::<T>(field).map_err(|error| FieldError::of(&field.0, without_position(&error)))?;
        }
        // Only the spelling of a number, such as `1.0`, stood in the way.
        crate::from_json(&self.to_string()).map_err(|error| FieldError(without_position(&error)))
    }

    /// As [`Fields::read`], with any malformed field taken for absent.
    pub fn read_well_formed<T: DeserializeOwned + Default>(&self) -> T {
        self.read().unwrap_or_else(|_| {
            let well_formed = self.0.iter().filter(|field| Self::read_alone::<T>(field).is_ok());
            Self(well_formed.cloned().collect()).read().unwrap_or_default()
        })
    }

    fn read_alone<T: DeserializeOwned>(field: &(String, Box<RawValue>)) -> serde_json::Result<T> {
        crate::from_json(&Self(vec![field.clone()]).to_string())
    }

    /// Sets each field of the struct `typed`, and removes those that are `None` in it.
    pub fn write(&mut self, typed: &impl Serialize) {
        let json = serde_json::to_string(typed).expect("record values have string keys");
        for (name, raw) in serde_json::from_str::<Self>(&json).expect("a struct is an object").0 {
            self.set_optional(&name, Some(raw).filter(|raw| raw.get() != "null"));
        }
    }

    /// As [`Fields::write`], but removes nothing.
    pub fn add(&mut self, typed: &impl Serialize) {
        let mut added = Self::default();
        added.write(typed);
        for (name, raw) in added.0 {
            self.set(&name, &raw);
        }
    }

    /// The value of an optional field.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, FieldError> {
        let Some(json) = self.json(name) else { return Ok(None) };
        crate::from_json(json).map_err(|error| FieldError::of(name, without_position(&error))).map(Some)
    }

    /// The value of a field, unparsed.
    pub(crate) fn json(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| key == name).map(|(_, raw)| raw.get())
    }

    /// The value of a required field.
    pub fn require<T: DeserializeOwned>(&self, name: &str) -> Result<T, FieldError> {
        self.get(name)?.ok_or_else(|| {
            FieldError(match self.misspelling_of(name) {
                Some(found) => format!("field `{name}` is missing: is `{}` a misspelling of it?", found.escape_debug()),
                None => format!("field `{name}` is missing"),
            })
        })
    }

    /// If `name` is absent, a field that looks meant to be it.
    pub fn misspelling_of(&self, name: &str) -> Option<&str> {
        if self.has(name) {
            return None;
        }
        let (name, tolerance) = (name.to_lowercase(), if name.len() > 4 { 2 } else { 0 });
        self.names().find(|key| {
            key.len().abs_diff(name.len()) <= 2 && strsim::osa_distance(&key.to_lowercase(), &name) <= tolerance
        })
    }

    /// Sets a field, in its old place if it had one.
    pub fn set(&mut self, name: &str, value: &(impl Serialize + ?Sized)) {
        let raw = serde_json::value::to_raw_value(value).expect("record values have string keys");
        match self.0.iter_mut().find(|(key, _)| key == name) {
            Some((_, old)) => *old = raw,
            None => self.0.push((name.into(), raw)),
        }
    }

    /// Sets a field as it is in `other`, if it is there.
    pub fn copy(&mut self, name: &str, other: &Self) {
        if let Some((_, raw)) = other.0.iter().find(|(key, _)| key == name) {
            self.set(name, raw);
        }
    }

    /// Sets a field, or removes it for `None`.
    pub fn set_optional(&mut self, name: &str, value: Option<impl Serialize>) {
        match value {
            Some(value) => self.set(name, &value),
            None => self.0.retain(|(key, _)| key != name),
        }
    }
}

/// The message of a JSON error, whose own line and column would mislead.
pub(crate) fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause).into()
}

impl fmt::Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Values read from a pretty-printed file span lines. No JSON string holds a raw line break.
        serde_json::to_string(self)
            .map_err(|_| fmt::Error)?
            .split(['\n', '\r'])
            .try_for_each(|line| f.write_str(line.trim()))
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(FieldsVisitor)
    }
}

struct FieldsVisitor;

impl<'de> Visitor<'de> for FieldsVisitor {
    type Value = Fields;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a record")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Fields, A::Error> {
        let mut fields: Vec<(String, Box<RawValue>)> = Vec::new();
        while let Some(entry) = map.next_entry()? {
            fields.push(entry);
        }
        let mut names: Vec<&str> = fields.iter().map(|(name, _)| name.as_str()).collect();
        names.sort_unstable();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(serde::de::Error::custom(format!("field `{}` is given twice", pair[0].escape_debug())));
        }
        Ok(Fields(fields))
    }
}
