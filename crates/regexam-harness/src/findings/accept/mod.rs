//! Brings a file of known faults up to date with a run.
//!
//! It does just what the run listed, and decides nothing about which faults are the same: a new finding is added, a
//! fixed fault is dropped, and a known one loses the cases that no longer fail.

use std::sync::Arc;

use regexam_record::{Fields, Label, Record};
use regexam_triage::ReducedCase;

use super::known::{FixedIn, WithAbilities};
use super::lock::LEARNT;
use super::stored::{Learnt, Stored};
use crate::{Finding, Fixed, KnownFile, KnownRecord, Provenance, Run, Status};

/// Which part of a run to accept. The default is all of it.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The findings and the fixed faults with these ids.
    pub ids: Vec<String>,
    /// Every fixed fault.
    pub fixed: bool,
}

impl Selection {
    /// Whether nothing was singled out.
    pub fn is_everything(&self) -> bool {
        self.ids.is_empty() && !self.fixed
    }

    fn has(&self, id: &str) -> bool {
        self.is_everything() || self.ids.iter().any(|chosen| chosen == id)
    }

    /// One of its ids that `run` does not list.
    pub fn unlisted_in(&self, run: &Run) -> Option<&str> {
        let listed = run
            .findings
            .iter()
            .map(|finding| &finding.id)
            .chain(run.summary.fixed.iter().chain(&run.summary.changed).map(|it| &it.id));
        self.ids.iter().find(|id| !listed.clone().any(|listed| listed == *id)).map(String::as_str)
    }
}

/// One thing that accepting a run did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// What was done.
    pub kind: ChangeKind,
    /// The record's id.
    pub id: String,
    /// Its title.
    pub title: String,
}

/// What was done to a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    /// A finding became a known fault.
    Added,
    /// A known fault now has another case or another answer.
    Changed,
    /// A fault was dropped, or marked `fixedIn`.
    Fixed,
    /// Only the lock file changed.
    Learnt,
    /// What an engine can do was recorded.
    Abilities,
}

/// One engine's record, and the index of its line.
struct Placed {
    line: usize,
    known: KnownRecord,
}

struct Update {
    file: KnownFile,
    /// The lines to drop. They stay until the end, so that indices hold.
    dropped: Vec<usize>,
    changes: Vec<Change>,
}

impl KnownFile {
    /// Accepts the `selection` of `run`, and says what changed. If nothing did, the file need not be saved.
    ///
    /// Every field that the user added is kept. A fixed fault that has one stays, marked `fixedIn`, and excuses nothing.
    pub fn accept(&mut self, run: &Run, selection: &Selection) -> Vec<Change> {
        let mut update = Update { file: std::mem::take(self), dropped: Vec::new(), changes: Vec::new() };
        update.shorten_lines();
        let mut unclaimed = Vec::new();
        for (line, record) in update.file.lines.iter().enumerate() {
            unclaimed.extend(update.file.records_of(record).into_iter().map(|known| Placed { line, known }));
        }
        // Known findings claim their records first. A new one may have a case that such a record no longer shows.
        let mut findings: Vec<&Finding> = run.findings.iter().collect();
        findings.sort_by_key(|finding| finding.status == Status::New);
        let mut claimed: Vec<Placed> = Vec::new();
        for finding in findings {
            let is_selected = selection.has(&finding.id);
            if let Some(index) = unclaimed.iter().position(|placed| is_record_of(&placed.known, finding)) {
                let placed = unclaimed.remove(index);
                // A selected new finding may need the record to give up its case.
                let takes_its_case = |new: &Finding| {
                    new.status == Status::New && selection.has(&new.id) && is_record_of(&placed.known, new)
                };
                let must_narrow = selection.fixed || run.findings.iter().any(takes_its_case);
                if is_selected || (finding.status == Status::Known && must_narrow) {
                    update.refresh(&placed, finding, selection);
                }
                claimed.push(placed);
            } else if is_selected && !claimed.iter().any(|placed| is_on_another_tier(&placed.known, finding)) {
                update.add(finding);
            }
        }
        for placed in &unclaimed {
            let fixed =
                listed_in(&run.summary.fixed, &placed.known).filter(|it| selection.fixed || selection.has(&it.id));
            // A changed fault that no finding claims has no case left that fails as it did.
            let gone = listed_in(&run.summary.changed, &placed.known).filter(|it| selection.has(&it.id));
            if let Some(fault) = fixed.or(gone) {
                update.drop_fixed(placed, fault, run);
            }
        }
        if selection.is_everything() {
            update.note_abilities(&unclaimed, run);
        }
        let Update { file, dropped, changes } = update;
        let kept = file.lines.into_iter().enumerate().filter(|(index, _)| !dropped.contains(index));
        *self = Self { lines: kept.map(|(_, line)| line).collect(), lock: file.lock };
        changes
    }
}

/// Whether `known` is the record that the run listed `finding` under, or has the very same case.
fn is_record_of(known: &KnownRecord, finding: &Finding) -> bool {
    let has_its_case = known.record.case == finding.case;
    known.is_a_fault_of(&finding.engine)
        && match finding.status {
            Status::Known => has_its_case || known.id() == Some(&finding.id),
            Status::New => has_its_case && (known.was_fixed || known.engine() == Some(&finding.engine)),
        }
}

fn is_on_another_tier(known: &KnownRecord, finding: &Finding) -> bool {
    finding.status == Status::Known && is_record_of(known, finding)
}

/// A record without an engine is every engine's, so one run cannot show it fixed.
fn listed_in<'r>(faults: &'r [Fixed], known: &KnownRecord) -> Option<&'r Fixed> {
    let engine = known.engine().filter(|_| !known.was_fixed)?;
    faults.iter().find(|fault| **fault == known.as_listed(engine))
}

fn record(fields: Fields) -> Record {
    Record::from_fields(fields).expect("it has a case")
}

impl Update {
    fn note(&mut self, kind: ChangeKind, id: &str, title: &str) {
        self.changes.push(Change { kind, id: id.into(), title: title.into() });
    }

    /// Moves what was learnt to the lock file, from each line that holds a whole finding.
    fn shorten_lines(&mut self) {
        for line in &mut self.file.lines {
            if line.fields.has("engine") && line.fields.get::<u32>("format").is_ok_and(|format| format.is_some()) {
                let mut short = Fields::default();
                for whole in Provenance::for_each_engine(line) {
                    short = self.file.lock.split(whole);
                }
                short.copy("engine", &line.fields);
                *line = record(short);
            }
        }
    }

    fn add(&mut self, finding: &Finding) {
        let taken: Vec<String> = self.file.records().iter().filter_map(|known| known.id().map(String::from)).collect();
        let mut ids = std::iter::once(finding.id.clone()).chain((2..).map(|number| format!("{}-{number}", finding.id)));
        let id = ids.find(|id| !taken.contains(id)).expect("numbers do not run out");
        self.note(ChangeKind::Added, &id, &finding.title);
        let whole = Finding { id, status: Status::Known, related: None, ..finding.clone() }.to_fields();
        self.file.lines.push(record(self.file.lock.split(record(whole))));
    }

    /// Brings a record up to date with the run's `finding` of it.
    fn refresh(&mut self, placed: &Placed, finding: &Finding, selection: &Selection) {
        let known = &placed.known;
        // What another tier or another engine does says nothing of this record's own engine.
        if known.engine() != Some(&finding.engine) && !known.was_fixed {
            return;
        }
        // Only a run from before the fix lists a fixed fault as known. Since then, it would be new.
        if known.was_fixed && finding.status == Status::Known {
            return;
        }
        let stored = &known.stored.reduced_cases;
        let mut finding = Finding { related: None, ..finding.clone() };
        if finding.status == Status::Known && !stored.is_empty() {
            // The run's further cases of the fault would be recognized again, and need no place in the file.
            let as_stored = |reduced: &Arc<ReducedCase>| {
                let old = stored.iter().find(|old| old.case == reduced.case)?;
                // A neighbour that now fails must go on being raised until its own finding is accepted too.
                Some(if selection.is_everything() { reduced.clone() } else { Arc::new(old.clone()) })
            };
            finding.reduced_cases = finding.reduced_cases.iter().filter_map(as_stored).collect();
        }
        let fails_otherwise =
            finding.status == Status::New && known.stored.details.symptom.is_some_and(|was| was != finding.symptom);
        if known.was_fixed || fails_otherwise || finding.case != known.record.case {
            self.rewrite(placed, finding);
        } else if let Some(reduced_cases) = newly_learnt(stored, &finding) {
            let mut whole = if stored.is_empty() { finding.to_fields() } else { Fields::default() };
            known.fields().names().for_each(|name| whole.copy(name, known.fields()));
            whole.write(&Learnt { forms: Some(reduced_cases) });
            self.file.lock.split(record(whole));
            self.note(ChangeKind::Learnt, known.id().unwrap_or_default(), &finding.title);
        }
    }

    /// Puts `finding` in a record's place, with the record's id and the user's fields.
    fn rewrite(&mut self, placed: &Placed, mut finding: Finding) {
        let known = &placed.known;
        finding.id = known.id().map_or(finding.id, String::from);
        (finding.status, finding.fields) = (Status::Known, known.fields().clone());
        finding.fields.write(&FixedIn::<String>::default());
        self.note(ChangeKind::Changed, &finding.id, &finding.title);
        let mut line = self.file.lock.split(record(finding.to_fields()));
        // Any field that a short line has in common with the lock file was put there by the user.
        let old = &self.file.lines[placed.line].fields;
        old.names().filter(|name| LEARNT.contains(name)).for_each(|name| line.copy(name, old));
        self.replace(placed, Some(line));
    }

    fn drop_fixed(&mut self, placed: &Placed, fixed: &Fixed, run: &Run) {
        self.note(ChangeKind::Fixed, &fixed.id, &fixed.title);
        let mut line = self.file.lines[placed.line].fields.clone();
        let has_users_fields =
            Stored::has_users_fields(&placed.known.record) || line.names().any(|name| LEARNT.contains(&name));
        if self.other_engines(placed).is_empty() && has_users_fields {
            let version = run.summary.engines.get(&fixed.engine).map(|engine| engine.version.clone());
            line.write(&FixedIn { fixed_in: Some(version.unwrap_or_default()) });
            self.replace(placed, Some(line));
        } else {
            self.replace(placed, None);
        }
    }

    /// The engines that share a record's line.
    fn other_engines(&self, Placed { line, known }: &Placed) -> Vec<Label> {
        let engines: Vec<Label> = self.file.lines[*line].fields.get("engine").ok().flatten().unwrap_or_default();
        engines.into_iter().filter(|engine| Some(&**engine) != known.engine()).collect()
    }

    /// Replaces or drops one engine's record. If other engines share its line, they keep that.
    fn replace(&mut self, placed: &Placed, fields: Option<Fields>) {
        let others = self.other_engines(placed);
        match fields.map(record) {
            Some(line) if others.is_empty() => self.file.lines[placed.line] = line,
            None if others.is_empty() => self.dropped.push(placed.line),
            line => {
                self.file.lines[placed.line].fields.set("engine", &others);
                self.file.lines.extend(line);
            }
        }
    }

    /// Records what each engine can do, unless that is as recorded. The counts alone differ in every run.
    fn note_abilities(&mut self, records: &[Placed], run: &Run) {
        for newer in KnownRecord::abilities_in(&run.summary) {
            let old = records.iter().find(|it| it.known.abilities.is_some() && it.known.engine() == newer.engine());
            match (old.and_then(|old| Some((old.line, old.known.abilities.as_ref()?))), &newer.abilities) {
                (Some((_, before)), Some(now)) if now.are_much_as(before) => continue,
                (Some((line, _)), _) => {
                    let fields = &mut self.file.lines[line].fields;
                    fields.copy("version", newer.fields());
                    fields.write(&WithAbilities { abilities: newer.abilities.clone() });
                }
                (None, _) => self.file.lines.push(newer.record.clone()),
            }
            self.note(ChangeKind::Abilities, newer.id().unwrap_or_default(), "");
        }
    }
}

/// The reduced cases that a record should have after `finding`, if they are not those that are `stored`.
fn newly_learnt(stored: &[ReducedCase], finding: &Finding) -> Option<Vec<ReducedCase>> {
    let mut now: Vec<ReducedCase> = finding.reduced_cases.iter().map(|reduced| ReducedCase::clone(reduced)).collect();
    if finding.status == Status::New {
        // The run did not replay the record, so what is stored still holds.
        now.retain(|reduced| stored.iter().all(|old| old.case != reduced.case));
        now.splice(0..0, stored.iter().cloned());
    }
    let outline = |cases: &[ReducedCase]| (cases.len(), cases.iter().map(ReducedCase::neighbours).sum::<usize>());
    // Reduced cases are read back only if the record's own case is among them.
    let is_of_use = now.iter().any(|reduced| reduced.case == finding.case);
    (is_of_use && outline(&now) != outline(stored)).then_some(now)
}

#[cfg(test)]
mod tests;
