//! The properties of strings, from UTS #51.

use icu_properties::EmojiSetData;
use icu_properties::props::BasicEmoji;

use super::VERSION;

/// A property of strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EmojiSet {
    Basic,
    Keycap,
    Modifier,
    Flag,
    Tag,
    Zwj,
    All,
}

impl EmojiSet {
    pub const NAMED: [(&str, Self); 7] = [
        ("Basic_Emoji", Self::Basic),
        ("Emoji_Keycap_Sequence", Self::Keycap),
        ("RGI_Emoji_Modifier_Sequence", Self::Modifier),
        ("RGI_Emoji_Flag_Sequence", Self::Flag),
        ("RGI_Emoji_Tag_Sequence", Self::Tag),
        ("RGI_Emoji_ZWJ_Sequence", Self::Zwj),
        ("RGI_Emoji", Self::All),
    ];

    /// Its members, single code points among them.
    pub fn members(self) -> Vec<Vec<u32>> {
        let mut members = sequences();
        members.retain(|emoji| Self::of(emoji).is_some_and(|set| self == set || self == Self::All));
        if matches!(self, Self::Basic | Self::All) {
            let basic = EmojiSetData::new::<BasicEmoji>().static_to_owned();
            let basic = basic.to_code_point_inversion_list_string_list();
            members.extend(basic.code_points().iter_chars().map(|c| vec![c.into()]));
            members.extend(basic.strings().iter().map(code_points));
        }
        members
    }

    /// Which kind of sequence `emoji` is. A basic emoji is none: ICU4X lists those.
    fn of(emoji: &[u32]) -> Option<Self> {
        match emoji {
            _ if emoji.contains(&0x200D) => Some(Self::Zwj),
            [.., 0x20E3] => Some(Self::Keycap),
            [.., 0xE007F] => Some(Self::Tag),
            [0x1F1E6..=0x1F1FF, _] => Some(Self::Flag),
            [_, 0x1F3FB..=0x1F3FF] => Some(Self::Modifier),
            _ => None,
        }
    }
}

fn code_points(text: &str) -> Vec<u32> {
    text.chars().map(u32::from).collect()
}

/// The `emojis` crate may be ahead of our Unicode version, but it dates each emoji.
fn sequences() -> Vec<Vec<u32>> {
    emojis::iter()
        .flat_map(|emoji| emoji.skin_tones().map_or_else(|| vec![emoji], Iterator::collect))
        .filter(|emoji| emoji.emoji_version().major() <= VERSION.into())
        .map(|emoji| code_points(emoji.as_str()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sets_have_the_sizes_of_emoji_17() {
        assert_eq!(EmojiSet::NAMED.map(|(_, set)| set.members().len()), [1400, 12, 665, 259, 3, 1614, 3953]);
    }
}
