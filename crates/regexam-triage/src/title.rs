//! The title of a finding: what the engine does, in a line that could head an issue in its tracker.

use regexam_diagnosis::Diagnosis;
use regexam_oracle::Symptom;
use regexam_record::{Case, Op, javascript};
use regexam_syntax::Tag::{self, *};
use regexam_syntax::Tags;

use crate::ReducedCase;
use crate::failure::Failure;
use crate::reduced_case::LOOSE;
use crate::template::Slot;

/// The most characters of a title.
const LONGEST: usize = 80;
/// The most conditions, beside the regex, that a title names.
const MOST_CONDITIONS: usize = 2;
/// How much of each end of a pattern is shown if the whole is too long.
const END: usize = 10;

fn fits(title: &str) -> bool {
    title.chars().count() <= LONGEST
}

/// The title of a case of which nothing is known but its symptom.
pub fn plain_title(case: &Case, symptom: Symptom) -> String {
    let title = format!("{}: {}", brief_regex(case), symptom.phrase());
    if fits(&title) { title } else { symptom.phrase().into() }
}

impl ReducedCase {
    /// The most telling title that is short enough: the diagnosis, else the construct at fault, else the regex itself.
    pub fn title(&self) -> String {
        let (symptom, conditions) = (self.symptom_in_words(), self.conditions());
        let mut titles = self.diagnosis_in_words();
        let size = self.template.size.map(|size| size.in_words());
        for what in size.or_else(|| self.construct()).into_iter().chain(self.case_in_words()) {
            titles.push(format!("{what}{conditions}: {symptom}"));
        }
        titles.into_iter().find(|title| fits(title)).unwrap_or_else(|| plain_title(&self.case, self.symptom))
    }

    fn diagnosis_in_words(&self) -> Vec<String> {
        if let Some(mix_up) = self.mixes_up {
            return vec![format!("{} acts as {}", mix_up.given.phrase(), mix_up.taken_for.phrase())];
        }
        let regex = regex_of(&self.case);
        let is_vague = self.chance >= LOOSE && self.template.slots.len() > 1;
        match (self.case.subject().error(), &self.behaves_as) {
            (Some(error), _) if self.symptom == Symptom::AcceptsInvalid => {
                vec![format!("`{regex}` is accepted: {error}"), format!("{error}: accepted")]
            }
            (_, Some(Diagnosis::Departure(departure))) => vec![departure.to_string()],
            // Such an edit tells what the answers are, but as a title it would point at the wrong code.
            (_, Some(Diagnosis::Edit(edit))) if is_vague || edit.written.flags != edit.acts_as.flags => Vec::new(),
            (_, Some(edit)) => vec![edit.to_string().trim_end_matches('.').into()],
            (_, None) => Vec::new(),
        }
    }

    fn symptom_in_words(&self) -> String {
        match (&self.says, self.template.failure) {
            (Some(aspect), Failure::Misanswers) => format!("{}, in {aspect}", self.symptom.phrase()),
            // A sanitizer's site starts with its kind of error, and has the file in brackets.
            (Some(site), Failure::Crashes) if site.contains(" in ") => site.split(" (").next().unwrap_or(site).into(),
            (Some(site), Failure::Crashes) => format!("crash at {}", site.rsplit('/').next().unwrap_or(site)),
            _ if self.symptom == Symptom::Slow => "very slow".into(),
            _ => self.symptom.phrase().into(),
        }
    }

    /// What the fault needs of the call and the process, each after a comma.
    fn conditions(&self) -> String {
        let (call, mut phrases) = (&self.case.call, Vec::new());
        if self.case.is_aged() {
            phrases.push("long-lived process".to_string());
        }
        if !matches!(call.op, Op::Exec | Op::Escape) {
            phrases.push(format!("{}()", call.op.name()));
        }
        let worth_naming = Tag::CALL_DETAILS - (EmptyInput | Escape | ReplaceAll | Whole);
        let needs = self.template.needs.iter().filter_map(|&need| only(need & worth_naming));
        phrases.extend(needs.map(|tag| tag.phrase().into()));
        phrases.iter().take(MOST_CONDITIONS).map(|phrase| format!(", {phrase}")).collect()
    }

    /// The construct at fault, if that is one misread character in at most one kind of place, and in some mode.
    fn construct(&self) -> Option<String> {
        let (character, holders) = self.template.slots.split_first()?;
        let is_nested = self.template.slots.iter().rev().skip(1).all(|slot| slot.inside.is_some());
        let mut flags = self.template.needs.iter().filter(|need| need.is_subset(Tag::MODES | Tag::FLAGS));
        let place = match holders.iter().map(|slot| slot.any_of[0]).collect::<Vec<_>>()[..] {
            [] => "",
            [holder] if holder.is_subset(Tag::CLASSES) => " in a class",
            [name, _] if name == Name => " in a group name",
            _ => return None,
        };
        let mode = match flags.next().copied().unwrap_or(Tag::MODES) {
            modes if modes == Tag::MODES => String::new(),
            modes if modes == FlagU | FlagV => ", flag u or v".into(),
            modes if modes == Legacy | FlagU => ", no v flag".into(),
            modes => format!(", {}", only(modes)?.phrase()),
        };
        let is_all_said = character.misread && character.only.is_none() && is_nested && flags.next().is_none();
        Some(format!("{}{place}{mode}", spelling_in_words(character).filter(|_| is_all_said)?))
    }

    /// The case, in ever fewer words.
    fn case_in_words(&self) -> Vec<String> {
        let (regex, call) = (regex_of(&self.case), &self.case.call);
        let input = javascript::string(&call.input);
        if call.op == Op::Escape {
            return vec![format!("`RegExp.escape({input})`"), "`RegExp.escape`".into()];
        }
        let mut phrases = vec![format!("`{regex}`"), brief_regex(&self.case)];
        if self.template.failure == Failure::Misanswers && !call.input.is_empty() && call.repeat.is_none() {
            phrases.insert(0, format!("`{regex}` on `{input}`"));
        }
        phrases
    }
}

/// The regex, with an empty pattern as JavaScript itself prints it.
fn regex_of(case: &Case) -> String {
    if case.pattern.is_empty() { format!("/(?:)/{}", case.flags) } else { case.regex_to_javascript() }
}

fn only(tags: Tags) -> Option<Tag> {
    tags.iter().next().filter(|_| tags.len() == 1)
}

fn spelling_in_words(slot: &Slot) -> Option<String> {
    let tags = slot.any_of[0];
    let sorts = tags & Tag::SORTS;
    let sort = only(if sorts == Astral | CasedAstral { Astral.into() } else { sorts }).map(Tag::phrase);
    Some(match (only(tags & Tag::SPELLINGS)?, sort) {
        (Raw, sort) => sort?.into(),
        (Identity, Some(sort)) => format!("escaped {sort}"),
        (spelling, Some(sort)) if Tag::NOTATIONS.contains(spelling) => format!("{sort} as {}", spelling.phrase()),
        (spelling, _) => spelling.phrase().into(),
    })
}

/// The regex, or if that is long, its two ends and its length.
pub fn brief_regex(case: &Case) -> String {
    let regex: Vec<char> = regex_of(case).chars().collect();
    if regex.len() <= 4 * END {
        return format!("`{}`", String::from_iter(regex));
    }
    let (head, tail) = (String::from_iter(&regex[..END]), String::from_iter(&regex[regex.len() - END..]));
    format!("`{head}…{tail}` ({} characters)", case.pattern.len())
}
