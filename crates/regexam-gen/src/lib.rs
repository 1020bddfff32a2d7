//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Patterns and inputs: random, from fuzzer bytes, mutated, or exhaustive.
//!
//! ```
//! use regexam_gen::{Choices, Config, Generator};
//!
//! let config = Config::default();
//! let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
//! let subject = generator.subject();
//! assert!(!generator.calls(&subject).is_empty());
//! ```

mod alphabet;
pub mod around;
mod calls;
mod choices;
pub mod combinations;
mod config;
pub mod dimensions;
pub mod exhaustive;
mod expand;
mod generator;
mod grammar;
mod inputs;
mod mutate;
mod neighbours;
mod partial;
mod sample;
mod spelling;
mod swarm;
pub mod sweep;
mod typos;

pub use choices::Choices;
pub use config::{Config, Profile};
pub use generator::Generator;
pub use grammar::GrammarCounts;
pub use inputs::Inputs;
pub use mutate::{Hints, Mutator};
pub use neighbours::{ByMethod, Kills, Survey};
pub use sample::Sample;

regexam_syntax::hide_comparisons_from_the_fuzzer!();
