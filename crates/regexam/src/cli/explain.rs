//! `explain`: the tree of a case or the PikeVM's steps, the reasons for its answer, and what an engine does instead.

use anyhow::{Result, ensure};
use regexam_engines::Interrupt;
use regexam_harness::{Examiner, Expected, Replayed};
use regexam_record::{Answer, Extension, Op, Record};
use regexam_report::explain::{Explanation, NoTree, as_exec, pikevm_steps, reasons};
use regexam_report::{abridged, describe, describe_expected};

use super::arguments::{self, TreeFormat};
use super::cases::Cases;
use super::output::{self, Output};
use super::{Cli, Exit};

/// Explains a case in words if it, or its failing variant, needs an extension. The backtracking tree would not show
/// such a fault. `None` for any other case.
fn without_a_tree(record: &Record, examiner: Option<&mut Examiner>) -> Result<Option<(String, Exit)>> {
    let (case, engine, exit) = match examiner {
        Some(examiner) => {
            let Replayed { case, examined, .. } = examiner.replay_case(&record.case)?;
            let exit = Exit::finding_if(examined.verdict.symptom().is_some());
            (case, Some((examiner.name().to_owned(), examined.got)), exit)
        }
        None => (record.case.clone(), stored_answer(record), Exit::Clean),
    };
    if Extension::needed_for(&case.call).is_empty() {
        return Ok(None);
    }
    let right = Expected::judge(&mut Default::default(), &case.subject(), &case.call).answer;
    let (input, got) = (&case.call.spelt_out().input, engine.as_ref().map(|(_, got)| got));
    let mut lines = vec![abridged(&case.to_string())];
    lines.push(format!("The standard gives: {}.", describe_expected(&right, got.unwrap_or(&right), input)));
    lines.extend(engine.iter().map(|(name, got)| format!("{name} gives: {}.", describe(got, &right, input))));
    lines.extend(reasons(&case, got).into_iter().map(|reason| format!("\n{}", reason.sentence)));
    Ok(Some((lines.join("\n") + "\n", exit)))
}

/// A finding holds its engine's name and answer.
fn stored_answer(record: &Record) -> Option<(String, Answer)> {
    let name = record.fields.get::<regexam_syntax::Text>("engine").ok()??;
    Some((name.to_string(), record.fields.got().ok()?))
}

pub(super) fn explain(cli: &Cli, arguments: &arguments::Explain, out: &mut Output) -> Result<Exit> {
    let Cases { records, mut exit } = arguments.case.read()?;
    let targets = arguments.examinees.targets(cli, &[])?;
    ensure!(targets.len() <= 1, "explain places one engine's answer at a time");
    ensure!(
        records.len() == 1 || arguments.format == TreeFormat::Text,
        "a picture shows one case, and the file has {}: choose one with --id",
        records.len()
    );
    let mut examiner = targets.first().map(|target| target.start(&Interrupt::default())).transpose()?;
    for (number, record) in records.iter().enumerate() {
        out.raw(if number > 0 { "\n" } else { "" });
        if arguments.format == TreeFormat::Text
            && !arguments.pikevm
            && let Some((text, found)) = without_a_tree(record, examiner.as_mut())?
        {
            out.styled(&text);
            exit = exit.max(found);
            continue;
        }
        let mut case = record.case.clone();
        case.call = as_exec(&case.call);
        if record.case.call.op != Op::Exec {
            output::say("The other methods are built on exec, so that is what is explained.");
        }
        let engine = match &mut examiner {
            Some(examiner) => {
                let examined = examiner.replay_case(&case)?.examined;
                exit = exit.max(Exit::finding_if(examined.verdict.symptom().is_some()));
                Some((examiner.name().to_owned(), examined.got))
            }
            None => stored_answer(record).filter(|_| case == record.case),
        };
        let drawn = match arguments.pikevm {
            true => pikevm_steps(&case, arguments.at),
            false => Explanation::new(&case, engine.as_ref().map(|(name, got)| (name.as_str(), got)), arguments.at)
                .map(|tree| match arguments.format {
                    TreeFormat::Text => tree.to_text(),
                    TreeFormat::Svg => tree.to_svg(),
                    TreeFormat::Dot => tree.to_dot(),
                }),
        };
        let is_invalid = case.subject().parsed.is_err_and(|error| !error.kind.is_limit());
        match drawn {
            Ok(text) => out.styled(&text),
            Err(NoTree::Rejected(why)) if is_invalid && arguments.format == TreeFormat::Text => {
                out.line(format_args!("The standard gives: SyntaxError, so there is no tree.\n\n{why}"));
            }
            Err(NoTree::Rejected(why)) => exit = output::error(format_args!("the pattern has no tree:\n{why}")),
            Err(error) => exit = output::error(error),
        }
        if arguments.format == TreeFormat::Text && !arguments.pikevm {
            for reason in reasons(&case, engine.as_ref().map(|(_, got)| got)) {
                out.line(format_args!("\n{}", reason.sentence));
            }
            // Diagnose the original case and not its `exec`, since the fault may be in its method.
            if let Some(examiner) = &mut examiner
                && let Some(diagnosis) = examiner.diagnose(&record.case)?
            {
                out.line(format_args!("\nOn every input tried: {diagnosis}"));
            }
        }
    }
    Ok(exit)
}
