//! The engines that are linked in.

#[cfg(feature = "boa")]
mod boa;
mod ours;
#[cfg(feature = "quickjs")]
mod quickjs;
#[cfg(feature = "regress")]
mod regress;
#[cfg(feature = "regress-str")]
mod regress_str;

use std::sync::LazyLock;

use regexam_record::{CallOption, Extension};

#[cfg(feature = "boa")]
pub use boa::Boa;
pub use ours::{PikeVm, Reference};
#[cfg(feature = "quickjs")]
pub use quickjs::QuickJs;
#[cfg(feature = "regress")]
pub use regress::Regress;
#[cfg(feature = "regress-str")]
pub use regress_str::RegressStr;

/// The extensions of an engine that can be given any option of a call, and has no optimizing tiers.
static EVERY_OPTION: LazyLock<Vec<Extension>> =
    LazyLock::new(|| CallOption::all().filter_map(|option| option.extension).collect());

/// The refusal of a pattern that `regress` rejects with `message`. Reaching a size limit is no fault.
#[cfg(any(feature = "boa", feature = "regress-str"))]
fn rejection(message: &str) -> crate::Refusal {
    let at_limit = message.contains("limit exceeded") || message.contains("too deeply nested");
    if at_limit { crate::Refusal::Unsupported(message.into()) } else { crate::Refusal::Invalid(message.into()) }
}
