//! The suite's cases, and the files that hold them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use regexam_oracle::TestCase;
use regexam_record::{Call, Case, Op, Reader, Restrictions};
use regexam_reduce::Size;
use regexam_report::suite::Entry;
use regexam_syntax::Feature;

const MOST_CASES: usize = 10_000;
/// Of 2 MB, this leaves room for the README, the schema and the runners, and for the cases of findings to come.
const MOST_BYTES: usize = 1_900_000;
/// The most units of a pattern with its input.
const LONGEST: usize = 1200;

/// A case goes in the first file whose feature it has.
const TOPICS: &[(&str, Feature)] = &[
    ("methods", Feature::Method),
    ("syntax-errors", Feature::Invalid),
    ("annex-b", Feature::AnnexB),
    ("modifiers", Feature::Modifiers),
    ("properties", Feature::Property),
    ("set-operations", Feature::SetOperation),
    ("class-strings", Feature::ClassStrings),
    ("named-groups", Feature::NamedGroup),
    ("backreferences", Feature::Backreference),
    ("lookbehind", Feature::Lookbehind),
    ("lookahead", Feature::Lookahead),
    ("case-folding", Feature::FlagI),
    ("escapes", Feature::Escape),
    ("classes", Feature::Class),
    ("anchors", Feature::Anchor),
    ("counts", Feature::Count),
    ("quantifiers", Feature::Quantifier),
];
const LONE_SURROGATES: &str = "lone-surrogates";
const THE_REST: &str = "basics";

#[derive(Default)]
pub struct Suite {
    /// By id.
    cases: BTreeMap<String, Kept>,
    bytes: usize,
}

struct Kept {
    test: TestCase,
    topic: &'static str,
    line: String,
}

fn file(folder: &Path, topic: &str) -> PathBuf {
    folder.join(topic).with_extension("json")
}

fn all_topics() -> impl Iterator<Item = &'static str> {
    TOPICS.iter().map(|(topic, _)| *topic).chain([LONE_SURROGATES, THE_REST])
}

/// The case as one plain call, without what came before it or lies around the matcher.
fn plain(case: &Case) -> Option<Case> {
    let original = Some(&case.call).filter(|call| case.pattern.len() + call.input_length() <= LONGEST)?.spelt_out();
    let mut call = Call::exec(original.input.clone()).at(original.last_index);
    if Op::ALL.contains(&original.op) {
        (call.op, call.replacement) = (original.op, original.replacement.clone());
    }
    Some(Case::new(case.pattern.clone(), case.flags.clone(), call))
}

impl Suite {
    /// Reads the cases, and derives all else anew.
    pub fn read(folder: &Path) -> Result<Self> {
        let mut suite = Self::default();
        for path in all_topics().map(|topic| file(folder, topic)).filter(|path| path.exists()) {
            for located in Reader::open(&path)? {
                let case = located?.record.case;
                if !suite.add(&case) {
                    println!("Dropped, as its answer is no longer settled: {case}");
                }
            }
        }
        Ok(suite)
    }

    pub fn len(&self) -> usize {
        self.cases.len()
    }

    pub const fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn is_full(&self) -> bool {
        self.len() >= MOST_CASES || self.bytes >= MOST_BYTES
    }

    /// Each case, with its id.
    pub fn tests(&self) -> impl Iterator<Item = (&String, &TestCase)> {
        self.cases.iter().map(|(id, kept)| (id, &kept.test))
    }

    /// Adds the plain form of `case`. False if that is too long or not settled.
    pub fn add(&mut self, case: &Case) -> bool {
        let Some(case) = plain(case) else { return false };
        let Some(Entry { id, needs, fields }) = Entry::of(&case, &Restrictions::NONE) else { return false };
        let test = TestCase::of(&case);
        let features = case.features(&test.subject);
        let topic = match TOPICS.iter().find(|(_, feature)| features.has(*feature)) {
            _ if needs.contains(&"lone-surrogate") => LONE_SURROGATES,
            Some((topic, _)) => topic,
            None => THE_REST,
        };
        let line = fields.to_string();
        if !self.cases.contains_key(&id) {
            self.bytes += line.len() + ",\n".len();
            self.cases.insert(id, Kept { test, topic, line });
        }
        true
    }

    /// Writes each topic as an array, with its smallest cases first.
    pub fn write(&self, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder)?;
        for topic in all_topics() {
            let mut own: Vec<&Kept> = self.cases.values().filter(|kept| kept.topic == topic).collect();
            own.sort_by_cached_key(|kept| Size::of(&kept.test.case));
            let lines: Vec<&str> = own.iter().map(|kept| kept.line.as_str()).collect();
            std::fs::write(file(folder, topic), format!("[\n{}\n]\n", lines.join(",\n")))?;
        }
        Ok(())
    }
}
