//! A backtracker that can break rules. It predicts a faulty engine, and never judges one.

use regexam_record::{Answer, Call, Captures, Outcome};
use regexam_semantics::methods::{Found, Search, perform};
use regexam_syntax::Span;
use regexam_syntax::ast::Direction::{self, Backward, Forward};
use regexam_syntax::ast::{self, Look};
use regexam_syntax::hir::{Anchor, CharTest, Node, NodeId, Regex, Repeat};
use regexam_syntax::text::{char_after, char_before, splits_pair, width};
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};

use crate::Departure::{self, *};

/// The deepest recursion, which fits the stack of any thread.
const MAX_DEPTH: usize = 600;
const NEWLINE: u32 = 0x0A;

#[derive(Clone, Copy, Default)]
struct Group {
    opened: usize,
    span: Option<Span>,
}

/// Matches the rest of the pattern from a position.
type Next<'n, 'b> = &'n mut dyn FnMut(&mut Backtracker<'b>, usize) -> bool;

/// Unless a departure says otherwise, a failed match attempt leaves `groups` as it found them.
struct Backtracker<'b> {
    regex: &'b Regex,
    input: &'b [u16],
    unicode: bool,
    departures: &'b [Departure],
    /// The groups, indexed by number. Index 0 is not used.
    groups: Vec<Group>,
    /// What each group held when it was last closed, even on a path that failed.
    last_closed: Vec<Group>,
    steps_left: &'b mut u32,
    depth: usize,
}

/// The answer to `call` under all of `departures`. With none, this is the standard's answer. It is undecided once
/// `steps_left` runs out.
pub fn answer(regex: &Regex, call: &Call, departures: &[Departure], steps_left: &mut u32) -> Answer {
    let (input, unicode) = (&call.input[..], regex.flags().mode().is_unicode());
    let (groups, last_closed) = (Vec::new(), Vec::new());
    let mut this = Backtracker { regex, input, unicode, departures, groups, last_closed, steps_left, depth: 0 };
    perform(call, regex.flags(), &mut |Search { start, sticky, .. }| {
        let can_start = |&at: &usize| !(unicode && splits_pair(input, at)) || departures.contains(&StartsInsidePair);
        let found =
            (start..=if sticky { start } else { input.len() }).filter(can_start).find_map(|at| this.attempt(at));
        if *this.steps_left == 0 {
            return Err(Outcome::Undecided);
        }
        Ok(found.map(|captures| Found::new(captures, regex.names())))
    })
}

impl<'b> Backtracker<'b> {
    fn does(&self, departure: Departure) -> bool {
        self.departures.contains(&departure)
    }

    fn attempt(&mut self, start: usize) -> Option<Captures> {
        self.groups.clear();
        self.groups.resize(self.regex.group_count() as usize + 1, Group::default());
        self.last_closed.clone_from(&self.groups);
        let mut best: Option<Captures> = None;
        self.run(self.regex.root(), start, Forward, &mut |this, end| {
            if best.as_ref().and_then(|best| best[0]).is_none_or(|whole| end > whole.end) {
                let groups = this.groups[1..].iter().map(|group| group.span);
                best = Some([Some(Span::new(start, end))].into_iter().chain(groups).collect());
            }
            !this.does(LongestMatch)
        });
        best
    }

    fn run(&mut self, id: NodeId, at: usize, direction: Direction, next: Next<'_, 'b>) -> bool {
        *self.steps_left = if self.depth < MAX_DEPTH { self.steps_left.saturating_sub(1) } else { 0 };
        self.depth += 1;
        let matched = *self.steps_left > 0 && self.step(id, at, direction, next);
        self.depth -= 1;
        matched
    }

    fn step(&mut self, id: NodeId, at: usize, direction: Direction, next: Next<'_, 'b>) -> bool {
        let regex = self.regex;
        let in_order = |reversed: bool, first, second| if reversed { [second, first] } else { [first, second] };
        match regex[id] {
            Node::Empty => next(self, at),
            Node::Char(ref test) => {
                let unicode = self.unicode && !(direction == Backward && self.does(LookbehindReadsUnits));
                let c = read(self.input, at, direction, unicode).filter(|&c| self.passes(test, c));
                c.is_some_and(|c| next(self, past(at, c, direction)))
            }
            Node::Disjunction(first, second) => {
                let reversed = direction == Backward && self.does(LookbehindReversesAlternatives);
                in_order(reversed, first, second).into_iter().any(|id| self.run(id, at, direction, next))
            }
            Node::Sequence(first, second) => {
                let [first, second] = in_order(direction == Backward, first, second);
                self.run(first, at, direction, &mut |this, at| this.run(second, at, direction, next))
            }
            Node::Group(number, body) => self.group(number as usize, body, at, direction, next),
            Node::Anchor(anchor) => self.holds(anchor, at) && next(self, at),
            Node::Backref(ref backref) => {
                let mut spans: Vec<_> = backref.groups.iter().map(|&group| self.groups[group as usize].span).collect();
                if self.does(SharedNameReadsFirstGroup) {
                    spans.truncate(1);
                } else if !self.does(SharedNameTriesEachGroup) {
                    spans = vec![spans.into_iter().find_map(|span| span)];
                }
                let mut spans = spans.into_iter();
                spans.any(|span| self.reread(span, backref.folding, at, direction).is_some_and(|at| next(self, at)))
            }
            Node::Repeat(repeat) => self.repeat(repeat, 0, at, direction, next),
            Node::Look(look, body) => self.lookaround(look, body, at, next),
        }
    }

    fn passes(&self, test: &CharTest, c: u32) -> bool {
        let is_dot = || matches!(test, CharTest::Set(set) if set.complement().chars().eq(LINE_TERMINATORS));
        test.matches(c) || (self.does(DotStopsOnlyAtNewline) && c != NEWLINE && is_dot())
    }

    fn holds(&self, anchor: Anchor, at: usize) -> bool {
        let [before, after] = [Backward, Forward].map(|side| read(self.input, at, side, self.unicode));
        let terminators = if self.does(OnlyNewlineEndsLines) { &[NEWLINE][..] } else { &LINE_TERMINATORS };
        let ends_line = |side: Option<u32>| side.is_none_or(|c| anchor.multiline && terminators.contains(&c));
        let is_word = |side: Option<u32>| side.is_some_and(|c| is_word_char(c, anchor.folding));
        match anchor.kind {
            ast::Anchor::Start => ends_line(before),
            ast::Anchor::End => ends_line(after) || (self.does(EndBeforeFinalNewline) && self.input[at..] == [0x0A]),
            ast::Anchor::WordBoundary => is_word(before) != is_word(after),
            ast::Anchor::NotWordBoundary => is_word(before) == is_word(after),
        }
    }

    fn group(&mut self, number: usize, body: NodeId, at: usize, direction: Direction, next: Next<'_, 'b>) -> bool {
        let before = std::mem::replace(&mut self.groups[number], Group { opened: at, span: None });
        let matched = self.run(body, at, direction, &mut |this, end| {
            let open = this.groups[number];
            this.groups[number].span = Some(Span::new(open.opened.min(end), open.opened.max(end)));
            this.last_closed[number] = this.groups[number];
            let matched = next(this, end);
            if !matched && !this.does(CloseNotUndone) && !this.does(CaptureNotUndone) {
                this.groups[number] = open;
            }
            matched
        });
        let is_kept = matched || self.does(CaptureNotUndone) && self.groups[number].span.is_some();
        if !is_kept {
            self.groups[number] = before;
        }
        matched
    }

    /// Matches a backreference to `captured` at `at`, and gives the position after it.
    fn reread(&self, captured: Option<Span>, folding: CaseFolding, mut at: usize, way: Direction) -> Option<usize> {
        let Some(captured) = captured else {
            return if self.does(UnsetBackreferenceFails) { None } else { Some(at) };
        };
        let folding = if self.does(BackreferenceKeepsCase) { CaseFolding::Exact } else { folding };
        let way = if self.does(BackreferenceReadsForward) { Forward } else { way };
        let unicode = self.unicode && !self.does(BackreferenceReadsUnits);
        let text = &self.input[captured.range()];
        let mut in_text = if way == Forward { 0 } else { text.len() };
        while let Some(wanted) = read(text, in_text, way, unicode) {
            let same = |&c: &u32| folding.canonicalize(c) == folding.canonicalize(wanted);
            at = past(at, read(self.input, at, way, unicode).filter(same)?, way);
            in_text = past(in_text, wanted, way);
        }
        Some(at)
    }

    fn repeat(&mut self, repeat: Repeat, done: u64, at: usize, direction: Direction, next: Next<'_, 'b>) -> bool {
        let forced = done < repeat.min;
        if Some(done) == repeat.max {
            return next(self, at);
        }
        if !forced && !repeat.greedy && next(self, at) {
            return true;
        }
        let inside = repeat.groups.start as usize..repeat.groups.end as usize;
        let before = self.groups[inside.clone()].to_vec();
        if !(self.does(NoReset) || (forced && self.does(NoResetWhenForced))) {
            self.groups[inside.clone()].fill(Group::default());
        }
        let empty_ends_loop = self.does(if forced { EmptyIterationMeetsMinimum } else { EmptyIterationAllowed });
        if self.run(repeat.body, at, direction, &mut |this, end| match end == at {
            true if empty_ends_loop => next(this, end),
            true if !forced => false,
            _ => this.repeat(repeat, done + 1, end, direction, next),
        }) {
            return true;
        }
        if !self.does(ResetNotUndone) {
            self.groups[inside].copy_from_slice(&before);
        }
        !forced && repeat.greedy && next(self, at)
    }

    fn lookaround(&mut self, look: Look, body: NodeId, at: usize, next: Next<'_, 'b>) -> bool {
        if self.does(BacktracksIntoLookaround) && !look.negated {
            return self.run(body, at, look.direction, &mut |this, _| next(this, at));
        }
        let before = self.groups.clone();
        self.last_closed.clone_from(&before);
        let body_matched = if look.direction == Backward && self.does(LookbehindReadsForward) {
            (0..=at).rev().any(|start| self.run(body, start, Forward, &mut |_, end| end == at))
        } else {
            self.run(body, at, look.direction, &mut |_, _| true)
        };
        if self.does(LookaroundDropsCaptures) {
            self.groups.clone_from(&before);
        } else if self.does(NegativeLookaroundLeaks) && !body_matched {
            self.groups.clone_from(&self.last_closed);
        }
        let matched = body_matched != look.negated && next(self, at);
        if !matched && !self.does(LookaroundNotUndone) {
            self.groups = before;
        }
        matched
    }
}

fn read(text: &[u16], at: usize, direction: Direction, unicode: bool) -> Option<u32> {
    if direction == Forward { char_after(text, at, unicode) } else { char_before(text, at, unicode) }
}

fn past(at: usize, c: u32, direction: Direction) -> usize {
    if direction == Forward { at + width(c) } else { at - width(c) }
}

#[cfg(test)]
mod tests {
    use regexam_gen::{Choices, Config, Generator};
    use regexam_semantics::Reference;

    use super::*;

    #[test]
    fn without_a_departure_it_agrees_with_the_reference() {
        let (config, mut reference, mut compared) = (Config::default(), Reference::with_budget(5000), 0);
        let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
        for _ in 0..4000 {
            let subject = generator.subject();
            let Ok(parsed) = &subject.parsed else { continue };
            for call in generator.calls(&subject) {
                let (ours, right) =
                    (answer(&parsed.regex, &call, &[], &mut 5000), reference.answer(&parsed.regex, &call));
                if ours.outcome != Outcome::Undecided && right.outcome != Outcome::Undecided {
                    assert_eq!(ours, right, "{:?} {:?} {call:?}", subject.pattern, subject.flags);
                    compared += 1;
                }
            }
        }
        assert!(compared > 10_000, "{compared}");
    }
}
