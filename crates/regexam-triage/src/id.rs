//! The ids of findings. Users store them, so the text that is hashed must never change.

use regexam_syntax::{Tag, Tags};

use crate::ReducedCase;
use crate::failure::Failure;
use crate::reduced_case::ModeMixUp;
use crate::template::Template;

/// A hash for ids. It is FNV-1a because std's hasher may change between Rust versions.
pub fn digest(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

impl ReducedCase {
    /// A hash of its template, or of its mode mix-up if it has one.
    pub fn fingerprint(&self) -> u32 {
        let text = self.mixes_up.map_or_else(|| template_text(&self.template), mix_up_text);
        digest(&if self.case.is_aged() { text + " aged" } else { text })
    }
}

fn mix_up_text(ModeMixUp { given, taken_for }: ModeMixUp) -> String {
    format!("ModeMixUp {{ given: {}, taken_for: {} }}", given.name(), taken_for.name())
}

fn template_text(Template { failure, slots, needs, errors, size }: &Template) -> String {
    let failure = match failure {
        Failure::Accepts => "Accepts",
        Failure::Rejects => "Rejects",
        Failure::Misanswers => "Misanswers",
        Failure::Hangs => "Hangs",
        Failure::Crashes => "Crashes",
        Failure::Throws => "Throws",
        Failure::Declines => "Declines",
    };
    let set_text = |tags: Tags| format!("EnumSet({})", Vec::from_iter(tags.iter().map(Tag::name)).join(" | "));
    let mut sets: Vec<String> = slots.iter().map(|slot| slot.tags()).chain(needs.clone()).map(set_text).collect();
    sets.extend(slots.iter().filter_map(|slot| Some(format!("Only({})", slot.only?))));
    sets.extend(size.map(|size| format!("{}From({})", set_text(size.of), size.from)));
    sets.sort();
    let errors: Vec<String> = errors.iter().map(|name| format!("\"{name}\"")).collect();
    format!("{failure} {} [{}]", sets.concat(), errors.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hashed_text_is_what_was_released() {
        let template = r#"{"failure": "accepts", "slots": [{"anyOf": [["negated-class"], ["class"]]}],
            "needs": [["flag-v"]], "errors": ["LoneBracket", "UnclosedClass"]}"#;
        assert_eq!(
            template_text(&serde_json::from_str(template).unwrap()),
            r#"Accepts EnumSet(Class | NegatedClass)EnumSet(FlagV) ["LoneBracket", "UnclosedClass"]"#
        );
        let mix_up = ModeMixUp { given: Tag::FlagV, taken_for: Tag::Legacy };
        assert_eq!(mix_up_text(mix_up), "ModeMixUp { given: FlagV, taken_for: Legacy }");
        assert_eq!(digest("a"), 0xE40C_292C);
    }
}
