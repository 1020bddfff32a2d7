//! `audit --regexes`: a verdict on the rewrite of each of a user's own regexes.

use anyhow::{Result, bail, ensure};
use regexam_engines::Interrupt;
use regexam_equiv::Verdict;
use regexam_harness::{Concern, Conclusion, Problem, conclude};
use regexam_oracle::{Audit, Rewrites, Target};
use regexam_record::{Case, Fields, Outcome};
use regexam_report::terminal::{BAD, STRONG};
use regexam_report::{abridged, rewrites_in_words, thousands};
use regexam_syntax::Subject;

use super::files::{self, Placed};
use super::output::{self, Output};
use super::{arguments, results, verdicts};

/// How a rewriter fared.
#[derive(Default)]
struct Counts {
    rewrites: Rewrites,
    declined: u64,
    timed_out: u64,
    /// The regexes on which it hung or died.
    failed: u64,
}

pub(super) fn own_regexes(rewriters: &[Target], arguments: &arguments::Audit, out: &mut Output) -> Result<Conclusion> {
    let (mut regexes, mut exit) = (Vec::new(), Conclusion::Passed);
    for path in &arguments.regexes {
        for Placed { place, item } in files::regexes(path)? {
            match item.subject() {
                Subject { parsed: Err(error), .. } => {
                    exit = output::error(format_args!("{place}:\n{}", error.render(&item.pattern, &item.flags)));
                }
                subject => regexes.push((place, item, subject)),
            }
        }
    }
    ensure!(!regexes.is_empty(), "there is no valid regex to audit");
    let parsed: Vec<_> = regexes.iter().filter_map(|(.., it)| Some(&it.parsed.as_ref().ok()?.regex)).collect();
    if let Some(group) = arguments.compared.groups.as_ref().and_then(|groups| groups.in_none_of(&parsed)) {
        bail!("--groups names the group `{group}`, which none of the regexes has");
    }
    let (mut wrong, mut open, mut concerns) = (0, 0, Vec::new());
    for rewriter in rewriters {
        let (mut oracle, mut counts) = (rewriter.start(&Interrupt::default())?, Counts::default());
        for (place, case, subject) in &regexes {
            let audit = oracle.rewriter().expect("it is one").audit(subject)?;
            counts.rewrites.count(&audit);
            match &audit {
                Audit::NoAnswer(Outcome::Unsupported, _) => counts.declined += 1,
                Audit::NoAnswer(Outcome::Undecided, _) => counts.timed_out += 1,
                Audit::NoAnswer(..) => counts.failed += 1,
                _ => {}
            }
            if arguments.json {
                out.raw(&format!("{}\n", in_json(place, case, rewriter.name(), &audit)));
            } else if let Some(words) = in_words(&audit) {
                out.line(format_args!("{place}: {}\n{words}", abridged(&case.regex_to_javascript())));
            }
            out.flush();
        }
        let Counts { mut rewrites, declined, timed_out, failed } = counts;
        rewrites.unknown += timed_out;
        if !arguments.json {
            let failures =
                if failed > 0 { format!(", {} that it failed on", thousands(failed)) } else { String::new() };
            let (name, counts) = (rewriter.name(), rewrites_in_words(&rewrites));
            out.line(format_args!("Rewrites by {name}: {counts}, {} declined{failures}.", thousands(declined)));
        }
        if declined + timed_out == regexes.len() as u64 {
            output::error(format_args!(
                "{} declined every regex or was too slow, so nothing was checked",
                rewriter.name()
            ));
            concerns.push(Concern::new(rewriter.name(), Problem::NothingChecked, false));
        }
        wrong += rewrites.refuted + failed + results::tell_flakes(&mut *oracle);
        open += rewrites.unknown;
    }
    concerns.extend(verdicts::unproved(open, arguments.prove));
    Ok(exit.max(conclude(wrong, &concerns)))
}

/// `None` if all is well.
fn in_words(audit: &Audit) -> Option<String> {
    let heading = |verdict: String, rewritten: &Case, rule: &Option<String>| {
        let rule = rule.as_ref().map(|rule| format!(", by rule {rule}")).unwrap_or_default();
        format!("{verdict}: rewritten to {}{rule}\n", abridged(&rewritten.regex_to_javascript()))
    };
    let (refuted, unknown) = (format!("{BAD}refuted{BAD:#}"), format!("{STRONG}unknown{STRONG:#}"));
    Some(match audit {
        Audit::Unchanged | Audit::NoAnswer(Outcome::Unsupported, _) => return None,
        Audit::NoAnswer(Outcome::Undecided, _) => format!("{unknown}: the rewriter needs a longer --timeout.\n"),
        Audit::NoAnswer(outcome, note) => format!(
            "{BAD}no answer{BAD:#}: {} {}\n",
            outcome.word().unwrap_or("not a rewrite"),
            abridged(note.as_deref().unwrap_or_default())
        ),
        Audit::Invalid { rewritten, rule } => heading(refuted, rewritten, rule) + "That is no valid regex.\n",
        Audit::Excused { rewritten } => {
            heading(unknown, rewritten, &None)
                + "They differ, but on an input where versions of Unicode or readings of the standard do.\n"
        }
        Audit::Rewritten { rewritten, verdict, rule } => match verdict {
            Verdict::Equivalent(_) => return None,
            Verdict::Different(difference) => heading(refuted, rewritten, rule) + &verdicts::witness_lines(difference),
            Verdict::Unknown(obstacle) => {
                format!("{}{obstacle} A bounded search found no difference.\n", heading(unknown, rewritten, rule))
            }
        },
    })
}

fn in_json(place: &str, case: &Case, rewriter: &str, audit: &Audit) -> Fields {
    let mut object = Fields::default();
    object.set("place", place);
    object.set("rewriter", rewriter);
    object.set("a", &case.literal());
    if let Audit::Invalid { rewritten, .. } | Audit::Excused { rewritten } | Audit::Rewritten { rewritten, .. } = audit
    {
        object.set("b", &rewritten.literal());
    }
    if let Audit::Invalid { rule, .. } | Audit::Rewritten { rule, .. } = audit {
        object.set_optional("rule", rule.as_ref());
    }
    match audit {
        Audit::Rewritten { verdict, .. } => verdicts::write(verdict, &mut object),
        Audit::Unchanged => object.set("verdict", "unchanged"),
        Audit::Invalid { .. } => object.set("verdict", "invalid"),
        Audit::Excused { .. } | Audit::NoAnswer(Outcome::Undecided, _) => {
            object.set("verdict", "unknown");
            object.set("reason", if matches!(audit, Audit::Excused { .. }) { "excused" } else { "timeout" });
        }
        Audit::NoAnswer(outcome, note) => {
            object.set("verdict", if *outcome == Outcome::Unsupported { "declined" } else { "failed" });
            object.set_optional("detail", note.as_ref());
        }
    }
    object
}
