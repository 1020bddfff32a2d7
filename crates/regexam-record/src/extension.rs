//! What an engine may be asked only if it says that it can answer.

use enumset::{EnumSet, EnumSetType};

use crate::{Call, Op, Origin};

/// A kind of call beyond the seven plain methods. An engine is sent only those that it has declared.
#[derive(Debug, EnumSetType)]
#[non_exhaustive]
pub enum Extension {
    /// [`Op::ReplaceAll`]
    ReplaceAll,
    /// [`Op::Escape`]
    Escape,
    /// [`Call::limit`]
    Limit,
    /// [`Call::callback`]
    Callback,
    /// [`Call::whole`]
    Whole,
    /// [`Origin::Literal`]
    Literal,
    /// [`Origin::Source`]
    Source,
    /// [`Call::runs`]
    Runs,
    /// It optimizes hot code, so that thousands of runs are worth their time.
    Hot,
    /// [`Call::repeat`], and with it inputs of millions of units.
    Repeat,
}

/// A set of extensions.
pub type Extensions = EnumSet<Extension>;

impl Extension {
    /// Its name in the protocol.
    pub const fn name(self) -> &'static str {
        ["replaceAll", "escape", "limit", "callback", "whole", "literal", "source", "runs", "hot", "repeat"]
            [self as usize]
    }

    /// The extension of this name.
    pub fn named(name: &str) -> Option<Self> {
        Extensions::all().iter().find(|extension| extension.name() == name)
    }

    /// The extensions that an engine needs for `call` to be sent unchanged.
    pub fn needed_for(call: &Call) -> Extensions {
        let uses = [
            (call.op == Op::ReplaceAll, Self::ReplaceAll),
            (call.op == Op::Escape, Self::Escape),
            (call.limit.is_some(), Self::Limit),
            (call.callback, Self::Callback),
            (call.whole, Self::Whole),
            (call.origin == Some(Origin::Literal), Self::Literal),
            (call.origin == Some(Origin::Source), Self::Source),
            (call.runs.is_some(), Self::Runs),
            (call.repeat.is_some(), Self::Repeat),
        ];
        uses.into_iter().filter_map(|(is_used, extension)| is_used.then_some(extension)).collect()
    }
}
