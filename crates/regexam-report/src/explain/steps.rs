//! The PikeVM's bytecode, and its threads step by step.

use std::fmt::Write;

use regexam_pikevm::model::{Instruction, Machine, Step, Thread};
use regexam_record::Case;
use regexam_syntax::hir::Node;

use super::{Exec, NoTree, heading};
use crate::terminal::table;
use crate::words::capture;

/// The most instructions, steps and threads in a list that are shown.
const SHOWN: usize = 300;
const THREADS_SHOWN: usize = 10;

fn threads<'t>(threads: impl ExactSizeIterator<Item = &'t Thread>) -> String {
    let more = if threads.len() > THREADS_SHOWN { " …" } else { "" };
    let labels = threads
        .take(THREADS_SHOWN)
        .map(|thread| format!("{}{}", thread.label, if thread.progressed { "" } else { "'" }));
    format!("[{}{more}]", labels.collect::<Vec<_>>().join(" "))
}

const fn name(step: Step) -> &'static str {
    match step {
        Step::NextChar => "NextChar",
        Step::Skip => "Skip",
        Step::Match => "Match",
        Step::Block => "Block",
        Step::FailBlock => "FailBlock",
        Step::Jump => "Jump",
        Step::Fork => "Fork",
        Step::Open => "Open",
        Step::Close => "Close",
        Step::Reset => "Reset",
        Step::Begin => "Begin",
        Step::End => "End",
        Step::EndStuck => "EndStuck",
        Step::Pass => "Pass",
        Step::Fail => "Fail",
    }
}

/// The run of the paper's machine from `start`, or else from where the match starts.
pub fn pikevm_steps(case: &Case, start: Option<usize>) -> Result<String, NoTree> {
    let exec = Exec::new(case)?;
    let (start, input) = (exec.start(start, None)?, &exec.case.call.input);
    let mut machine = Machine::new(&exec.regex, input, start)?;
    let own =
        machine.code().iter().position(|instruction| *instruction == Instruction::Accept).map_or(0, |last| last + 1);
    let mut text = format!("{}\n\n", heading(case));
    for (label, instruction) in machine.code().iter().enumerate().take(own.min(SHOWN)) {
        _ = writeln!(text, "{label:>4}  {instruction}");
    }
    if own > SHOWN {
        _ = writeln!(text, "      … {} more", own - SHOWN);
    }
    _ = writeln!(
        text,
        "\nThreads from position {start}, by label, in priority order. 5' has read nothing since its loop began.\n"
    );
    let row = |rule: String, machine: &Machine| {
        vec![machine.position.to_string(), rule, threads(machine.active.iter()), threads(machine.blocked.iter())]
    };
    let mut rows = vec![["at", "rule", "active", "blocked"].map(String::from).into(), row("start".into(), &machine)];
    loop {
        let label = machine.active.front().map(|thread| thread.label);
        let Some(step) = machine.step() else { break };
        if rows.len() > SHOWN {
            return Ok(text + &table(&rows, 4) + "… and so on.\n");
        }
        let rule = match label {
            Some(label) if step != Step::NextChar => format!("{} {label}", name(step)),
            _ => name(step).into(),
        };
        rows.push(row(rule, &machine));
    }
    let result = machine.best.map_or("no match".into(), |(end, thread)| {
        let groups = (1..).zip(thread.groups).map(|(group, span)| format!(", ${group} {}", capture(input, span)));
        capture(input, Some((start..end).into())) + &groups.collect::<String>()
    });
    let has_looks = exec.regex.nodes().iter().any(|node| matches!(node, Node::Look(..)));
    Ok(format!(
        "{text}{}\nResult: {result}.{}\n",
        table(&rows, 4),
        if has_looks { " Groups inside lookarounds are filled in by a later pass." } else { "" }
    ))
}
