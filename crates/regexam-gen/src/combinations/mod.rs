//! Small patterns that every campaign sweeps, spread over its first cases in an order that depends on the seed.

mod probes;
mod product;
mod tables;

use std::ops::Range;
use std::sync::LazyLock;

use regexam_record::Call;
use regexam_syntax::Feature;

use crate::{Choices, Config, Profile, Sample};
use product::Product;

/// The number of cases after which a campaign has swept every pattern.
pub const SPREAD: u64 = 800_000;
/// Over this many first cases the sweep runs at half speed, which leaves more of a short run to the grammar.
const SLOW_START: u64 = 60_000;

/// How far the sweep has come after so many cases of a campaign, from 0 to 1.
pub fn progress(cases: u64) -> f64 {
    let effort = |cases: u64| (cases - cases.min(SLOW_START) / 2) as f64;
    effort(cases.min(SPREAD)) / effort(SPREAD)
}

static PRODUCTS: LazyLock<Vec<Product>> = LazyLock::new(tables::all);

/// How many patterns there are.
pub fn count() -> usize {
    PRODUCTS.iter().map(Product::len).sum()
}

/// The patterns that fall to these `cases` of a campaign, less those that `config` rules out. Ranges that do not
/// overlap share none. Their calls number about a third of the range.
pub fn due(config: &Config, seed: u64, cases: Range<u64>) -> impl Iterator<Item = Sample> {
    let rank = |case: u64| (progress(case) * count() as f64) as usize;
    shuffled(seed, rank(cases.start)..rank(cases.end)).into_iter().filter_map(move |index| at(config, seed, index))
}

/// The indices at these `ranks` of a Fisher-Yates shuffle. A campaign numbers its batches' random streams from zero, so
/// the sweep numbers its own down from `u64::MAX` to avoid them.
fn shuffled(seed: u64, ranks: Range<usize>) -> Vec<u32> {
    if ranks.is_empty() {
        return Vec::new();
    }
    let mut choices = Choices::from_seed(seed, u64::MAX);
    let mut order: Vec<u32> = (0..count() as u32).collect();
    for rank in 0..ranks.end {
        let other = rank + choices.below(order.len() - rank);
        order.swap(rank, other);
    }
    order[ranks].to_vec()
}

/// The pattern of this number, unless `config` rules it out.
pub fn at(config: &Config, seed: u64, index: u32) -> Option<Sample> {
    let (mut products, mut offset) = (PRODUCTS.iter(), index as usize);
    let product = loop {
        let product = products.next()?;
        match offset.checked_sub(product.len()) {
            Some(rest) => offset = rest,
            None => break product,
        }
    };
    if config.profile != Profile::All && config.profile != product.profile {
        return None;
    }
    let subject = product.subject(offset, !config.without.has(Feature::FlagD));
    if subject.features.has_any(config.without) {
        return None;
    }
    let mut calls = product.probes.calls(&subject, &mut Choices::from_seed(seed, u64::MAX - 1 - u64::from(index)));
    calls.retain(|call| !call.features().has_any(config.without));
    if calls.is_empty() {
        calls.push(Call::default());
    }
    Some(Sample { subject, calls })
}
