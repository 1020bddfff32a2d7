//! The engines that are linked in.

#[cfg(feature = "boa")]
mod boa;
mod ours;
#[cfg(feature = "quickjs")]
mod quickjs;
#[cfg(feature = "regress")]
mod regress;

use std::sync::LazyLock;

use regexam_record::{CallOption, Extension};

#[cfg(feature = "boa")]
pub use boa::Boa;
pub use ours::{PikeVm, Reference};
#[cfg(feature = "quickjs")]
pub use quickjs::QuickJs;
#[cfg(feature = "regress")]
pub use regress::Regress;

/// The extensions of an engine that can be given any option of a call, and has no optimizing tiers.
static EVERY_OPTION: LazyLock<Vec<Extension>> =
    LazyLock::new(|| CallOption::all().filter_map(|option| option.extension).collect());

/// The reply to a pattern that `regress` rejects with `message`. Reaching a size limit is `Unsupported`, not a fault.
#[cfg(any(feature = "boa", feature = "regress"))]
fn rejection(message: &str) -> crate::Reply {
    use regexam_record::Outcome;

    let at_limit = message.contains("limit exceeded") || message.contains("too deeply nested");
    crate::Reply::from(if at_limit { Outcome::Unsupported } else { Outcome::SyntaxError }).with_note(message)
}
