//! Reads the features off a call and a case.

use regexam_syntax::{Feature, Features, LARGE, Subject};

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
        for option in self.options() {
            features.add(option.feature);
        }
        features.add_if(self.input.len() > LARGE, Feature::LongInput);
        features.add_if(self.last_index != 0, Feature::LastIndex);
        if let Some(method) = self.op.feature() {
            features.add(method);
        }
        for pair in self.replacement.windows(2).filter(|pair| pair[0] == u16::from(b'$')) {
            features.add(match u8::try_from(pair[1]) {
                Ok(b'0'..=b'9') => Feature::NumberedSubstitution,
                Ok(b'<') => Feature::NamedSubstitution,
                _ => Feature::SymbolSubstitution,
            });
        }
        features
    }
}

impl Op {
    /// The feature of calling it. `exec` has none.
    #[doc(hidden)]
    pub const fn feature(self) -> Option<Feature> {
        Some(match self {
            Self::Test => Feature::Test,
            Self::Search => Feature::Search,
            Self::Match => Feature::Match,
            Self::MatchAll => Feature::MatchAll,
            Self::Split => Feature::Split,
            Self::Replace => Feature::Replace,
            Self::ReplaceAll => Feature::ReplaceAll,
            Self::Escape => Feature::RegExpEscape,
            _ => return None,
        })
    }
}
