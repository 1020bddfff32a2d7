//! `equiv` and `laws`: searches for a context that tells two regexes apart.

use anyhow::{Result, anyhow};
use regexam_equiv::laws::{LAWS, Law, Verdict, decide};
use regexam_equiv::{Bound, Difference, Options, Scope, Side, compare};
use regexam_record::{Fields, Record};
use regexam_report::terminal::{BAD, FAINT, GOOD, STRONG, table};
use regexam_report::{abridged, describe, thousands};
use regexam_syntax::Text;
use regexam_syntax::ast::Direction;

use super::output::Output;
use super::{Exit, arguments, cases};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

fn word(direction: Direction) -> &'static str {
    if direction == Direction::Forward { "forward" } else { "backward" }
}

fn side(literal: &str) -> Result<Side> {
    let case = cases::literal(literal)?;
    Side::new(&case.pattern, &case.flags).map_err(|error| {
        anyhow!(
            "{} cannot be compared:\n{}",
            abridged(&Text::from(literal).to_string()),
            error.render(&case.pattern, &case.flags)
        )
    })
}

fn witness_records(difference: &Difference) -> [Fields; 2] {
    [0, 1].map(|side| {
        let mut fields = Record::from(difference.witness[side].clone()).fields;
        fields.set_expected(&difference.answers[side]);
        fields
    })
}

/// Two lines of JavaScript.
fn witness_lines(Difference { witness, answers, .. }: &Difference) -> String {
    let code = witness.each_ref().map(|case| format!("{case};"));
    let width = code.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let line = |side: usize| {
        format!(
            "    {:width$}  {FAINT}// {}{FAINT:#}\n",
            code[side],
            describe(&answers[side], &answers[1 - side], &witness[side].call.input)
        )
    };
    line(0) + &line(1)
}

fn bound_in_words(bound: &Bound) -> String {
    let alphabet =
        abridged(&bound.alphabet.iter().map(|&c| Text::from_iter([c]).quoted()).collect::<Vec<_>>().join(" "));
    let mut words = format!(
        "Tried: every input of up to {} characters over {alphabet}, and {} inputs derived from the patterns.",
        bound.length,
        thousands(bound.derived)
    );
    if bound.undecided > 0 {
        words += &format!(" {} trees were too large to compare.", thousands(bound.undecided));
    }
    words
}

pub(super) fn equiv(arguments: &arguments::Equiv, out: &mut Output) -> Result<Exit> {
    let mut options = Options::default();
    options.effort *= u64::from(arguments.effort);
    let contexts;
    (options.scope, contexts) = match arguments.direction {
        _ if arguments.observational => (Scope::Observational, "as whole regexes"),
        arguments::Direction::Forward => (Scope::Forward, "reading forward"),
        arguments::Direction::Backward => (Scope::Backward, "reading backward"),
        arguments::Direction::Both => (Scope::Both, "in either direction"),
    };
    let comparison = compare(&side(&arguments.a)?, &side(&arguments.b)?, &options);
    let (difference, bound) = (comparison.difference.as_ref(), &comparison.bound);
    if arguments.json {
        let (mut object, mut searched) = (Fields::default(), Fields::default());
        searched.set("alphabet", &bound.alphabet.iter().map(|&c| Text::from_iter([c])).collect::<Vec<_>>());
        searched.set("length", &bound.length);
        searched.set("derived", &bound.derived);
        searched.set("undecided", &bound.undecided);
        object.set("witness", &difference.map(witness_records));
        object.set_optional("direction", difference.map(|difference| word(difference.direction)));
        object.set_optional("unobservable", comparison.unobservable.as_ref());
        object.set("bound", &searched);
        out.raw(&format!("{object}\n"));
    } else if let Some(difference) = difference {
        let place = if difference.direction == Direction::Forward { "" } else { " inside a lookbehind" };
        out.styled(&format!("{BAD}They differ{place}.{BAD:#} Run these:\n\n{}", witness_lines(difference)));
    } else {
        out.line(format_args!(
            "{STRONG}No difference found{STRONG:#} {contexts}. The search is bounded, so that is no proof.\n{}",
            bound_in_words(bound)
        ));
        if let Some(input) = &comparison.unobservable {
            out.line(format_args!("On {input:?} their leaves differ, so the paper's definition tells them apart, but no context was found in which exec does."));
        }
    }
    Ok(Exit::finding_if(difference.is_some()))
}

/// Exits 1 if the search and the paper disagree.
pub(super) fn laws(arguments: &arguments::Laws, out: &mut Output) -> Exit {
    let both_ways = |law: &Law| {
        std::thread::scope(|scope| {
            let searches =
                DIRECTIONS.map(|direction| scope.spawn(move || decide(law, direction, arguments.instances as usize)));
            searches.map(|search| search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    };
    let mut rows = vec![["law", "from", "to", "forward", "backward"].map(String::from).into()];
    let (mut refutations, mut surprises, mut least) = (String::new(), 0, usize::MAX);
    for law in LAWS {
        let mut row: Vec<String> = [law.name, law.left, law.right].map(String::from).into();
        for (direction, verdict) in DIRECTIONS.into_iter().zip(both_ways(law)) {
            let difference = if let Verdict::Refuted(difference) = &verdict { Some(&**difference) } else { None };
            let surprise = if difference.is_some() == law.holds(direction) { " (not as in the paper)" } else { "" };
            surprises += usize::from(!surprise.is_empty());
            let mut object = Fields::default();
            object.set("law", law.name);
            object.set("direction", word(direction));
            object.set("holdsInPaper", &law.holds(direction));
            object.set("witness", &difference.map(witness_records));
            if let Verdict::Stands { instances, length } = verdict {
                row.push(format!("✓ {instances}{surprise}"));
                least = least.min(length);
                object.set("instances", &instances);
                object.set("length", &length);
            } else if let Some(difference) = difference {
                row.push(format!("✗{surprise}"));
                refutations +=
                    &format!("{STRONG}{}, {}{STRONG:#}\n{}", law.name, word(direction), witness_lines(difference));
            }
            if arguments.json {
                out.raw(&format!("{object}\n"));
            }
        }
        rows.push(row);
    }
    if !arguments.json {
        out.styled(&format!("{}\n{refutations}\n", table(&rows, 5)));
        out.line(format_args!("✓ N: no difference in N instances, each on every input of up to at least {least} characters. ✗: refuted above."));
        out.line(if surprises == 0 {
            format!("{GOOD}Every cell is as in the paper.{GOOD:#}")
        } else {
            format!("{BAD}{surprises} cells are not as in the paper.{BAD:#}")
        });
    }
    Exit::finding_if(surprises > 0)
}
