//! Reads the tags and the features off a call and a case.

use regexam_syntax::{Feature, Features, LARGE, Subject, Tag};

use crate::{Call, Case, Op};

impl Case {
    /// Its pattern and flags, parsed.
    pub fn subject(&self) -> Subject {
        Subject::new(self.pattern.clone(), self.flags.clone())
    }

    /// All its features. `subject` is its own, which the caller has already parsed.
    pub fn features(&self, subject: &Subject) -> Features {
        let mut features = subject.features | self.call.features();
        features.add_if(!self.warmup.is_empty(), Feature::LaterRun);
        features
    }
}

impl Call {
    /// The features of the call: its method, its options, its input and its `lastIndex`.
    #[doc(hidden)]
    pub fn features(&self) -> Features {
        let mut features = Features::NONE;
        if self.repeat.is_some() || self.input.iter().any(|unit| !(0x20..0x7F).contains(unit)) {
            self.characters().for_each(|c| features.add_character(c));
        }
        features.add_if(self.input.len() > LARGE, Feature::LongInput);
        self.each_tag(|tag| features |= tag.features());
        features
    }

    /// Visits the tags of all but its input: its method, its options, its `lastIndex` and its substitutions.
    #[doc(hidden)]
    #[inline]
    pub fn each_tag(&self, mut visit: impl FnMut(Tag)) {
        visit(self.op.tag());
        self.options().for_each(|option| visit(option.tag));
        if self.last_index != 0 {
            visit(Tag::LastIndex);
        }
        for pair in self.replacement.windows(2).filter(|pair| pair[0] == u16::from(b'$')) {
            visit(match u8::try_from(pair[1]) {
                Ok(b'0'..=b'9') => Tag::NumberedSubstitution,
                Ok(b'<') => Tag::NamedSubstitution,
                _ => Tag::SymbolSubstitution,
            });
        }
    }
}

impl Op {
    /// Its tag. `replaceAll` counts as `replace` with an option.
    #[doc(hidden)]
    pub const fn tag(self) -> Tag {
        match self {
            Self::Exec => Tag::Exec,
            Self::Test => Tag::Test,
            Self::Search => Tag::Search,
            Self::Match => Tag::Match,
            Self::MatchAll => Tag::MatchAll,
            Self::Split => Tag::Split,
            Self::Replace | Self::ReplaceAll => Tag::Replace,
            Self::Escape => Tag::Escape,
        }
    }
}
