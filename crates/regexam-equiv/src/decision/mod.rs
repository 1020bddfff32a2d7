//! Decides whether two regexes without backreferences are equivalent.
//!
//! Two regexes can replace each other in any context if they have the same groups and, from every position, the same
//! leaves (ends with their captures) in the same order once duplicates are dropped. That is split into [`Question`]s
//! that a finite state can answer, since each only asks whether a position is at a *mark*, and every placing of the
//! marks is tried:
//!
//! 1. Of two marked ends, which is reached first? This settles the order of the ends.
//! 2. For each start and end of a group: in the first leaf that ends at one mark, is it at a second mark? A context
//!    without backreferences picks a leaf only by its end, so these two settle all such contexts.
//! 3. Of two leaves with all their captures marked, which is reached first? This settles every context. Its cost can
//!    be exponential in the groups, so it gets a quarter of the steps.
//!
//! For a question, both regexes are compiled to small programs that answer yes or no. The input is scanned a letter at
//! a time. Each program's answer is kept as a Boolean formula over what its threads will go on to do, lookaheads
//! included; lookbehinds are carried along. There are finitely many such states, and all are visited, shortest inputs
//! first. If one direction of scan has too many, the other is tried.
//!
//! The problem goes back to Berglund and van der Merwe, "On the Semantics of Regular Expression Parsing in the Wild".

mod budget;
mod compile;
mod explore;
mod formula;
mod machine;
mod program;
mod question;
mod table;

use regexam_semantics::Reference;
use regexam_syntax::ast::Direction;
use regexam_syntax::hir::{Node, Regex};
use regexam_syntax::{Flag, Text};

use crate::{Cover, Obstacle, Options, Scope, Side, Verdict, search, witness};
use budget::Budget;
use compile::Entry;
use explore::{Split, explore};
use question::{Question, Slot};

/// The most steps of one exploration, whatever the effort. It bounds the memory.
const MAX_STEPS_AT_ONCE: u64 = 6_000_000;
/// Each scan direction is first tried on the limit divided by this, since one is often far cheaper than the other.
const FIRST_TRY: u64 = 64;
/// The costly `Question::Leaves`, for contexts with backreferences, gets the remaining steps divided by this.
const LEAVES_SHARE: u64 = 4;

pub(crate) fn decide(sides: [&Side; 2], &Options { scope, steps, witness_steps, .. }: &Options) -> Verdict {
    let wholes = matches!(scope, Scope::Observational | Scope::Methods);
    let regexes = sides.map(|side| if wholes { side.whole().unwrap_or(&side.regex) } else { &side.regex });
    let refers = regexes.iter().flat_map(|regex| regex.nodes()).any(|node| matches!(node, Node::Backref(_)));
    if refers || !wholes && sides.iter().any(|side| side.may_come_to_refer()) {
        return by_being_the_same(sides, wholes).map_or(Obstacle::Backreference.into(), Verdict::Equivalent);
    }
    let mut decision = Decision { sides, regexes, steps, reference: Reference::with_budget(witness_steps) };
    let mut decide = || if wholes { decision.as_wholes(scope) } else { decision.in_contexts(scope) };
    let decided = std::thread::scope(|threads| {
        let Ok(thread) = std::thread::Builder::new().stack_size(Budget::STACK).spawn_scoped(threads, &mut decide)
        else {
            return Err(Obstacle::Budget.into());
        };
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    decided.map_or_else(|verdict| verdict, Verdict::Equivalent)
}

/// Two regexes with backreferences are equivalent if they differ only in how they are spelt, as when a name has become a
/// number.
fn by_being_the_same([a, b]: [&Side; 2], as_wholes: bool) -> Option<Cover> {
    let [one, other] = if as_wholes { [a.whole()?, b.whole()?] } else { [&a.regex, &b.regex] };
    let have_the_same_groups = a.has_the_groups_of(b) && a.compared == b.compared && a.own_groups == b.own_groups;
    if !have_the_same_groups || (one.nodes(), one.root()) != (other.nodes(), other.root()) {
        None
    } else if as_wholes {
        let flags_agree = [Flag::Sticky, Flag::Global, Flag::HasIndices].into_iter().all(|it| a.has(it) == b.has(it));
        (flags_agree && a.flags.mode().is_unicode() == b.flags.mode().is_unicode()).then_some(Cover::Methods)
    } else {
        let cover = if a.compared.is_some() { Cover::ContextsWithoutBackreferences } else { Cover::Contexts };
        (a.flags == b.flags && !a.may_come_to_refer() && !b.may_come_to_refer()).then_some(cover)
    }
}

/// One step of a proof. `Err` ends the proof early, with that verdict.
type Proof<T> = Result<T, Verdict>;

struct Decision<'d> {
    sides: [&'d Side; 2],
    regexes: [&'d Regex; 2],
    steps: u64,
    reference: Reference,
}

impl Decision<'_> {
    fn ask(&mut self, entry: Entry, question: Question) -> Proof<Option<Split>> {
        let (along, most) = (entry.direction(), MAX_STEPS_AT_ONCE.min(self.steps / 2));
        let against = if along == Direction::Forward { Direction::Backward } else { Direction::Forward };
        for (scan, limit) in [(along, most / FIRST_TRY), (against, most / FIRST_TRY), (along, most), (against, most)] {
            let mut budget = Budget::new(limit.min(self.steps));
            self.steps -= budget.steps;
            let explored = explore(
                self.regexes,
                self.sides.map(|side| side.compared.as_deref()),
                entry,
                question,
                scan,
                &mut budget,
            );
            self.steps += budget.steps;
            if let Ok(split) = explored {
                return Ok(split);
            }
        }
        Err(Obstacle::Budget.into())
    }

    fn ask_each(&mut self, entry: Entry, questions: impl IntoIterator<Item = Question>) -> Proof<Option<Split>> {
        questions.into_iter().find_map(|question| self.ask(entry, question).transpose()).transpose()
    }

    fn have_same_groups(&self) -> bool {
        self.sides[0].has_the_groups_of(self.sides[1])
    }

    fn agree_on(&self, flag: Flag) -> bool {
        self.sides[0].has(flag) == self.sides[1].has(flag)
    }

    fn is_mixed(&self) -> bool {
        self.sides[0].flags.mode().is_unicode() != self.sides[1].flags.mode().is_unicode()
    }

    fn in_contexts(&mut self, scope: Scope) -> Proof<Cover> {
        if !self.have_same_groups() {
            return Err(self.by_other_groups(scope)?);
        }
        let groups = self.sides[0].compared_count();
        for &direction in scope.directions() {
            let captures = (1..=groups).flat_map(Slot::both).map(Question::FirstAtEnd);
            if let Some(split) =
                self.ask_each(Entry::Context(direction), [Question::Order].into_iter().chain(captures))?
            {
                let Split { input, position, ends } = &split;
                let start = witness::Start { input, position: *position, direction, outer: &[] };
                let difference = witness::by_ends(self.sides, start, ends, &mut self.reference);
                return Err(difference.map_or(Obstacle::Unconfirmed.into(), Verdict::from));
            }
        }
        // Flags `y`, `u` and `v` change which positions a search tries, which no leaf shows.
        if scope != Scope::Backward && (self.is_mixed() || !self.agree_on(Flag::Sticky)) {
            self.as_wholes(Scope::Observational)?;
        }
        // The same flags change where a context enters the two regexes. For `u` and `v` that is harmless if the two
        // also agree when entered inside a surrogate pair.
        for &direction in scope.directions() {
            if !self.agree_on(Flag::Sticky)
                || self.is_mixed() && self.ask(Entry::Attempt(direction), Question::Order)?.is_some()
            {
                return Err(Obstacle::OtherFlags.into());
            }
        }
        self.steps /= LEAVES_SHARE;
        // A backreference can see the groups that a map leaves out.
        if groups > Question::MAX_GROUPS || self.sides[0].compared.is_some() {
            return Ok(Cover::ContextsWithoutBackreferences);
        }
        if groups == 0 {
            return Ok(Cover::Contexts);
        }
        for &direction in scope.directions() {
            let Ok(split) = self.ask(Entry::Context(direction), Question::Leaves(groups)) else {
                return Ok(Cover::ContextsWithoutBackreferences);
            };
            if let Some(Split { input, position, .. }) = split {
                let start = witness::Start { input: &input, position, direction, outer: &[] };
                let difference = search::from_start(self.sides, start);
                return Err(difference.map_or(Obstacle::Unobservable(input).into(), Verdict::from));
            }
        }
        Ok(Cover::Contexts)
    }

    /// The verdict on two regexes whose groups differ in number or name. A match shows that, if anything does.
    fn by_other_groups(&mut self, scope: Scope) -> Proof<Verdict> {
        let entry = scope
            .directions()
            .first()
            .map_or(Entry::Attempt(Direction::Forward), |&direction| Entry::Context(direction));
        let shown = |this: &mut Self, input: &Text, position| match entry {
            Entry::Context(_) => witness::as_wholes(this.sides, input, scope, &mut this.reference),
            _ => witness::by_calls(this.sides, input, position, scope, &mut this.reference),
        };
        let mut difference = shown(self, &Text::new(), 0);
        if difference.is_none() {
            let Some(any_match) = self.ask(entry, Question::Existence)? else {
                let are_alike = entry == Entry::Attempt(Direction::Forward)
                    && self.agree_on(Flag::Global)
                    && self.agree_on(Flag::Sticky);
                return Ok(if are_alike { Verdict::Equivalent(Cover::Methods) } else { Obstacle::OtherGroups.into() });
            };
            difference = shown(self, &any_match.input, any_match.position);
        }
        Ok(difference.map_or(Obstacle::OtherGroups.into(), Verdict::from))
    }

    fn first_leaves_split(&mut self, entry: Entry) -> Proof<Option<Split>> {
        let slots = (0..=self.sides[0].compared_count()).flat_map(Slot::both);
        let is_given =
            |slot: &Slot| entry == Entry::Attempt(Direction::Forward) && *slot == Slot { group: 0, is_start: true };
        self.ask_each(entry, slots.filter(|slot| !is_given(slot)).map(Question::First))
    }

    fn as_wholes(&mut self, scope: Scope) -> Proof<Cover> {
        if !self.have_same_groups() {
            return Err(self.by_other_groups(scope)?);
        }
        // Every method is built from match attempts at single positions, which are far cheaper to compare than
        // searches.
        let split = self.first_leaves_split(Entry::Attempt(Direction::Forward))?;
        // After an empty match, Unicode mode steps over a surrogate pair and legacy mode steps into it. A failed
        // attempt there ends a sticky global search.
        let steps_differ = self.is_mixed() && self.sides[0].has(Flag::Sticky) && self.sides[0].has(Flag::Global);
        let flags_agree = [Flag::Sticky, Flag::Global, Flag::HasIndices].into_iter().all(|flag| self.agree_on(flag));
        match &split {
            Some(split) => self.refute(split, scope)?,
            None if flags_agree && !steps_differ => return Ok(Cover::Methods),
            None => {}
        }
        let at_any_index = self.sides.iter().all(|side| side.uses_last_index());
        if (split.is_some() || !self.agree_on(Flag::Sticky))
            && let Some(split) = self.first_leaves_split(Entry::Exec { at_any_index })?
        {
            self.refute(&split, scope)?;
            return Err(Obstacle::Unconfirmed.into());
        }
        if scope == Scope::Observational {
            return Ok(Cover::Exec);
        }
        if let Some(any_match) = self.ask(Entry::Attempt(Direction::Forward), Question::Existence)? {
            self.refute(&any_match, scope)?;
        }
        Err(Obstacle::OtherMethods.into())
    }

    /// Ends the proof with a difference if the two regexes answer some call on the input of `split` differently.
    fn refute(&mut self, split: &Split, scope: Scope) -> Proof<()> {
        let difference = witness::by_calls(self.sides, &split.input, split.position, scope, &mut self.reference);
        difference.map_or(Ok(()), |difference| Err(difference.into()))
    }
}
