//! Finds out what an engine has, by asking it.

use enumset::{EnumSet, EnumSetType};
use regexam_record::{Call, Extensions, Op, Outcome, Query, Restrictions};
use regexam_syntax::unicode::{Tables, UnicodeVersion};
use regexam_syntax::{Feature, Features, Subject};

use crate::unicode_probe::Table;
use crate::{EngineError, Flake, Policy, Reply, Runner};

/// Patterns with their flags, for each feature that an engine may lack. It lacks the feature only
/// if it refuses them all: whatever else goes wrong there is a fault.
const PROBES: &[(Feature, &[(&str, &str)])] = &[
    (Feature::FlagD, &[("a", "d"), ("(b)", "dg")]),
    (Feature::FlagI, &[("a", "i"), ("[0-9]", "gi")]),
    (Feature::FlagS, &[("a", "s"), (".", "s")]),
    (Feature::FlagY, &[("a", "y"), ("(b)", "y")]),
    (Feature::FlagU, &[("a", "u"), ("[b]", "u")]),
    (Feature::FlagV, &[("a", "v"), ("[b]", "v"), ("[a--b]", "v")]),
    (Feature::Backreference, &[("(a)\\1", ""), ("(a)(b)\\2c", "")]),
    (Feature::Lookahead, &[("(?=a)", ""), ("a(?!b)", "")]),
    (Feature::Lookbehind, &[("(?<=a)", ""), ("(?<!a)b", ""), ("(?<=ab)c", "u")]),
    (Feature::NamedGroup, &[("(?<a>a)", ""), ("(?<name>b)c", "u")]),
    (Feature::DuplicateName, &[("(?<a>a)|(?<a>b)", ""), ("(?:(?<name>a)|(?<name>b))c", "u")]),
    (Feature::Modifiers, &[("(?i:a)", ""), ("(?-i:a)", "i"), ("(?s:.)", ""), ("(?m-s:^)", "u")]),
    (Feature::Property, &[("\\p{L}", "u"), ("\\P{ASCII}", "u"), ("[\\p{Script=Greek}]", "u")]),
    (Feature::StringProperty, &[("\\p{Emoji_Keycap_Sequence}", "v"), ("[\\p{RGI_Emoji_Tag_Sequence}]", "v")]),
    (Feature::AnnexB, &[("]", ""), ("a{", ""), ("\\a", ""), ("\\01", ""), ("(?=a)*", ""), ("[\\d-a]", "")]),
];

/// Syntax that is not in the standard yet, and that an engine may accept under flag `u` or `v`.
#[derive(Debug, EnumSetType)]
pub enum Proposal {
    /// `\A`, of the proposal for buffer boundaries
    BufferStart,
    /// `\z`
    BufferEnd,
    /// `\Z`, which allows one last line terminator
    BufferEndOrLastNewline,
}

impl Proposal {
    /// The letter of its escape.
    pub const fn letter(self) -> u8 {
        b"AzZ"[self as usize]
    }

    /// A pattern, with an input that it matches and one that it does not. An engine that only fails to reject the
    /// escape, and reads it as a letter, gets these wrong.
    const fn probe(self) -> [&'static str; 3] {
        match self {
            Self::BufferStart => [r"\Ab", "b", "Ab\nb"],
            Self::BufferEnd => [r"b\z", "b", "bz\nb\n"],
            Self::BufferEndOrLastNewline => [r"b\Z", "b\n", "bZ\nb\n\n"],
        }
    }
}

/// What an engine has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capabilities {
    /// The features that it lacks.
    pub missing: Features,
    /// The extensions that it supports.
    pub extensions: Extensions,
    /// The part of the job that it does.
    pub only: Restrictions,
    /// The proposals that it has.
    pub proposals: EnumSet<Proposal>,
    /// Whether it is excused for following ES5 where later editions differ. The probe leaves this false.
    pub is_es5: bool,
    /// The version of its properties, if it has any.
    pub properties: Option<UnicodeVersion>,
    /// The version of its case folding under `iu`. Engines take each table from a source of its own.
    pub case_folding: Option<UnicodeVersion>,
    /// The version of its uppercase table, which `i` alone uses.
    pub uppercase: Option<UnicodeVersion>,
    /// The version of its properties of strings.
    pub emoji: Option<UnicodeVersion>,
    /// The version of the characters that it allows in a group's name.
    pub names: Option<UnicodeVersion>,
}

impl Capabilities {
    /// Every feature, as the reference has it, and no extension.
    pub const COMPLETE: Self = Self {
        missing: Features::NONE,
        extensions: Extensions::new(),
        only: Restrictions::NONE,
        proposals: EnumSet::new(),
        is_es5: false,
        properties: Some(UnicodeVersion::OURS),
        case_folding: Some(UnicodeVersion::OURS),
        uppercase: Some(UnicodeVersion::OURS),
        emoji: Some(UnicodeVersion::OURS),
        names: Some(UnicodeVersion::OURS),
    };

    /// The same, with each table from this version of Unicode.
    pub const fn with_unicode(version: UnicodeVersion) -> Self {
        let all = Some(version);
        Self { properties: all, case_folding: all, uppercase: all, emoji: all, names: all, ..Self::COMPLETE }
    }

    /// The features of patterns that are probed.
    pub fn probed() -> impl Iterator<Item = Feature> {
        PROBES.iter().map(|&(feature, _)| feature)
    }

    /// The version of each of its Unicode tables, by name.
    pub fn unicode_versions(&self) -> impl Iterator<Item = (&'static str, UnicodeVersion)> {
        let versions = [self.properties, self.case_folding, self.uppercase, self.emoji, self.names];
        let named = ["properties", "folding", "uppercase", "emoji", "names"].into_iter().zip(versions);
        named.filter_map(|(table, version)| Some((table, version?)))
    }

    /// Whether any of its Unicode tables is of a later version than that of `other`.
    pub fn has_later_unicode_than(&self, other: &Self) -> bool {
        let is_later = |(table, own)| other.unicode_versions().any(|(same, version)| same == table && own > version);
        self.unicode_versions().any(is_later)
    }

    /// The tables that it matches by. Ours stand in for those that it lacks.
    pub fn tables(&self) -> Tables {
        let [properties, emoji, folding, uppercase] = [self.properties, self.emoji, self.case_folding, self.uppercase]
            .map(|version| version.unwrap_or(UnicodeVersion::OURS));
        Tables { properties, emoji, folding, uppercase }
    }
}

/// Asks an engine what it has.
pub struct Prober<'r> {
    runner: &'r mut dyn Runner,
    /// The probes on which it hung or died.
    pub failures: Vec<Flake>,
}

fn exec(pattern: &str, flags: &str, input: &str) -> Query {
    Query::new(pattern.into(), flags.into(), vec![Call::exec(input)])
}

impl<'r> Prober<'r> {
    /// A prober that has asked nothing yet.
    pub fn new(runner: &'r mut dyn Runner) -> Self {
        Self { runner, failures: Vec::new() }
    }

    /// The replies to each query. A hang is believed at once, so that a start is not held up twice.
    pub(crate) fn run(&mut self, queries: &[Query], policy: Policy) -> Result<Vec<Vec<Reply>>, EngineError> {
        let only = self.runner.restrictions();
        let queries: Vec<Query> = queries.iter().map(|query| only.fit(query.clone())).collect();
        let all = self.runner.run(&queries, policy.without_retry())?;
        for (query, replies) in queries.iter().zip(&all) {
            if let Some(call) = replies.iter().position(|reply| reply.outcome().is_fatal()) {
                self.failures.push(Flake::new(replies[call].clone(), vec![query.case(call).to_query()]));
            }
        }
        Ok(all)
    }

    fn outcomes(&mut self, queries: &[Query]) -> Result<Vec<Outcome>, EngineError> {
        Ok(self.run(queries, Policy::FULL)?.iter().flatten().map(|reply| reply.outcome().clone()).collect())
    }

    /// What an engine has. If it does not even answer for `/a/`, the inner error is what it gave instead.
    pub fn probe(&mut self) -> Result<Result<Capabilities, Outcome>, EngineError> {
        if let Some(outcome) = self.in_place_of_any_answer()? {
            return Ok(Err(outcome));
        }
        let (missing, proposals) = self.features()?;
        let (extensions, only) = (self.runner.extensions(), self.runner.restrictions());
        let mut main = None;
        let mut probe = |table: Table| -> Result<Option<UnicodeVersion>, EngineError> {
            let version = if table.shows_on(missing, &only) { table.probe(self)? } else { None };
            main = main.or(version);
            // A table may be identical in several versions. If the first table's version is among them, report that.
            Ok(version.map(|version| main.filter(|&main| table.is_same_in(version, main)).unwrap_or(version)))
        };
        Ok(Ok(Capabilities {
            missing,
            extensions,
            only,
            proposals,
            is_es5: false,
            properties: probe(if only.syntax { Table::Scripts } else { Table::Properties })?,
            case_folding: probe(Table::Folding)?,
            uppercase: probe(Table::Uppercase)?,
            emoji: probe(Table::Emoji)?,
            names: probe(Table::Names)?,
        }))
    }

    /// What a rewriter has, whose rewrites the runner runs. It may decline any pattern, so it lacks no feature.
    pub fn probe_rewriter(&mut self) -> Result<Capabilities, EngineError> {
        let (properties, emoji) = (Table::Properties.probe(self)?, Table::Emoji.probe(self)?);
        Ok(Capabilities { properties, emoji, ..Capabilities::COMPLETE })
    }

    /// What it gives for `/a/`, if it has no result for that nor for two patterns as plain.
    fn in_place_of_any_answer(&mut self) -> Result<Option<Outcome>, EngineError> {
        let (is_a_parser, mut first) = (self.runner.restrictions().syntax, None);
        for (pattern, input) in [("a", "a"), ("b+", "c"), ("", "")] {
            let outcome = self.outcomes(&[exec(pattern, "", input)])?.swap_remove(0);
            let is_an_answer = match outcome {
                Outcome::Valid => is_a_parser,
                Outcome::Value(_) => self.runner.restrictions().test,
                _ => outcome.has_matched().is_some(),
            };
            if is_an_answer {
                return Ok(None);
            }
            first.get_or_insert(outcome);
        }
        Ok(first)
    }

    /// The probes of each feature, less those that the engine's own flags would spoil.
    fn feature_probes(&self) -> Vec<(Feature, Vec<Query>)> {
        let only = self.runner.restrictions();
        let mut all = Vec::new();
        for &(feature, probes) in PROBES.iter().filter(|(it, _)| !(only.no_annex_b && *it == Feature::AnnexB)) {
            let mut queries: Vec<_> = probes.iter().map(|(pattern, flags)| exec(pattern, flags, "ab")).collect();
            if let Some(flags) = only.flag_letters() {
                queries.retain(|query| Subject::new(query.pattern.clone(), flags.clone()).features.has(feature));
            }
            all.push((feature, queries));
        }
        all
    }

    /// The features that it lacks, and the proposals that it has. All are asked at once, since some shells start anew
    /// for each batch.
    fn features(&mut self) -> Result<(Features, EnumSet<Proposal>), EngineError> {
        let feature_probes = self.feature_probes();
        let mut queries: Vec<Query> = feature_probes.iter().flat_map(|(_, probes)| probes.clone()).collect();
        for &op in Op::ALL {
            let mut query = exec("a", "g", "ab");
            query.calls[0].op = op;
            queries.push(query);
        }
        for [pattern, matched, unmatched] in EnumSet::all().iter().map(Proposal::probe) {
            queries.extend([exec(pattern, "mu", matched), exec(pattern, "mu", unmatched)]);
        }

        let (mut outcomes, mut missing, mut proposals) =
            (self.outcomes(&queries)?.into_iter(), Vec::new(), EnumSet::new());
        for (feature, probes) in feature_probes.iter().filter(|(_, probes)| !probes.is_empty()) {
            let is_refusal = |outcome: &Outcome| matches!(outcome, Outcome::SyntaxError | Outcome::Unsupported);
            if outcomes.by_ref().take(probes.len()).filter(is_refusal).count() == probes.len() {
                missing.push(*feature);
            }
        }
        for op in Op::ALL {
            if outcomes.next() == Some(Outcome::Unsupported) {
                missing.extend(op.tag().features().most_specific().iter());
            }
        }
        for proposal in EnumSet::all() {
            if [outcomes.next(), outcomes.next()].map(|it| it?.has_matched()) == [Some(true), Some(false)] {
                proposals.insert(proposal);
            }
        }
        Ok((missing.into_iter().collect(), proposals))
    }
}
