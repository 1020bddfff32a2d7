//! `laws`: the paper's rewrites, each tried on many instances.

use regexam_equiv::laws::{LAWS, Law, Standing, try_out};
use regexam_harness::{Conclusion, conclude};
use regexam_record::Fields;
use regexam_report::terminal::{BAD, GOOD, STRONG, table};
use regexam_syntax::ast::Direction;

use super::arguments;
use super::output::Output;
use super::verdicts::{witness_lines, witness_records, word};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

/// Exits 1 if the outcome is not as in the paper.
pub(super) fn laws(arguments: &arguments::Laws, out: &mut Output) -> Conclusion {
    let both_ways = |law: &Law| {
        std::thread::scope(|scope| {
            let searches =
                DIRECTIONS.map(|direction| scope.spawn(move || try_out(law, direction, arguments.instances as usize)));
            searches.map(|search| search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    };
    let mut rows = vec![["law", "from", "to", "forward", "backward"].map(String::from).into()];
    let (mut refutations, mut surprises, mut least) = (String::new(), 0, usize::MAX);
    for law in LAWS {
        let mut row: Vec<String> = [law.name, law.left, law.right].map(String::from).into();
        for (direction, verdict) in DIRECTIONS.into_iter().zip(both_ways(law)) {
            let difference = if let Standing::Refuted(difference) = &verdict { Some(&**difference) } else { None };
            let surprise = if difference.is_some() == law.holds(direction) { " (not as in the paper)" } else { "" };
            surprises += usize::from(!surprise.is_empty());
            let mut object = Fields::default();
            object.set("law", law.name);
            object.set("direction", word(direction));
            object.set("holdsInPaper", &law.holds(direction));
            object.set("witness", &difference.map(witness_records));
            if let Standing::Stands { instances, proved, length } = verdict {
                row.push(format!("✓ {proved} of {instances}{surprise}"));
                least = least.min(length);
                object.set("instances", &instances);
                object.set("proved", &proved);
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
        out.line(format_args!("✓ P of N: no difference in N instances, of which P are proved. The others were tried on every input of up to at least {least} characters. ✗: refuted above."));
        out.line(if surprises == 0 {
            format!("{GOOD}Every cell is as in the paper.{GOOD:#}")
        } else {
            format!("{BAD}{surprises} cells are not as in the paper.{BAD:#}")
        });
    }
    conclude(surprises as u64, &[])
}
