//! `explain`: the tree of a case or the PikeVM's steps, the reasons for its answer, and what an engine does instead.

use anyhow::{Result, ensure};
use regexam_engines::Interrupt;
use regexam_harness::{Conclusion, Provenance, conclude, diagnose};
use regexam_oracle::{Oracle, TestCase};
use regexam_record::{Answer, Case, Extension, Op, Record};
use regexam_report::explain::{Explanation, NoTree, as_exec, pikevm_steps, reasons};
use regexam_report::{abridged, describe, describe_expected};

use super::arguments::{self, TreeFormat};
use super::cases::Cases;
use super::output::{self, Output};
use super::{Cli, results};

/// A case, with an engine's answer to it if there is one.
struct Answered {
    /// The variant that failed, if the case passes as it stands.
    case: Case,
    engine: Option<(String, Answer)>,
    is_wrong: bool,
}

impl Answered {
    fn by(oracle: &mut dyn Oracle, case: &Case) -> Result<Self> {
        let replayed = oracle.replay_case(case)?;
        let is_wrong = replayed.result.is_wrong();
        Ok(Self { case: replayed.case, engine: Some((oracle.engine().name.clone(), replayed.result.got)), is_wrong })
    }

    /// A finding holds its engine's name and answer.
    fn in_record(record: &Record) -> Self {
        let name = record.fields.read_well_formed::<Provenance>().engine.map(String::from);
        Self { case: record.case.clone(), engine: name.zip(record.fields.got().ok()), is_wrong: false }
    }

    fn got(&self) -> Option<&Answer> {
        self.engine.as_ref().map(|(_, got)| got)
    }
}

pub(super) fn explain(cli: &Cli, arguments: &arguments::Explain, out: &mut Output) -> Result<Conclusion> {
    let Cases { records, mut reading } = arguments.case.read()?;
    let targets = arguments.targets.resolve(cli, &[])?;
    ensure!(targets.len() <= 1, "explain places one engine's answer at a time");
    ensure!(
        records.len() == 1 || arguments.format == TreeFormat::Text,
        "a picture shows one case, and the file has {}: choose one with --id",
        records.len()
    );
    let mut oracle = targets.first().map(|target| target.start(&Interrupt::default())).transpose()?;
    let (is_prose, mut failures) = (arguments.format == TreeFormat::Text && !arguments.pikevm, 0);
    for (number, record) in records.iter().enumerate() {
        out.raw(if number > 0 { "\n" } else { "" });
        let mut exec = record.case.clone();
        exec.call = as_exec(&exec.call);
        let (asked, as_exec) = match oracle.as_deref_mut() {
            Some(oracle) => (Answered::by(oracle, &record.case)?, Answered::by(oracle, &exec)?),
            None if exec == record.case => (Answered::in_record(record), Answered::in_record(record)),
            None => (Answered::in_record(record), Answered { case: exec.clone(), engine: None, is_wrong: false }),
        };
        failures += u64::from(asked.is_wrong || as_exec.is_wrong);

        // A fault around the matcher does not show in the tree.
        let is_around = asked.is_wrong && !as_exec.is_wrong;
        if is_prose && (is_around || !Extension::needed_for(&asked.case.call).is_empty()) {
            in_words(&asked, out);
        } else {
            if record.case.call.op != Op::Exec {
                output::say("The other methods are built on exec, so that is what is explained.");
            }
            if is_around {
                output::say("The engine is wrong on the call, but not on exec, so its answer is not drawn.");
            }
            let engine = as_exec.engine.as_ref().filter(|_| !is_around);
            reading = reading.max(draw(&exec, engine, arguments, out));
            if is_prose {
                for reason in reasons(&exec, as_exec.got()) {
                    out.line(format_args!("\n{}", reason.sentence));
                }
            }
        }
        if let Some(oracle) = oracle.as_deref_mut() {
            if is_prose && let Some(diagnosis) = diagnose(oracle, &record.case)? {
                out.line(format_args!("\nOn every input tried: {diagnosis}"));
            }
            failures += results::tell_flakes(oracle);
        }
    }
    Ok(reading.max(conclude(failures, &[])))
}

fn in_words(answered: &Answered, out: &mut Output) {
    let Answered { case, engine, .. } = answered;
    let (right, input) = (TestCase::of(case).expected.answer, &case.call.spelt_out().input);
    out.line(abridged(&case.to_string()));
    out.line(format_args!(
        "The standard gives: {}.",
        describe_expected(&right, answered.got().unwrap_or(&right), input)
    ));
    if let Some((name, got)) = engine {
        out.line(format_args!("{name} gives: {}.", describe(got, &right, input)));
    }
    for reason in reasons(case, answered.got()) {
        out.line(format_args!("\n{}", reason.sentence));
    }
}

fn draw(
    case: &Case,
    engine: Option<&(String, Answer)>,
    arguments: &arguments::Explain,
    out: &mut Output,
) -> Conclusion {
    let drawn = if arguments.pikevm {
        pikevm_steps(case, arguments.at)
    } else {
        let tree = Explanation::new(case, engine.map(|(name, got)| (name.as_str(), got)), arguments.at);
        tree.map(|tree| match arguments.format {
            TreeFormat::Text => tree.to_text(),
            TreeFormat::Svg => tree.to_svg(),
            TreeFormat::Dot => tree.to_dot(),
        })
    };
    let is_invalid = case.subject().error().is_some_and(|error| !error.is_limit());
    match drawn {
        Ok(text) => out.styled(&text),
        Err(NoTree::Rejected(why)) if is_invalid && arguments.format == TreeFormat::Text => {
            out.line(format_args!("The standard gives: SyntaxError, so there is no tree.\n\n{why}"));
        }
        Err(NoTree::Rejected(why)) => return output::error(format_args!("the pattern has no tree:\n{why}")),
        Err(error) => return output::error(error),
    }
    Conclusion::Passed
}
