//! `equiv`: whether one regex can replace another, for one pair or for a file of them.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use regexam_equiv::{Bound, Comparison, Cover, Groups, Options, Scope, Side, Verdict, compare};
use regexam_harness::{Conclusion, conclude};
use regexam_record::{Fields, Lexed, parse_literal};
use regexam_report::terminal::{BAD, GOOD, STRONG};
use regexam_report::{abridged, thousands};
use regexam_syntax::ast::Direction;
use regexam_syntax::{Flag, Text};

use super::output::Output;
use super::{arguments, cases, files, verdicts};

struct Pair {
    sides: [Side; 2],
    groups: Groups,
    /// The fields of the pair's line in a file. The JSON output keeps them.
    fields: Fields,
}

impl Pair {
    fn new(literals: [&str; 2], groups: Groups, fields: Fields) -> Result<Self> {
        let mut sides = [side(literals[0])?, side(literals[1])?];
        if let Some(complaint) = Side::compare_only(&mut sides, &groups) {
            bail!("in the map of groups, {complaint}");
        }
        Ok(Self { sides, groups, fields })
    }

    /// Reads a line of a file, or an item of an array. Its own map of groups goes before the `usual` one.
    fn from_line(line: &str, usual: &Groups) -> Result<Self> {
        let mut fields = Fields::default();
        if line.starts_with('{') {
            fields = serde_json::from_str(line).context("not a JSON object")?;
        } else if line.starts_with('[') {
            let [a, b]: [String; 2] = serde_json::from_str(line).context("not two strings")?;
            fields.set("a", &a);
            fields.set("b", &b);
        } else {
            let is_literal =
                |text: &str| parse_literal(&Text::from(text)).is_some_and(|it| it.lexed() == Lexed::Literal);
            let splits = line.match_indices([' ', '\t']).map(|(at, _)| line.split_at(at));
            let mut splits = splits.filter(|(a, b)| b.trim_start().starts_with('/') && is_literal(a));
            let (a, b) = splits.next().context("not two regex literals: write /pattern/flags /pattern/flags")?;
            ensure!(is_literal(b.trim_start()), "`{}` is not one regex literal", Text::from(b.trim_start()));
            fields.set("a", a);
            fields.set("b", b.trim_start());
        }
        let [a, b]: [String; 2] = [fields.require("a")?, fields.require("b")?];
        let own = fields.get::<String>("comparedGroups")?.map(|map| map.parse().map_err(|why| anyhow!("{why}")));
        Self::new([&a, &b], own.unwrap_or_else(|| Ok(usual.clone()))?, fields)
    }

    fn flags_differ(&self) -> bool {
        let [a, b] = self.sides.each_ref().map(Side::as_case);
        Flag::ALL.into_iter().any(|flag| a.has_flag(flag) != b.has_flag(flag))
    }

    /// Whether `verdict` says that the two are the same, with nothing to add.
    fn is_proved_by(&self, verdict: &Verdict) -> bool {
        match verdict {
            Verdict::Equivalent(Cover::Methods) => true,
            Verdict::Equivalent(Cover::Contexts) => !self.flags_differ(),
            Verdict::Equivalent(Cover::ContextsWithoutBackreferences) => {
                self.groups != Groups::ALL && !self.flags_differ()
            }
            _ => false,
        }
    }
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

fn scope_in_words(scope: Scope) -> &'static str {
    match scope {
        Scope::Forward => "reading forward",
        Scope::Backward => "reading backward",
        Scope::Both => "in either direction",
        _ => "as whole regexes",
    }
}

fn cover_in_words(cover: Cover, scope: Scope, pair: &Pair) -> String {
    let reading = scope_in_words(scope);
    let words = match cover {
        Cover::Contexts => format!("in every context without modifiers around them, {reading}."),
        Cover::ContextsWithoutBackreferences if pair.groups != Groups::ALL => format!(
            "in every context that has no modifiers around them and no backreference to their groups, {reading}."
        ),
        Cover::ContextsWithoutBackreferences => format!(
            "in every context that has no modifiers around them and no backreference to their groups, {reading}. The other contexts were past the budget."
        ),
        Cover::Methods => return "as whole regexes, under every method.".into(),
        Cover::Exec => {
            return "as whole regexes, under exec from the start of the input. Another method, such as split, may tell them apart.".into();
        }
    };
    words
        + if pair.flags_differ() {
            " But their flags differ, and what that does to the context or to a method is not covered."
        } else {
            ""
        }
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

fn in_words(Comparison { verdict, bound, .. }: &Comparison, scope: Scope, pair: &Pair) -> String {
    let compared = match pair.groups.to_string().as_str() {
        "all" => String::new(),
        "none" => "Only the whole match was compared.\n".into(),
        map => format!("Beside the whole match, only these groups were compared: {map}.\n"),
    };
    let words = match verdict {
        Verdict::Equivalent(cover) => format!("{GOOD}Equivalent{GOOD:#} {}\n", cover_in_words(*cover, scope, pair)),
        Verdict::Different(difference) => {
            let place = if difference.direction == Direction::Forward { "" } else { " inside a lookbehind" };
            format!("{BAD}They differ{place}.{BAD:#} Run these:\n\n{}", verdicts::witness_lines(difference))
        }
        Verdict::Unknown(obstacle) => format!(
            "{STRONG}No difference found{STRONG:#} {}. The search is bounded, so that is no proof.\n{obstacle}\n{}\n",
            scope_in_words(scope),
            bound_in_words(bound)
        ),
    };
    words + &compared
}

fn in_json(Comparison { verdict, bound, .. }: &Comparison, pair: &Pair) -> String {
    let (mut object, mut searched) = (pair.fields.clone(), Fields::default());
    searched.set("alphabet", &bound.alphabet.iter().map(|&c| Text::from_iter([c])).collect::<Vec<_>>());
    searched.set("length", &bound.length);
    searched.set("derived", &bound.derived);
    searched.set("undecided", &bound.undecided);
    verdicts::write(verdict, &mut object);
    if pair.groups != Groups::ALL {
        object.set("comparedGroups", &pair.groups.to_string());
    }
    object.set("flagsDiffer", &pair.flags_differ());
    object.set("bound", &searched);
    format!("{object}\n")
}

pub(super) fn equiv(arguments: &arguments::Equiv, out: &mut Output) -> Result<Conclusion> {
    let mut options = Options::default();
    options.effort *= u64::from(arguments.effort);
    options.steps *= u64::from(arguments.effort);
    options.scope = match arguments.direction {
        _ if arguments.observational => Scope::Observational,
        arguments::Direction::Forward => Scope::Forward,
        arguments::Direction::Backward => Scope::Backward,
        arguments::Direction::Both => Scope::Both,
    };
    if let Some(path) = &arguments.pairs {
        return each_pair(path, &options, arguments, out);
    }
    let literals = [&arguments.a, &arguments.b].map(|it| it.as_deref().unwrap_or_default());
    let pair = Pair::new(literals, arguments.compared.groups.clone().unwrap_or_default(), Fields::default())?;
    let comparison = compare(&pair.sides[0], &pair.sides[1], &options);
    match arguments.json {
        true => out.raw(&in_json(&comparison, &pair)),
        false => out.styled(&in_words(&comparison, options.scope, &pair)),
    }
    let (different, unknown) = match comparison.verdict {
        Verdict::Equivalent(_) => (0, 0),
        Verdict::Different(_) => (1, 0),
        Verdict::Unknown(_) => (0, 1),
    };
    Ok(conclude(different, &verdicts::unproved(unknown, arguments.prove)))
}

/// Compares each pair in a file. The text output leaves out the pairs that are fully proved.
fn each_pair(path: &Path, options: &Options, arguments: &arguments::Equiv, out: &mut Output) -> Result<Conclusion> {
    let groups = arguments.compared.groups.clone().unwrap_or_default();
    let pairs = files::lines(path, |line| Pair::from_line(line, &groups))?;
    ensure!(!pairs.is_empty(), "{} has no pair", path.display());
    let (mut equivalent, mut different, mut unknown) = (0, 0, 0);
    for files::Placed { place, item: mut pair } in pairs {
        let comparison = compare(&pair.sides[0], &pair.sides[1], options);
        match comparison.verdict {
            Verdict::Equivalent(_) => equivalent += 1,
            Verdict::Different(_) => different += 1,
            Verdict::Unknown(_) => unknown += 1,
        }
        if arguments.json {
            pair.fields.set("place", &place);
            out.raw(&in_json(&comparison, &pair));
        } else if !pair.is_proved_by(&comparison.verdict) {
            let [a, b] = pair.sides.each_ref().map(|side| abridged(&side.as_case().regex_to_javascript()));
            out.line(format_args!("{place}: {a} and {b}\n{}", in_words(&comparison, options.scope, &pair)));
        }
        out.flush();
    }
    if !arguments.json {
        let [equivalent, different, unknown] = [equivalent, different, unknown].map(thousands);
        let scope = scope_in_words(options.scope);
        out.line(format_args!("{equivalent} equivalent, {different} different, {unknown} unknown, {scope}."));
    }
    Ok(conclude(different, &verdicts::unproved(unknown, arguments.prove)))
}
