//! Answers, counts and commands, in the words that every format shares.

use regexam_diagnosis::Diagnosis;
use regexam_harness::{Conclusion, Finding, Run, Status, Summary};
use regexam_record::{Answer, Case, Op, Outcome, Record, javascript};
use regexam_syntax::{Span, Text};

/// The most characters and groups that are spelt out.
const LONGEST: usize = 200;
const MOST_GROUPS: usize = 12;
/// The most merged cases of a finding that are shown in brief.
const MERGED_SHOWN: usize = 3;

/// `1234567` as `1,234,567`.
pub fn thousands(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", thousands(number / 1000), number % 1000) }
}

/// `1 case`, `2 cases`.
pub fn plural(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// Where a run's cases came from.
pub(crate) fn source(summary: &Summary) -> String {
    match summary.profile.as_str() {
        Summary::ARTIFACTS => "A fuzzer's artifacts".into(),
        Summary::ANSWERS => "Stored answers".into(),
        _ => format!("Seed {}", summary.seed),
    }
}

/// `text` with anything invisible escaped. Text from a stored file must not be able to drive a terminal.
pub(crate) fn visible(text: impl AsRef<str>) -> String {
    Text::from(text.as_ref()).to_string()
}

/// As [`visible`], for a whole document. Escaping its markup does not keep it from driving a terminal.
pub(crate) fn visible_lines(document: &str) -> String {
    document.split('\n').map(visible).collect::<Vec<_>>().join("\n")
}

/// The first `most` of `items`, and how many more there are.
pub(crate) fn listed(items: impl ExactSizeIterator<Item: ToString>, most: usize, separator: &str) -> String {
    let count = items.len();
    let mut shown: Vec<String> = items.take(most).map(|item| item.to_string()).collect();
    if count > most {
        shown.push(format!("and {} more", count - most));
    }
    shown.join(separator)
}

/// `text`, with its middle left out if it is long.
pub fn abridged(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() <= LONGEST {
        return text.into();
    }
    let (head, tail) =
        (String::from_iter(&chars[..LONGEST / 2]), String::from_iter(&chars[chars.len() - LONGEST / 4..]));
    format!("{head} …({} more)… {tail}", thousands((chars.len() - LONGEST * 3 / 4) as u64))
}

pub(crate) fn capture(input: &[u16], span: Option<Span>) -> String {
    match span.map(|span| (span, input.get(span.range()))) {
        None => "undefined".into(),
        Some((span, Some(text))) => format!("{} at {span}", abridged(&javascript::string(text))),
        Some((span, None)) => format!("{span}, outside the input"),
    }
}

/// `text`, from a little before where it parts from `other`.
fn from_difference(text: &str, other: &str) -> String {
    let alike = text.bytes().zip(other.bytes()).take_while(|(own, other)| own == other).count();
    match text.floor_char_boundary(alike.saturating_sub(LONGEST / 5)) {
        0 => abridged(text),
        start => format!("…{}", abridged(&text[start..])),
    }
}

/// `answer` on `input`, in words. Named groups and `lastIndex` appear where `other` differs in them.
pub fn describe(answer: &Answer, other: &Answer, input: &[u16]) -> String {
    let mut parts = Vec::new();
    match &answer.outcome {
        Outcome::Match(captures) => {
            let others = if let Outcome::Match(others) = &other.outcome { &others[..] } else { &[] };
            // If there are too many groups to list, show only the match and the groups that differ.
            let telling = |&(group, span): &(usize, &Option<Span>)| {
                captures.len() <= MOST_GROUPS || group == 0 || others.get(group) != Some(span)
            };
            for (group, &span) in captures.iter().enumerate().filter(telling).take(MOST_GROUPS) {
                parts.push(if group == 0 {
                    capture(input, span)
                } else {
                    format!("${group} {}", capture(input, span))
                });
            }
            if parts.len() < captures.len() {
                parts.push(format!("and {} more", captures.len() - parts.len()));
            }
        }
        Outcome::NoMatch => parts.push("no match".into()),
        Outcome::Value(value) => parts.push(abridged(&javascript::value(value))),
        Outcome::Whole(whole) => parts.push(match &other.outcome {
            Outcome::Whole(other) if whole.len().max(other.len()) > LONGEST => from_difference(whole, other),
            _ => abridged(whole),
        }),
        word => parts.extend(word.word().map(String::from)),
    }
    if answer.outcome == other.outcome {
        if let (Some(groups), Some(others)) = (&answer.groups, &other.groups)
            && groups != others
        {
            parts.extend(groups.iter().map(|(name, &span)| format!("<{}> {}", visible(name), capture(input, span))));
            if groups.is_empty() {
                parts.push("no named groups".into());
            }
        }
        if let (Some(index), Some(other)) = (answer.last_index, other.last_index)
            && index != other
        {
            parts.push(format!("then lastIndex = {index}"));
        }
    }
    parts.join(", ")
}

/// As [`describe`], for the standard's answer. All that its methods throw is a `TypeError`.
pub fn describe_expected(expected: &Answer, other: &Answer, input: &[u16]) -> String {
    if expected.outcome == Outcome::Throw { "Throw (TypeError)".into() } else { describe(expected, other, input) }
}

/// What a finding expects and what it got, with what else the engine said.
pub(crate) fn expected_and_got(finding: &Finding) -> [String; 2] {
    let input = &finding.case.call.spelt_out().input;
    let got = describe(&finding.got, &finding.expected, input);
    let got = finding.detail.as_ref().map_or(got.clone(), |detail| format!("{got} ({})", abridged(detail)));
    [describe_expected(&finding.expected, &finding.got, input), got]
}

/// What experiments showed about a finding: its diagnosis, unless the title has said it, and its twin.
pub(crate) fn diagnosis_and_twin(finding: &Finding) -> Vec<String> {
    let mut clues = Vec::new();
    match &finding.behaves_as {
        Some(Diagnosis::Departure(departure)) if departure.to_string() == finding.title => {
            clues.push(format!("In the standard, see {}.", departure.section().name));
        }
        Some(diagnosis) if !diagnosis.to_string().starts_with(&finding.title) => {
            clues.push(format!("On every input tried: {}", abridged(&diagnosis.to_string())));
        }
        _ => {}
    }
    match &finding.twin {
        Some(twin) if finding.case.subject().parsed.is_err() => {
            clues.push(format!("{} does reject `{twin}`, which has the same error.", finding.engine));
        }
        Some(twin) => clues.push(format!("{} is right on `{twin}`, which means the same.", finding.engine)),
        None => {}
    }
    if finding.is_also_fatal {
        clues.push("Some other cases of it hang or kill the engine.".into());
    }
    clues.extend(finding.related.iter().map(|id| format!("It may be the same fault as {id}.")));
    clues
}

/// A line for each other case that the finding holds. Those that add a symptom come first.
pub(crate) fn merged_cases(finding: &Finding) -> Vec<String> {
    let (mut symptoms, mut first, mut rest) = (vec![finding.symptom], Vec::new(), Vec::new());
    for (reduced, evidence) in finding.merged_cases() {
        let why = evidence.map(|evidence| format!(" (listed here as it {})", evidence.phrase())).unwrap_or_default();
        let line = format!("`{}`: {}{why}", abridged(&reduced.case.to_string()), reduced.symptom.phrase());
        if symptoms.contains(&reduced.symptom) { &mut rest } else { &mut first }.push(line);
        symptoms.push(reduced.symptom);
    }
    [first, rest].concat()
}

/// The diagnosis, the twin, and the first of the other cases.
pub(crate) fn clues(finding: &Finding) -> Vec<String> {
    let (mut clues, merged) = (diagnosis_and_twin(finding), merged_cases(finding));
    clues.extend(merged.iter().take(MERGED_SHOWN).map(|case| format!("Also {case}")));
    if merged.len() > MERGED_SHOWN {
        clues.push(format!("And {} more, in report.html.", merged.len() - MERGED_SHOWN));
    }
    clues
}

/// Splits `text` at backticks, so that the pieces at odd indices are code. It stays whole if they do not pair up.
pub(crate) fn code_spans(text: &str) -> Vec<&str> {
    let pieces: Vec<&str> = text.split('`').collect();
    let pair_up = pieces.len() % 2 == 1 && pieces.iter().skip(1).step_by(2).all(|code| !code.is_empty());
    if pair_up { pieces } else { vec![text] }
}

/// What the run's other engines make of the case. That regexam's own PikeVM is right goes without saying.
pub(crate) fn sides(finding: &Finding) -> String {
    let agree: Vec<String> = finding.agree.iter().filter(|engine| *engine != "pikevm").cloned().collect();
    let mut said = Vec::new();
    for (verb, engines) in [("passes on", &agree), ("also fails on", &finding.also_wrong)] {
        if !engines.is_empty() {
            said.push(format!("{verb} {}", engines.join(", ")));
        }
    }
    said.join("; ")
}

pub(crate) fn status(finding: &Finding) -> &'static str {
    if finding.status == Status::New { "new" } else { "known" }
}

pub(crate) fn with_status(run: &Run, status: Status) -> impl Iterator<Item = &Finding> {
    run.findings.iter().filter(move |finding| finding.status == status)
}

/// The verdict on a run, in a line.
pub(crate) fn headline(run: &Run) -> String {
    let new = run.new_findings();
    let concerns = run.summary.concerns();
    let is_against = run.has_an_older_build();
    let mut line = match run.conclusion() {
        Conclusion::Passed => if is_against { "No regression" } else { "Nothing new" }.into(),
        Conclusion::Inconclusive => "Inconclusive".into(),
        Conclusion::Failed if new == 0 => "Failed".into(),
        Conclusion::Failed => plural(new as u64, if is_against { "regression" } else { "new finding" }),
    };
    if !concerns.is_empty() {
        line += &format!("{} {}", if new == 0 { ":" } else { "," }, plural(concerns.len() as u64, "problem"));
    }
    for (count, what) in [(run.findings.len() - new, "known"), (run.summary.fixed.len(), "fixed")] {
        if count > 0 {
            line += &format!(", {count} {what}");
        }
    }
    line + if run.summary.complete { "" } else { " (the run was cut short)" }
}

fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./=@".contains(c)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// The arguments that give `case` to a command: a literal and an input where they can say it, else
/// the record itself.
fn case_arguments(case: &Case) -> String {
    let call = &case.call;
    let is_plain = call.op == Op::Exec
        && call.options().next().is_none()
        && case.warmup.is_empty()
        && !case.needs_a_new_process()
        && !case.flags.has(b'/')
        && call.input.first() != Some(&b'-'.into());
    if !(is_plain && case.pattern.is_visible() && case.flags.is_visible()) {
        return shell_word(&Record::from(case.clone()).fields.to_string());
    }
    let mut arguments = shell_word(&case.literal().to_string());
    if call.input.is_visible() {
        arguments += &format!(" {}", shell_word(&call.input.to_string()));
    } else {
        let quoted = call.input.quoted();
        arguments += &format!(" {} --escaped", shell_word(&quoted[1..quoted.len() - 1]));
    }
    if call.last_index != 0 {
        arguments += &format!(" --last-index {}", call.last_index);
    }
    arguments
}

/// The shell command that runs `subcommand` on a finding's case and engine.
pub fn replay_command(finding: &Finding, subcommand: &str) -> String {
    let mut command = format!("regexam {subcommand} {}", case_arguments(&finding.case));
    // The engine of a stored answer has no command.
    if !finding.command.is_empty() {
        let option = if finding.is_rewriter { "--rewriter" } else { "--engine" };
        command += &format!(" {option} {}", shell_word(&finding.command));
    }
    command.extend(finding.compared_groups.iter().map(|groups| format!(" --groups {}", shell_word(groups))));
    command
}
