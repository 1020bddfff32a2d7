//! The options of a call: all that it may have beyond a plain method on a constructed regex.
//!
//! `table.rs` describes each option once. Records, the protocol, the command line, features, the reducer, triage and
//! the reports loop over that table. So a new option needs only a field in [`Call`], a row there, a [`Tag`] with its feature, and
//! the code that draws it and that carries it out.

mod table;

use regexam_syntax::Tag;
use serde_json::value::RawValue;

use crate::{Call, Case, Op, Reason};
use table::OPTIONS;
pub use table::{Extension, Extensions};

/// The description of an option.
pub struct CallOption {
    /// Its place in the vocabulary, which gives its phrase in titles and its feature.
    pub tag: Tag,
    /// The tag that it is a special case of. A call gets both, so that a fault that needs only this one explains it.
    pub implies: Option<Tag>,
    /// What an engine must have declared to be sent it.
    pub extension: Option<Extension>,
    /// Whether a call has it.
    pub is_on: fn(&Call) -> bool,
    /// Takes it from a call that has it.
    pub remove: fn(&mut Call),
    /// Whether a method takes it.
    pub applies_to: fn(Op) -> bool,
    /// Where it is stored. `None` if it is one value of a field that is read elsewhere, as a method is of `op`.
    pub field: Option<OptionField>,
    /// Why the value that a call has is not allowed, if it is not.
    pub out_of_range: fn(&Call) -> Option<String>,
    /// What a comment says of it, if the call's line of JavaScript does not show it.
    pub remark: Option<fn(&Call) -> String>,
    /// What follows "Right" in a finding, if "without" and its phrase would not do.
    pub without: Option<&'static str>,
    /// What the standard says of it, in a case that has it.
    pub reason: fn(&Case) -> Option<Reason>,
}

/// A field of [`Call`], read and written as JSON.
pub struct OptionField {
    /// Its name in a record.
    pub name: &'static str,
    /// Its value. `None` for the default, which is left out.
    pub(crate) get: fn(&Call) -> Option<Box<RawValue>>,
    pub(crate) set: fn(&mut Call, &str) -> serde_json::Result<()>,
    /// `None` if it has a syntax of its own in the protocol, and none on the command line.
    pub word: Option<OptionWord>,
}

/// An option as `,name=value` in the protocol and `--name value` on the command line. The value is an integer or a
/// word, and a switch has none.
pub struct OptionWord {
    /// The word.
    pub name: &'static str,
    /// What `--help` calls the value. `None` for a switch.
    pub value_name: Option<&'static str>,
    /// Its line in `--help`.
    pub help: &'static str,
}

impl CallOption {
    /// Every option.
    #[inline]
    pub fn all() -> impl Iterator<Item = &'static Self> {
        OPTIONS.iter()
    }

    /// The option that has this tag.
    pub fn of(tag: Tag) -> Option<&'static Self> {
        Self::all().find(|option| option.tag == tag)
    }

    pub(crate) fn with_fields() -> impl Iterator<Item = (&'static Self, &'static OptionField)> {
        Self::all().filter_map(|option| Some((option, option.field.as_ref()?)))
    }

    /// The options that have a word, each with it.
    pub fn with_words() -> impl Iterator<Item = (&'static Self, &'static OptionWord)> {
        Self::with_fields().filter_map(|(option, field)| Some((option, field.word.as_ref()?)))
    }

    /// The value that follows its word for `call`, which is empty for a switch. `None` if the word is left out.
    pub fn value(&self, call: &Call) -> Option<String> {
        let json = (self.field.as_ref()?.get)(call)?;
        Some(if json.get() == "true" { String::new() } else { json.get().trim_matches('"').into() })
    }

    /// Sets it from the value that follows its word, which is empty for a switch.
    pub fn set_value(&self, call: &mut Call, value: &str) -> Result<(), String> {
        let json = match value.parse::<i128>() {
            Ok(integer) => integer.to_string(),
            Err(_) if value.is_empty() => "true".into(),
            Err(_) => serde_json::Value::from(value).to_string(),
        };
        self.set_json(call, &json)
    }

    pub(crate) fn set_json(&self, call: &mut Call, json: &str) -> Result<(), String> {
        if let Some(field) = &self.field {
            (field.set)(call, json).map_err(|error| crate::fields::without_position(&error))?;
        }
        (self.out_of_range)(call).map_or(Ok(()), Err)
    }
}

impl Call {
    /// The options that it has.
    #[doc(hidden)]
    #[inline]
    pub fn options(&self) -> impl Iterator<Item = &'static CallOption> {
        CallOption::all().filter(|option| (option.is_on)(self))
    }

    /// Removes each option that is `unwanted`.
    #[doc(hidden)]
    #[inline]
    pub fn remove_options(&mut self, unwanted: impl Fn(&CallOption) -> bool) {
        for option in CallOption::all() {
            if (option.is_on)(self) && unwanted(option) {
                (option.remove)(self);
            }
        }
    }
}

impl Extension {
    /// The extension of this name.
    pub fn named(name: &str) -> Option<Self> {
        Extensions::all().iter().find(|extension| extension.name() == name)
    }

    /// The extensions that an engine needs for `call` to be sent unchanged.
    pub fn needed_for(call: &Call) -> Extensions {
        // Every call that is sent passes here. In this form the compiler reduces the table to a few comparisons.
        let mut needed = Extensions::new();
        for option in CallOption::all() {
            if let Some(extension) = option.extension
                && (option.is_on)(call)
            {
                needed |= extension;
            }
        }
        needed
    }
}
