//! Tells a difference in Unicode versions from a fault.
//!
//! Only an engine whose version is not ours is excused, and only where the case leans on data that
//! the engine itself shows to be different, or that is known to have changed.

use std::ops::RangeInclusive;

use regexam_engines::{Capabilities, EngineError, Patience, Runner, UnicodeVersion};
use regexam_gen::{Feature, Subject};
use regexam_record::{Answer, Call, Outcome, Query};
use regexam_syntax::text::code_points;
use regexam_syntax::unicode::{CaseFolding, Property};
use regexam_syntax::{ErrorKind, Text};
use rustc_hash::FxHashMap;

/// Characters that got their case partner since Unicode 7, with the version, in tenths. Where
/// several versions share a block, the latest stands for all.
const RECENT_CASES: &[(u8, RangeInclusive<u32>)] = &[
    (80, 0x13F8..=0x13FD),
    (80, 0xAB70..=0xABBF),
    (80, 0x10C80..=0x10CF2),
    (90, 0x1C80..=0x1C88),
    (90, 0xA7AE..=0xA7B7),
    (90, 0x104B0..=0x104FB),
    (90, 0x1E900..=0x1E943),
    (110, 0x1C90..=0x1CBF),
    (110, 0x16E40..=0x16E7F),
    (120, 0xA7B8..=0xA7BF),
    (140, 0xA7C0..=0xA7CA),
    (140, 0xA7D0..=0xA7D1),
    (140, 0xA7D6..=0xA7D9),
    (130, 0xA7F5..=0xA7F6),
    (140, 0x2C2F..=0x2C2F),
    (140, 0x10570..=0x105BC),
    (151, 0x1FD3..=0x1FD3),
    (151, 0x1FE3..=0x1FE3),
    (151, 0xFB05..=0xFB06),
    (160, 0x1C89..=0x1C8A),
    (160, 0xA7CB..=0xA7CD),
    (160, 0xA7DA..=0xA7DC),
    (160, 0x10D50..=0x10D85),
    (170, 0xA7CE..=0xA7CF),
    (170, 0xA7D2..=0xA7D5),
    (170, 0x16EA0..=0x16ED3),
];

/// The most answers that are remembered.
const REMEMBERED: usize = 50_000;

/// What the engine has said of single characters: whether it has them in a property, if it knows it.
#[derive(Default)]
pub(crate) struct SkewCheck(FxHashMap<(&'static str, u32), Option<bool>>);

fn property(name: &str) -> &'static Property {
    Property::named(name).expect("the standard has it")
}

impl SkewCheck {
    pub fn explains(
        &mut self,
        engine: &mut dyn Runner,
        has: Capabilities,
        subject: &Subject,
        call: &Call,
        got: &Answer,
    ) -> Result<bool, EngineError> {
        let mut chars: Vec<u32> = code_points(&call.input).filter(|&c| c >= 0x80).collect();
        chars.sort_unstable();
        chars.dedup();
        let newer = has.properties == Some(UnicodeVersion::NEWER);
        let folds_differently =
            |&c: &u32| has_recent_case(c, has.case_folding) || (newer && property("Cn").chars().contains(c));
        if subject.features.has(Feature::FlagI)
            && got.outcome != Outcome::SyntaxError
            && chars.iter().any(folds_differently)
        {
            return Ok(true);
        }
        if has.properties.is_none_or(|version| version == UnicodeVersion::OURS) {
            return Ok(false);
        }
        let parsed = match &subject.parsed {
            Ok(parsed) => parsed,
            // A newer engine may know a script, or a letter for a name, that we do not.
            Err(error) => {
                let text = Text::from(subject.pattern.get(error.span.range()).unwrap_or_default());
                let new_script = error.kind == ErrorKind::UnknownProperty && is_plausible_script(&text.to_string());
                let new_letter = error.kind == ErrorKind::InvalidGroupName
                    && code_points(&text).any(|c| property("Cn").chars().contains(c));
                return Ok(newer && (new_script || new_letter));
            }
        };
        let properties = parsed.ast.root.properties();
        if got.outcome == Outcome::SyntaxError {
            let scripts = properties.iter().filter_map(|named| own_script(named)?.chars().chars().next());
            let letters =
                parsed.ast.names.iter().flat_map(|named| named.name.chars().map(u32::from)).filter(|&c| c >= 0x80);
            return self
                .any(engine, scripts.map(|c| (property("Assigned"), c)).chain(letters.map(|c| (property("IDC"), c))));
        }
        let has_new_emoji = |named: &&Property| {
            named.has_strings() && !["Emoji_Keycap_Sequence", "RGI_Emoji_Tag_Sequence"].contains(&named.name())
        };
        if properties.iter().any(has_new_emoji) && chars.last().is_some_and(|&c| c > 0xFFFF) {
            return Ok(true);
        }
        if subject.features.has(Feature::FlagI) {
            chars
                .extend(chars.clone().into_iter().flat_map(|c| CaseFolding::Simple.partners(c)).filter(|&c| c >= 0x80));
        }
        // A character does not leave its own script, so there only its being new is an excuse.
        let could_change = |named: &'static Property, c: u32| match own_script(named) {
            Some(script)
                if script.chars().contains(c)
                    && property("L").chars().contains(c)
                    && !script.name().ends_with("Common") =>
            {
                property("Assigned")
            }
            _ => named,
        };
        let of_characters = properties.iter().filter(|named| !named.has_strings());
        self.any(engine, of_characters.flat_map(|&named| chars.iter().map(move |&c| (could_change(named, c), c))))
    }

    /// Whether the engine differs from us on whether any of these characters has its property.
    fn any(
        &mut self,
        engine: &mut dyn Runner,
        questions: impl Iterator<Item = (&'static Property, u32)>,
    ) -> Result<bool, EngineError> {
        for (named, c) in questions {
            if self.0.len() > REMEMBERED {
                self.0.clear();
            }
            let key = (named.canonical_name(), c);
            if let std::collections::hash_map::Entry::Vacant(entry) = self.0.entry(key) {
                let pattern = format!("^\\p{{{}}}$", key.0);
                let query = Query::new(pattern.as_str().into(), "u".into(), vec![Call::exec(Text::from_iter([c]))]);
                entry.insert(match engine.run(&[query], Patience::Full)?[0][0].outcome() {
                    Outcome::Match(_) => Some(true),
                    Outcome::NoMatch => Some(false),
                    _ => None,
                });
            }
            if self.0[&key].is_some_and(|has| has != named.chars().contains(c)) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// For `Script=X` and `Script_Extensions=X`, the former.
fn own_script(named: &Property) -> Option<&'static Property> {
    Property::named(&format!("Script={}", named.canonical_name().split_once('=')?.1))
}

fn is_plausible_script(escape: &str) -> bool {
    escape.split_once('{').and_then(|(_, body)| body.split_once('=')).is_some_and(|(name, value)| {
        ["sc", "scx", "Script", "Script_Extensions"].contains(&name)
            && value.starts_with(char::is_uppercase)
            && !value.contains('=')
    })
}

fn has_recent_case(c: u32, version: Option<UnicodeVersion>) -> bool {
    let is_recent =
        |c: u32| RECENT_CASES.iter().any(|(since, range)| Some(UnicodeVersion(*since)) > version && range.contains(&c));
    is_recent(c) || CaseFolding::Simple.partners(c).any(is_recent)
}
