//! The findings of a run, set against their true causes.

use std::collections::BTreeMap;

use anyhow::Result;
use regexam_record::Case;

use crate::driver::{Finding, Run};
use crate::table;
use crate::truth::{Switchable, causes_of};

/// The findings that count for each cause.
pub struct Attribution<'r> {
    /// Only the causes that have a finding.
    pub shown: BTreeMap<String, Vec<&'r Finding>>,
    /// The findings that no switch accounts for.
    pub unexplained: Vec<&'r Finding>,
}

impl<'r> Attribution<'r> {
    /// `causes[i]` has the causes of `findings[i]`. A finding with several causes counts for only one: the cause with
    /// the fewest findings so far. Findings with fewer causes are placed first.
    pub fn new(findings: &'r [Finding], causes: &[Vec<String>]) -> Self {
        let mut plainest_first: Vec<_> = findings.iter().zip(causes).collect();
        plainest_first.sort_by_key(|(_, causes)| causes.len());
        let mut this = Self { shown: BTreeMap::new(), unexplained: Vec::new() };
        for (finding, causes) in plainest_first {
            match causes.iter().min_by_key(|&cause| this.shown.get(cause).map_or(0, Vec::len)) {
                Some(cause) => this.shown.entry(cause.clone()).or_default().push(finding),
                None => this.unexplained.push(finding),
            }
        }
        this
    }
}

/// A reduction that ended at another cause than it began with.
struct Slide<'r> {
    finding: &'r Finding,
    original: &'r Case,
    from: Vec<String>,
    to: Vec<String>,
}

/// A reduced case that was merged into a finding with another cause.
struct Stray<'r> {
    finding: &'r Finding,
    case: &'r Case,
    causes: Vec<String>,
}

pub struct Score<'r> {
    run: &'r Run,
    pub attribution: Attribution<'r>,
    pub not_shown: Vec<String>,
    slides: Vec<Slide<'r>>,
    strays: Vec<Stray<'r>>,
}

impl<'r> Score<'r> {
    pub fn of(run: &'r Run, engine: &impl Switchable) -> Result<Self> {
        let reduced = run.findings.iter().map(|finding| &finding.case);
        let originals = run.findings.iter().filter_map(|finding| finding.original.as_ref());
        let reduced_cases: Vec<&Case> = run.findings.iter().flat_map(|finding| &finding.reduced_cases).collect();
        let mut causes =
            causes_of(engine, &reduced.chain(originals).chain(reduced_cases.iter().copied()).collect::<Vec<_>>())?;
        let mut merged_causes = causes.split_off(causes.len() - reduced_cases.len()).into_iter();
        let mut original_causes = causes.split_off(run.findings.len()).into_iter();

        let (mut slides, mut strays) = (Vec::new(), Vec::new());
        for (finding, to) in run.findings.iter().zip(&causes) {
            for (case, causes) in finding.reduced_cases.iter().zip(merged_causes.by_ref()) {
                if !causes.is_empty() && !causes.iter().any(|cause| to.contains(cause)) {
                    strays.push(Stray { finding, case, causes });
                }
            }
            if let Some(original) = &finding.original
                && let Some(from) = original_causes.next()
                && from != *to
                && !from.iter().any(|cause| to.contains(cause))
            {
                slides.push(Slide { finding, original, from, to: to.clone() });
            }
        }
        let attribution = Attribution::new(&run.findings, &causes);
        let not_shown =
            engine.causes().iter().filter(|&cause| !attribution.shown.contains_key(cause)).cloned().collect();
        Ok(Self { run, attribution, not_shown, slides, strays })
    }

    pub fn print_details(&self) {
        println!("\n### Seed {}\n", self.run.seed);
        let shown = self.attribution.shown.iter().map(|(cause, findings)| (cause.as_str(), findings));
        for (cause, findings) in shown.chain([("unexplained", &self.attribution.unexplained)]) {
            println!("- {cause}: {}", findings.len());
            findings.iter().for_each(|finding| println!("  - {finding}"));
        }
        println!("- slides: {}", self.slides.len());
        for Slide { finding, original, from, to } in &self.slides {
            println!("  - from {from:?} `{original}`\n    to {to:?} {finding}");
        }
        println!("- reduced cases under another cause: {}", self.strays.len());
        for Stray { finding, case, causes } in &self.strays {
            println!("  - {causes:?} `{case}`\n    under {finding}");
        }
        println!("- not shown: {}", self.not_shown.join("; "));
    }
}

pub fn print_table(engine: &str, scores: &[Score]) {
    table(&[
        "run",
        "cases",
        "causes shown",
        "findings",
        "for each cause",
        "unexplained",
        "slides",
        "reduced cases under another cause",
        "without original",
        "seconds",
    ]);
    for Score { run, attribution, not_shown, slides, strays } in scores {
        let (shown, findings) = (attribution.shown.len(), run.findings.len());
        println!(
            "| {engine}, seed {} | {} | {shown} of {} | {findings} | {:.2} | {} | {} | {} | {} | {:.0} |",
            run.seed,
            run.cases,
            shown + not_shown.len(),
            findings as f64 / shown.max(1) as f64,
            attribution.unexplained.len(),
            slides.len(),
            strays.len(),
            run.findings.iter().filter(|finding| finding.original.is_none()).count(),
            run.seconds
        );
    }
}
