//! Features, and sets of them. The table of features is in the parent module.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};
use std::str::FromStr;

use super::{Feature, Tag, Tags};

macro_rules! features {
    ($($area:ident $area_name:literal: $(
        $feature:ident $name:literal $($phrase:literal)? $([$($tag:ident)+])? $(< $($parent:ident)+)?,
    )+;)+) => {
        /// Something that a case uses. Features gate the grammar, say what an engine lacks, and measure coverage.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $($(#[doc = concat!("`", $name, "`")] $feature,)+)+
        }

        /// A family of features.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Area {
            $(#[doc = $area_name] $area,)+
        }

        impl Area {
            /// Every area.
            pub const ALL: &[Self] = &[$(Self::$area),+];

            /// Its name.
            pub const fn name(self) -> &'static str {
                [$($area_name),+][self as usize]
            }
        }

        impl Feature {
            /// Every feature.
            pub const ALL: &[Self] = &[$($(Self::$feature,)+)+];

            /// Its name on the command line and in files.
            pub const fn name(self) -> &'static str {
                [$($($name,)+)+][self as usize]
            }

            /// Its name in a sentence.
            pub const fn phrase(self) -> &'static str {
                match self { $($(Self::$feature => [$($phrase,)? $($(Tag::$tag.phrase(),)+)?][0],)+)+ }
            }

            const fn tags(self) -> &'static [Tag] {
                match self { $($(Self::$feature => &[$($(Tag::$tag),+)?],)+)+ }
            }

            /// Its family.
            pub const fn area(self) -> Area {
                match self { $($(Self::$feature => Area::$area,)+)+ }
            }

            const fn parents(self) -> &'static [Self] {
                match self { $($(Self::$feature => &[$($(Self::$parent),+)?],)+)+ }
            }
        }
    };
}
pub(super) use features;

impl Feature {
    /// This feature, and those that it is a special case of.
    #[inline]
    pub fn implied(self) -> Features {
        const IMPLIED: [Features; Feature::ALL.len()] = {
            let mut table = [Features::NONE; Feature::ALL.len()];
            let mut index = 0;
            while index < table.len() {
                table[index] = Features::implied_by(&[Feature::ALL[index]]);
                index += 1;
            }
            table
        };
        IMPLIED[self as usize]
    }
}

impl Tag {
    /// The features that it counts as.
    #[inline]
    pub fn features(self) -> Features {
        const OF_TAGS: [Features; Tag::ALL.len()] = {
            let (mut table, mut features) = ([Features::NONE; Tag::ALL.len()], Feature::ALL);
            while let [feature, other_features @ ..] = features {
                let mut tags = feature.tags();
                while let [tag, other_tags @ ..] = tags {
                    table[*tag as usize].0 |= Features::implied_by(&[*feature]).0;
                    tags = other_tags;
                }
                features = other_features;
            }
            table
        };
        OF_TAGS[self as usize]
    }
}

/// A name that is not among the choices.
#[derive(Debug, thiserror::Error)]
#[error("choose from: {0}")]
pub struct UnknownName(pub String);

impl FromStr for Feature {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let known = Self::ALL.iter().copied().find(|feature| feature.name() == name);
        known.ok_or_else(|| UnknownName(Self::ALL.iter().copied().collect::<Features>().to_string()))
    }
}

/// A set of features.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Features(u128);

impl Features {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// Exactly these.
    pub const fn of(mut features: &[Feature]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = features {
            (bits, features) = (bits | 1 << *first as u8, rest);
        }
        Self(bits)
    }

    /// These, and all that they imply.
    pub const fn implied_by(mut features: &[Feature]) -> Self {
        let mut bits = Self::of(features).0;
        while let [first, rest @ ..] = features {
            (bits, features) = (bits | Self::implied_by(first.parents()).0, rest);
        }
        Self(bits)
    }

    /// Adds `feature` and all that it implies.
    #[inline]
    pub fn add(&mut self, feature: Feature) {
        *self |= feature.implied();
    }

    /// Adds `feature` if `condition` holds.
    #[inline]
    pub fn add_if(&mut self, condition: bool, feature: Feature) {
        if condition {
            self.add(feature);
        }
    }

    /// Whether `feature` is in it.
    #[inline]
    pub const fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u8 & 1 != 0
    }

    /// Whether all of `other` are in it.
    pub const fn has_all(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether any of `other` is in it.
    pub const fn has_any(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it has no feature.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// How many features it has.
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Its features, in the order of [`Feature::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Feature> + Clone {
        let remaining = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        remaining.take_while(|&bits| bits != 0).map(|bits| Feature::ALL[bits.trailing_zeros() as usize])
    }

    /// Those that no other of them implies.
    #[must_use]
    pub fn most_specific(self) -> Self {
        self.iter().fold(self, |kept, feature| kept - (feature.implied() - Self::of(&[feature])))
    }
}

impl From<Tags> for Features {
    fn from(tags: Tags) -> Self {
        tags.iter().fold(Self::NONE, |features, tag| features | tag.features())
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        features.into_iter().fold(Self::NONE, |set, feature| set | Self::of(&[feature]))
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Features {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Features {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The names, with commas between.
impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.iter().map(Feature::name).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{self}}}")
    }
}
