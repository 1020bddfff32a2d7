//! `explain`: the tree of a case or the PikeVM's steps, the reasons for its answer, and what an engine does instead.

use anyhow::{Result, ensure};
use regexam_engines::Interrupt;
use regexam_gen::Subject;
use regexam_record::Op;
use regexam_report::explain::{Explanation, NoTree, Reason, pikevm_steps};

use super::arguments::{self, TreeFormat};
use super::cases::Cases;
use super::output::{self, Output};
use super::{Cli, Exit};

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
        let mut case = record.case.clone();
        if std::mem::take(&mut case.call.op) != Op::Exec {
            output::say("The other methods are built on exec, so that is what is explained.");
        }
        let engine = match &mut examiner {
            Some(examiner) => {
                let examined = examiner.replay_case(&case)?.examined;
                exit = exit.max(Exit::finding_if(examined.verdict.symptom().is_some()));
                Some((examiner.name().to_owned(), examined.got))
            }
            // A finding holds its engine's answer already.
            None => record
                .fields
                .get::<regexam_syntax::Text>("engine")
                .ok()
                .flatten()
                .map(|name| name.to_string())
                .zip(record.fields.got().ok())
                .filter(|_| case == record.case),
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
        out.raw(if number > 0 { "\n" } else { "" });
        let is_invalid = Subject::of(&case).parsed.is_err_and(|error| !error.kind.is_limit());
        match drawn {
            Ok(text) => out.styled(&text),
            Err(NoTree::Rejected(why)) if is_invalid && arguments.format == TreeFormat::Text => {
                out.line(format_args!("The standard gives: SyntaxError, so there is no tree.\n\n{why}"));
            }
            Err(NoTree::Rejected(why)) => exit = output::error(format_args!("the pattern has no tree:\n{why}")),
            Err(error) => exit = output::error(error),
        }
        if arguments.format == TreeFormat::Text && !arguments.pikevm {
            for reason in Reason::all(&case, engine.as_ref().map(|(_, got)| got)) {
                out.line(format_args!("\n{}", reason.sentence));
            }
            // The case as it was given, since the fault may be in its method.
            if let Some(examiner) = &mut examiner
                && let Some(diagnosis) = examiner.diagnose(&record.case)?
            {
                out.line(format_args!("\nOn every input tried: {diagnosis}"));
            }
        }
    }
    Ok(exit)
}
