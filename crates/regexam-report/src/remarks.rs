//! What must be said of a run beside its findings: its problems, and what it did not test.

use regexam_gen::combinations;
use regexam_harness::{Concern, ContestedChange, ContestedChanges, EngineSummary, Problem, Run, Summary, Tally};
use regexam_oracle::{Excuse, Rewrites};

use crate::words::{abridged, listed, plural, thousands, visible};

/// How many items of a list are named.
const NAMED: usize = 8;
/// Below so many cases a second, over at least so many seconds, a run says unasked where its time went.
const SLOW: f64 = 5000.0;
const LONG_ENOUGH_TO_TELL: f64 = 10.0;

fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.001 { "under 0.1%".into() } else { format!("{:.1}%", 100.0 * share) }
}

/// One problem of a run, and where to look next.
pub fn concern(concern: &Concern) -> String {
    let advice = match concern.problem {
        Problem::NothingChecked => " before the run ended. A slow engine may need a longer --timeout or --time",
        Problem::PlainestWrong(_) => {
            ". Its adapter may be at fault: see how docs/protocol.md encodes text and positions"
        }
        Problem::Deaths(_) | Problem::Flaky(_) => ": see unrepeated.jsonl",
        Problem::Untriaged(_) | Problem::Unconfirmed(_) => ": run `regexam reduce` on untriaged.jsonl",
        _ => "",
    };
    format!("{}{advice}.", problem(concern))
}

/// One problem of a command that keeps no run.
pub fn concern_without_a_folder(concern: &Concern) -> String {
    problem(concern) + "."
}

fn problem(concern: &Concern) -> String {
    let problem = match &concern.problem {
        Problem::NothingChecked => "no case was checked".into(),
        Problem::PlainestWrong(cases) => format!("{cases} of the plainest cases are wrong, so no others were tried"),
        Problem::MostlyUndecided(cases) => format!(
            "{}, more than half, got no verdict. A slow engine may need a longer --timeout",
            plural(*cases, "case")
        ),
        Problem::GaveUp(cases) => format!("it answered Undecided to {}, more than 1%", plural(*cases, "case")),
        Problem::Unanswered(cases) => {
            format!(
                "{} got no answer. Answer one that is left out on purpose with \"Unsupported\"",
                plural(*cases, "case")
            )
        }
        Problem::CutShort => "it was cut short".into(),
        Problem::MissingShards(shards) => {
            format!(
                "nothing is known of the shards {}, which are not part of this run",
                listed(shards.iter(), NAMED, ", ")
            )
        }
        Problem::NotRun(command) => {
            format!("nothing failed, but the records are from `{command}`. To replay them there, name it with --engine")
        }
        Problem::Unproved(rewrites) => format!("{} went unproved", plural(*rewrites, "rewrite")),
        Problem::Lost(abilities) => format!("it has lost what its baseline had: {}", abilities.join(", ")),
        Problem::Declines { now, before } => {
            let [now, before] = [*now, *before].map(percent);
            format!("it answers Unsupported to {now} of its cases, and to {before} in its baseline")
        }
        Problem::Deaths(times) => format!("it died or hung {}, and no case does that alone", plural(*times, "time")),
        Problem::Flaky(answers) => format!("{} did not come again", plural(*answers, "wrong answer")),
        Problem::Unconfirmed(cases) => {
            format!("{} seemed to hang, and there was no time to make sure", plural(*cases, "case"))
        }
        Problem::Untriaged(answers) => {
            format!("{} that no finding explains could not be shrunk in time", plural(*answers, "wrong answer"))
        }
    };
    let engine = if concern.engine.is_empty() { "the run" } else { &concern.engine };
    let part = if concern.is_of_a_part { ", in one of the merged runs" } else { "" };
    visible(format!("Problem with {engine}{part}: {problem}"))
}

/// The problems of a run, a sentence for each.
pub(crate) fn concerns(run: &Run) -> Vec<String> {
    run.summary.concerns().iter().map(concern).collect()
}

/// What was decided of a rewriter's rewrites.
pub fn rewrites_in_words(rewrites: &Rewrites) -> String {
    let [proved, refuted, unknown, unchanged] =
        [rewrites.proved, rewrites.refuted, rewrites.unknown, rewrites.unchanged].map(thousands);
    format!("{proved} proved, {refuted} refuted, {unknown} unknown; {unchanged} left unchanged")
}

fn contested_changes(name: &str, changes: &ContestedChanges) -> Vec<String> {
    if changes.count == 0 {
        return Vec::new();
    }
    let answers = plural(changes.count, "answer");
    let heading = format!("Changed on {name}, and no failure, since the standard leaves them in doubt: {answers}.");
    let example = |it: &ContestedChange| format!("For one, {} gave {} and now gives {}.", it.case, it.before, it.now);
    [heading].into_iter().chain(changes.examples.iter().map(|it| abridged(&example(it)))).collect()
}

fn all_seconds(EngineSummary { seconds, time, .. }: &EngineSummary) -> f64 {
    seconds + time.generating + time.attributing + time.triage
}

fn is_slow(engine: &EngineSummary) -> bool {
    all_seconds(engine) > LONG_ENOUGH_TO_TELL && (engine.tally.cases as f64) < SLOW * all_seconds(engine)
}

fn where_the_time_went(name: &str, engine: &EngineSummary) -> Option<String> {
    let EngineSummary { seconds, time, tally, .. } = engine;
    // An older summary has no times.
    let all = Some(all_seconds(engine)).filter(|_| time.generating > 0.0)?;
    let parts = [seconds - time.restarting, time.restarting, time.attributing + time.triage, time.generating];
    let [answering, restarting, sorting, generating] = parts.map(|part| format!("{:.0}%", 100.0 * part / all));
    let speed = thousands((tally.cases as f64 / all) as u64);
    Some(format!(
        "Time on {name}, at {speed} cases a second for each job: {answering} waiting for its answers, {restarting} for \
         hangs and restarts, {sorting} shrinking and sorting wrong answers, {generating} making cases."
    ))
}

/// The remarks on one engine.
pub(crate) fn remarks_on(run: &Run, name: &str) -> Vec<String> {
    let Some(engine) = run.summary.engines.get(name) else { return Vec::new() };
    let EngineSummary { tally, covered, missing, against, starts_for_each_batch, .. } = engine;
    let mut remarks: Vec<String> = covered.iter().map(|covered| format!("Covered on {name}: {covered}.")).collect();
    let share = |cases: u64| percent(tally.share(cases));
    if !tally.rewrites.is_empty() {
        remarks.push(format!("Rewrites by {name}: {}.", rewrites_in_words(&tally.rewrites)));
    }
    if let Some(old) = against {
        remarks.push(format!(
            "Held {name} against {} ({}), which was no better on {}. Fixes were sought in {}.",
            old.command,
            old.version,
            plural(tally.wrong_before, "wrong answer"),
            plural(old.sampled, "case")
        ));
        remarks.extend(contested_changes(name, &old.contested_changes));
    }
    if run.summary.profile == Summary::ANSWERS && tally.wrong > 0 {
        remarks.push(format!(
            "{name} could be asked nothing more. So no case is reduced, and findings are grouped by what their cases share."
        ));
    }
    remarks.extend(where_the_time_went(name, engine).filter(|_| is_slow(engine)));
    if *starts_for_each_batch {
        remarks.push(format!(
            "{name} cannot read requests as they come, so it starts again for each batch. That is slow."
        ));
    }
    if !engine.only.is_empty() {
        remarks.push(format!("Tested on {name}: only what fits `{}`, as it asks.", engine.only.join(" ")));
    }
    if !missing.is_empty() {
        remarks.push(format!("Not tested on {name}, which lacks them: {}.", missing.join(", ")));
    }
    if 100 * tally.unsupported > tally.cases {
        remarks.push(format!("Not tested on {name}, which declined them: {} of the cases.", share(tally.unsupported)));
    }
    if let Some((_, cases)) = tally.excuses().find(|(excuse, _)| *excuse == Excuse::GaveUp) {
        remarks.push(format!("Not tested on {name}, which answered Undecided: {} of the cases.", share(cases)));
    }
    if tally.skipped > 0 {
        remarks.push(format!(
            "Not tested on {name}: {} of the cases, skipped so as not to hang or kill it again.",
            share(tally.skipped)
        ));
    }
    for (faults, what) in [
        (&run.summary.unchecked, format!("that got no verdict on {name}, and so excuse nothing")),
        (&run.summary.changed, format!("with a case that is fixed on {name}, or fails in another way")),
    ] {
        let own = faults.iter().filter(|fault| fault.engine == name);
        let ids: Vec<_> = own.map(|fault| if fault.id.is_empty() { &fault.case } else { &fault.id }).collect();
        if !ids.is_empty() {
            remarks.push(format!("Known faults {what}: {}.", listed(ids.into_iter(), NAMED, ", ")));
        }
    }
    let concerns = run.summary.concerns();
    let is_raised =
        |problem: Problem| concerns.iter().any(|concern| concern.engine == name && concern.problem == problem);
    for (count, what, problem) in
        [(tally.deaths, "Deaths", Problem::Deaths as fn(_) -> _), (tally.flaky, "Wrong answers", Problem::Flaky)]
    {
        if count > 0 && !is_raised(problem(count)) {
            remarks.push(format!(
                "{what} on {name} that did not come again, as before: {}. See unrepeated.jsonl.",
                thousands(count)
            ));
        }
    }
    remarks.into_iter().map(visible).collect()
}

/// A sentence for each reason why `engine` may differ from the reference, with how often it did.
pub fn allowed_differences(engine: &str, tally: &Tally) -> Vec<String> {
    let allowed = tally.excuses().filter(|(excuse, _)| excuse.category().passes());
    let sentence = |(excuse, count): (Excuse, u64)| {
        visible(format!("Not held against {engine}: {}, as {}.", plural(count, "answer"), excuse.reason()))
    };
    allowed.map(sentence).collect()
}

/// What a run did not test.
pub(crate) fn remarks(run: &Run) -> Vec<String> {
    let without = &run.summary.without;
    let as_asked = (!without.is_empty()).then(|| visible(format!("Not tested, as asked: {}.", without.join(", "))));
    as_asked.into_iter().chain(run.summary.engines.keys().flat_map(|name| remarks_on(run, name))).collect()
}

/// What a run covered, and why each case that was neither right nor wrong was not.
pub(crate) fn details(run: &Run) -> Vec<String> {
    let (summary, mut details) = (&run.summary, Vec::new());
    for (name, engine) in &summary.engines {
        let tally = &engine.tally;
        details.extend(where_the_time_went(name, engine).filter(|_| !is_slow(engine)));
        for (excuse, count) in tally.excuses().filter(|(excuse, _)| !excuse.category().passes()) {
            details.push(format!("No verdict on {name}: {}, as {}.", plural(count, "case"), excuse.reason()));
        }
        details.extend(allowed_differences(name, tally));
        if summary.profile == "all" && tally.cases < combinations::SPREAD {
            details.push(format!(
                "Tried on {name}: {} of the small patterns that combine a few constructs. A run of {} cases has all.",
                percent(combinations::progress(tally.cases)),
                thousands(combinations::SPREAD)
            ));
        }
    }
    if !["exhaustive", Summary::ARTIFACTS, Summary::ANSWERS].contains(&summary.profile.as_str()) {
        for reach in summary.coverage.reach() {
            let missed = listed(reach.missed.iter(), NAMED, ", ");
            let never = if missed.is_empty() { missed } else { format!("; never {missed}") };
            details.push(format!("Reached {} of {} {}{never}.", reach.reached, reach.total, reach.what));
        }
    }
    details.into_iter().map(visible).collect()
}
