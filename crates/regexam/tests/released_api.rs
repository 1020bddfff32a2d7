//! The Rust API of release 1732f2c: the `regexam` crate, and `PikeVm` with the types that it takes.
//!
//! Each public item is used here with its exact signature, so a change that would break a user's program stops this
//! file from compiling. Never edit a line to make it compile; only add the items of a later release. Tools such as
//! cargo-semver-checks do not follow re-exports from other crates, which is most of this API.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Deref, Index, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;

use regexam::{Answer, Call, Cli, Engine, Found, Op, Outcome, Query, Reply, Search, Span, Text, Value, embedded, fuzz};
use regexam_pikevm::{Cache, PikeVm, Searcher, Unsupported};
use regexam_record::Case;
use regexam_syntax::ast::{NamedGroups, Pattern};
use regexam_syntax::hir::{Node, NodeId, Regex};
use regexam_syntax::{Error, ErrorKind, Flag, Flags, Mode};
use serde::Serialize;
use serde::de::DeserializeOwned;

type Captures = Vec<Option<Span>>;
type NamedSpans = BTreeMap<String, Option<Span>>;

/// Requires the type to have the traits.
macro_rules! implements {
    ($($type:ty: [$($bounds:tt)+];)+) => {$(
        const _: fn() = || {
            fn require<T: $($bounds)+>() {}
            require::<$type>();
        };
    )+};
}

/// Requires each function or constant to have the type.
macro_rules! typed {
    ($($item:expr => $type:ty;)+) => {$(
        #[allow(clippy::type_complexity)]
        const _: $type = $item;
    )+};
}

/// Requires the struct to have these public fields.
macro_rules! fields {
    ($($type:ty { $($field:ident: $field_type:ty),+ })+) => {$(
        const _: fn(&mut $type) = |value| { $(let _: &mut $field_type = &mut value.$field;)+ };
    )+};
}

/// The traits that the compiler gives to plain data, and that a new field can take away.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + 'static> Plain for T {}

implements! {
    Cli: [Default + Send + Sync];
    Reply: [Plain + Eq + From<Answer> + From<Outcome>];
    Op: [Plain + Copy + Default + Ord + Hash + Serialize + DeserializeOwned];
    Call: [Plain + Default + Ord + Hash + Serialize + DeserializeOwned];
    Case: [Plain + Default + Eq + Hash + Display];
    Query: [Plain + Default + Eq];
    Outcome: [Plain + Eq + Display + Serialize + DeserializeOwned];
    Value: [Plain + Eq + Display + Serialize + From<Option<Text>>];
    Answer: [Plain + Eq + From<Outcome>];
    Search: [Plain + Copy];
    Found: [Plain + Eq + From<Captures>];
    Span: [Plain + Copy + Ord + Hash + Display + Serialize + DeserializeOwned];
    Span: [From<Range<usize>> + From<[usize; 2]> + Into<[usize; 2]>];
    Text: [Plain + Default + Ord + Hash + Display + Serialize + DeserializeOwned + Deref<Target = [u16]>];
    Text: [for<'t> From<&'t str> + for<'t> From<&'t [u16]> + From<Vec<u16>> + FromIterator<u32>];
    embedded::Reference: [Engine + Default + Send + Sync];
    embedded::PikeVm: [Engine + Default + Send + Sync];
    PikeVm: [Plain];
    Cache: [Plain + Default];
    Searcher<'static>: [Send + Sync];
    Unsupported: [Plain + Copy + Eq + std::error::Error];
    Regex: [Plain + Index<NodeId, Output = Node>];
    Error: [Plain + Copy + Eq + std::error::Error];
    ErrorKind: [Plain + Copy + Ord + Hash + std::error::Error];
    Flags: [Plain + Copy + Default + Eq + Hash + Display];
}
#[cfg(feature = "boa")]
implements! { embedded::Boa: [Engine + Default]; }
#[cfg(feature = "regress")]
implements! { embedded::Regress: [Engine + Default + Send + Sync]; }
#[cfg(feature = "quickjs")]
implements! { embedded::QuickJs: [Engine + Default]; }

fields! {
    Call { op: Op, input: Text, last_index: usize, replacement: Text, two_byte: bool }
    Case { pattern: Text, flags: Text, call: Call, warmup: Vec<Call> }
    Query { pattern: Text, flags: Text, calls: Vec<Call> }
    Answer { outcome: Outcome, groups: Option<NamedSpans>, last_index: Option<usize> }
    Search { start: usize, sticky: bool }
    Found { captures: Captures, groups: Option<NamedSpans> }
}

typed! {
    regexam::assert_conforms => fn(fn() -> Empty, u64);
    regexam::refuse => fn(&Query, Outcome) -> Vec<Reply>;
    regexam::search_with => fn(&Query, Box<dyn FnMut(&[u16], Search) -> Option<Found>>) -> Vec<Reply>;
    Cli::engine => fn(Cli, &str, fn() -> Empty) -> Cli;
    Cli::main => fn(Cli) -> ExitCode;
    fuzz::Target::new => fn(&str, fn() -> Empty) -> fuzz::Target;
    [fuzz::Target::matching, fuzz::Target::syntax, fuzz::Target::rewrites] => [fn(&fuzz::Target, &[u8]); 3];
    <dyn Engine>::has_paths => fn(&(dyn Engine + 'static)) -> bool;

    Reply::with_note => fn(Reply, &str) -> Reply;
    Reply::note => fn(&Reply) -> Option<&str>;
    Reply::outcome => fn(&Reply) -> &Outcome;
    Reply::is_runaway => fn(&Reply) -> bool;
    Reply::resolve => fn(Reply, &[u16], &Answer) -> Answer;

    Op::ALL => &[Op];
    Op::Exec.name() => &'static str;
    Op::named => fn(&str) -> Option<Op>;
    Call::exec => fn(Text) -> Call;
    Call::exec => fn(&'static str) -> Call;
    Call::at => fn(Call, usize) -> Call;
    Call::to_javascript => fn(&Call, &str) -> String;
    Query::new => fn(Text, Text, Vec<Call>) -> Query;
    Query::case => fn(&Query, usize) -> Case;
    Case::new => fn(Text, &'static str, Call) -> Case;
    Case::to_query => fn(&Case) -> Query;
    Case::has_flag => fn(&Case, Flag) -> bool;
    Case::with_flag => fn(&Case, Flag, bool) -> Case;
    [Case::regex_to_javascript, Case::constructor_to_javascript] => [fn(&Case) -> String; 2];

    Outcome::Match => fn(Captures) -> Outcome;
    Outcome::Value => fn(Value) -> Outcome;
    Outcome::from_word => fn(&str) -> Option<Outcome>;
    Outcome::word => fn(&Outcome) -> Option<&'static str>;
    Outcome::is_fatal => fn(&Outcome) -> bool;
    Value::MAX_DEPTH => usize;
    Found::new => fn(Captures, &[NamedGroups]) -> Found;

    Span { start: 0usize, end: 0usize } => Span;
    Span::new(0usize, 0usize).range() => Range<usize>;
    Text::new() => Text;
    Text::push => fn(&mut Text, u32);
    Text::push_str => fn(&mut Text, &str);
    Text::push_units => fn(&mut Text, &[u16]);
    Text::spliced => fn(&Text, Range<usize>, &[u16]) -> Text;
    Text::has => fn(&Text, u8) -> bool;
    Text::is_visible => fn(&Text) -> bool;
    Text::quoted => fn(&Text) -> String;

    [regexam_pikevm::MAX_INSTRUCTIONS, regexam_pikevm::MAX_THREAD_SLOTS] => [usize; 2];
    [Unsupported::Backreference, Unsupported::TooLarge] => [Unsupported; 2];
    PikeVm::new => fn(&Regex) -> Result<PikeVm, Unsupported>;
    PikeVm::without_prefilter => fn(PikeVm) -> PikeVm;
    PikeVm::size => fn(&PikeVm) -> usize;
    PikeVm::searcher => for<'s> fn(&'s PikeVm, &'s mut Cache, &'s [u16]) -> Searcher<'s>;
    Cache::steps => fn(&Cache) -> u64;
    [Searcher::find, Searcher::find_sticky] => [for<'s> fn(&'s mut Searcher<'static>, usize) -> Option<&'s [Option<Span>]>; 2];

    Regex::new => fn(&[u16], &[u16]) -> Result<Regex, Error>;
    Regex::lower => fn(&Pattern) -> Result<Regex, Error>;
    Regex::root => fn(&Regex) -> NodeId;
    Regex::nodes => fn(&Regex) -> &[Node];
    Regex::flags => fn(&Regex) -> Flags;
    Regex::group_count => fn(&Regex) -> u32;
    Regex::names => fn(&Regex) -> &[NamedGroups];
    |regex, id| regex.terms(id).chain(regex.alternatives(id)).collect() => fn(&Regex, NodeId) -> Vec<NodeId>;
    Error { kind: ErrorKind::TooLarge, span: Span::new(0, 0) } => Error;
    Error::render => fn(&Error, &[u16], &[u16]) -> String;
    [ErrorKind::is_limit, ErrorKind::is_in_flags] => [fn(ErrorKind) -> bool; 2];
    Flags::parse => fn(&[u16]) -> Result<Flags, Error>;
    Flags::has => fn(Flags, Flag) -> bool;
    Flags::with => fn(Flags, Flag, bool) -> Flags;
    Flags::mode => fn(Flags) -> Mode;
    Flags::uses_last_index => fn(Flags) -> bool;
}

/// Users can match `Value` without a wildcard, so it must gain no variant.
const _: fn(Value) = |value| match value {
    Value::Null => {}
    Value::Bool(truth) => drop::<Box<bool>>(truth.into()),
    Value::Number(number) => drop::<Box<i64>>(Box::new(number)),
    Value::Text(text) => drop::<Text>(text),
    Value::List(items) => drop::<Vec<Value>>(items),
};

/// An engine with only the methods that the release required.
struct Empty;

impl Engine for Empty {
    fn version(&self) -> String {
        String::new()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        regexam::refuse(query, Outcome::NoMatch)
    }
}

#[test]
fn the_variants_keep_their_numbers_and_their_words() {
    use {Op::*, Outcome::*};
    let ops = [Exec, Test, Op::Search, Op::Match, MatchAll, Split, Replace];
    assert_eq!(ops.map(|op| op as u8), [0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(Op::ALL, ops);
    let outcomes = [SyntaxError, Timeout, Crash, Throw, Outcome::Unsupported, Undecided, Contested];
    let words = ["SyntaxError", "Timeout", "Crash", "Throw", "Unsupported", "Undecided", "Contested"];
    assert_eq!(outcomes.map(|outcome| outcome.word()), words.map(Some));
    assert_eq!(Empty.run(&Query::new("a".into(), "".into(), vec![Call::exec("")])), [NoMatch.into()]);
}
