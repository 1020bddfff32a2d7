//! Tags, and sets of them. The table of tags is in the parent module.

use enumset::EnumSet;

use super::Tag;

macro_rules! tags {
    ($($(#[$doc:meta])* $family:ident: $($tag:ident $(= $source:literal)? $($phrase:literal)?),+;)+) => {
        /// One fact about a part of a pattern, or about a call.
        #[derive(Debug, enumset::EnumSetType, serde::Serialize, serde::Deserialize)]
        #[enumset(serialize_repr = "list")]
        #[serde(rename_all = "kebab-case")]
        #[expect(missing_docs, reason = "the phrases are the documentation")]
        pub enum Tag { $($($tag,)+)+ }

        impl Tag {
            const ALL: &[Self] = &[$($(Self::$tag,)+)+];

            $($(#[$doc])* pub const $family: Tags = enumset::enum_set!($(Tag::$tag)|+);)+

            /// Its name in the text that a finding's id is the hash of.
            pub const fn name(self) -> &'static str {
                [$($(stringify!($tag),)+)+][self as usize]
            }

            /// Its name in a sentence.
            pub const fn phrase(self) -> &'static str {
                match self { $($(Self::$tag => [$($phrase,)? $(concat!("`", $source, "`"))?][0],)+)+ }
            }

            /// How it is written. Empty if that is not one fixed text.
            #[inline]
            pub const fn source(self) -> &'static str {
                const SOURCES: &[&str] = &[$($(concat!($($source)?),)+)+];
                SOURCES[self as usize]
            }
        }
    };
}
pub(super) use tags;

/// A set of tags.
pub type Tags = EnumSet<Tag>;

#[cfg(test)]
mod tests {
    use super::*;

    /// Known faults store these names, and ids are hashed from them in this order.
    #[test]
    fn the_released_tags_keep_their_names_and_their_order() {
        let mut names = Tags::all().iter().map(Tag::name);
        for released in include_str!("../../tests/released-tags.txt").split_whitespace() {
            assert!(names.any(|name| name == released), "{released} is gone, or out of order");
        }
    }
}
