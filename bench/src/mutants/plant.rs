//! Draws mutants of regress from those that `cargo-mutants` lists, and plants them all in one copy, each behind a
//! switch. So there is one build, and not one for each mutant.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use regexam_gen::Choices;
use serde::Deserialize;

use super::{LIST, SWITCH};

/// The parser, the optimizer, the emitter and the backtracker.
const FILES: [&str; 4] = ["parse.rs", "optimizer.rs", "emit.rs", "classicalbacktrack.rs"];
/// What the lab's own switches are called in its source. Mutating those would change what they fix.
const LAB_SWITCH: &str = "crate::lab::";
const SEED: u64 = 1;

/// As `cargo mutants --list --json` gives it.
#[derive(Deserialize)]
struct Mutant {
    name: String,
    file: String,
    function: Option<Function>,
    span: Span,
    replacement: String,
}

#[derive(Deserialize)]
struct Function {
    span: Span,
}

#[derive(Deserialize)]
struct Span {
    start: Place,
    end: Place,
}

/// A position in a file. Line and column both count from 1.
#[derive(Deserialize)]
struct Place {
    line: usize,
    column: usize,
}

impl Span {
    fn bytes(&self, source: &str) -> Range<usize> {
        let offset = |place: &Place| {
            let line: usize = source.split_inclusive('\n').take(place.line - 1).map(str::len).sum();
            line + source[line..].chars().take(place.column - 1).map(char::len_utf8).sum::<usize>()
        };
        offset(&self.start)..offset(&self.end)
    }
}

impl Mutant {
    /// Where its function's body starts, and what is put there: a mutated copy of the body, behind the switch.
    fn detour(&self, number: usize, source: &str) -> Option<(usize, String)> {
        let (function, replaced) = (self.function.as_ref()?.span.bytes(source), self.span.bytes(source));
        let lines = source[function.clone()].split_inclusive('\n');
        let head = lines.take_while(|line| line.trim_start().starts_with("//") || !line.ends_with("{\n"));
        let last_line = function.start + head.map(str::len).sum::<usize>();
        let body = last_line + source[last_line..].find('\n')? + 1;
        if source.lines().nth(self.span.start.line - 1)?.contains(LAB_SWITCH) {
            return None;
        }
        let (before, after) = (source.get(body..replaced.start)?, &source[replaced.end..function.end]);
        Some((body, format!("if crate::is_mutant({number}) {{ return {{\n{before} {} {after} }}\n", self.replacement)))
    }
}

/// The text of a file with its mutants planted, and the bytes that each takes up, by its number.
fn planted(source: &str, mutants: &[(usize, &Mutant)]) -> (String, BTreeMap<usize, Range<usize>>) {
    let mut detours: Vec<_> =
        mutants.iter().filter_map(|&(number, mutant)| Some((mutant.detour(number, source)?, number))).collect();
    detours.sort();
    let (mut text, mut places, mut copied) = (String::new(), BTreeMap::new(), 0);
    for ((at, detour), number) in detours {
        text += &source[std::mem::replace(&mut copied, at)..at];
        places.insert(number, text.len()..text.len() + detour.len());
        text += &detour;
    }
    (text + &source[copied..], places)
}

/// Copies the crate in `original` to `folder`, with `count` mutants that compile, and lists their names there.
/// `sources` is the crate's folder of source files.
pub fn plant(original: &Path, sources: &str, folder: &Path, count: usize) -> Result<()> {
    _ = std::fs::remove_dir_all(folder);
    std::fs::create_dir_all(folder)?;
    output(Command::new("cp").arg("-R").arg(original.join(".")).arg(folder))?;
    let append = |file: &str, more: &str| {
        std::fs::write(folder.join(file), std::fs::read_to_string(original.join(file))? + more)
    };
    if !std::fs::read_to_string(original.join("Cargo.toml"))?.contains("[workspace]") {
        append("Cargo.toml", "\n[workspace]\n")?;
    }
    let paths = FILES.map(|file| format!("{sources}/{file}"));
    let files = paths.iter().flat_map(|path| ["--file", path]);
    let listed = output(Command::new("cargo").args(["mutants", "--list", "--json"]).args(files).current_dir(folder))?;
    let mut mutants: Vec<Mutant> = serde_json::from_slice(&listed)?;
    let (total, mut choices) = (mutants.len(), Choices::from_seed(SEED, 0));
    (1..total).rev().for_each(|last| mutants.swap(last, choices.below(last + 1)));
    append(
        &format!("{sources}/lib.rs"),
        &format!(
            "fn is_mutant(number: usize) -> bool {{
                static ON: std::sync::OnceLock<Vec<usize>> = std::sync::OnceLock::new();
                let read = |list: String| list.split_terminator(',').map(|it| it.parse().unwrap()).collect();
                ON.get_or_init(|| read(std::env::var({SWITCH:?}).unwrap_or_default())).contains(&number)
            }}"
        ),
    )?;
    loop {
        ensure!(mutants.len() >= count, "only {} of the {total} mutants compile", mutants.len());
        let unfit = write(original, folder, &paths, &mutants[..count])?;
        if unfit.is_empty() {
            break;
        }
        unfit.iter().rev().for_each(|number| drop(mutants.remove(number - 1)));
    }
    println!("Of {total} mutants, {count} were drawn, beside {} that do not compile.", total - mutants.len());
    let names: String = mutants[..count].iter().map(|mutant| format!("{}\n", mutant.name)).collect();
    Ok(std::fs::write(folder.join(LIST), names)?)
}

/// Plants `mutants`, numbered from 1, and gives the numbers of those that do not compile, ascending.
fn write(original: &Path, folder: &Path, files: &[String], mutants: &[Mutant]) -> Result<Vec<usize>> {
    let (mut places, mut unfit) = (BTreeMap::new(), Vec::new());
    for file in files.iter().map(String::as_str) {
        let own: Vec<_> = (1..).zip(mutants).filter(|(_, mutant)| mutant.file == file).collect();
        let (text, taken) = planted(&std::fs::read_to_string(original.join(file))?, &own);
        std::fs::write(folder.join(file), format!("{text}\n"))?;
        unfit.extend(own.iter().map(|&(number, _)| number).filter(|number| !taken.contains_key(number)));
        places.insert(file, taken);
    }
    let mut check = Command::new("cargo");
    check.args(["check", "--features", "utf16", "--message-format", "json"]).current_dir(folder);
    let checked = check.output()?;
    for line in String::from_utf8(checked.stdout)?.lines() {
        let message = &serde_json::from_str::<serde_json::Value>(line)?["message"];
        for span in message["spans"].as_array().filter(|_| message["level"] == "error").into_iter().flatten() {
            let at = span["byte_start"].as_u64().unwrap_or_default() as usize;
            let taken = span["file_name"].as_str().and_then(|file| places.get(file)).into_iter().flatten();
            unfit.extend(taken.filter(|(_, place)| span["is_primary"] == true && place.contains(&at)).map(|it| *it.0));
        }
    }
    ensure!(checked.status.success() || !unfit.is_empty(), "{check:?} failed, and no mutant is to blame");
    unfit.sort_unstable();
    unfit.dedup();
    Ok(unfit)
}

pub(super) fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mutant_becomes_a_switched_copy_of_its_function() {
        let source = "/// Like {\nfn f(a: u8) -> bool {\n    'é' > 'e' && a < 2\n}\n";
        let span = |[line, column, end_line, end_column]: [usize; 4]| Span {
            start: Place { line, column },
            end: Place { line: end_line, column: end_column },
        };
        let mutant = Mutant {
            name: String::new(),
            file: String::new(),
            function: Some(Function { span: span([1, 1, 4, 2]) }),
            span: span([3, 20, 3, 21]),
            replacement: "<=".into(),
        };
        let (text, places) = planted(source, &[(7, &mutant)]);
        let detour = "if crate::is_mutant(7) { return {\n    'é' > 'e' && a  <=  2\n} }\n";
        assert_eq!(&text[places[&7].clone()], detour);
        assert_eq!(text.replace(detour, ""), source);
    }
}
