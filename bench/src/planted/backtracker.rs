//! A backtracker in the standard's style, with continuations, whose rules can be broken by planted slips.

use std::cell::Cell;

use regexam_record::{Captures, Outcome};
use regexam_syntax::Span;
use regexam_syntax::ast::{Anchor, Direction};
use regexam_syntax::hir::{self, Node, NodeId, Regex, Repeat};
use regexam_syntax::text::{char_after, char_before, width};
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};

/// The step budget of one attempt, which also bounds the recursion.
const STEPS: usize = 1500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slip {
    NoResetInForcedIterations,
    ResetOnlyTheFirstGroup,
    EmptyCheckInForcedIterations,
    EmptyIterationEndsTheLoop,
    BacktracksIntoLookahead,
    NegativeLookaroundLeaksCaptures,
    AlternativesReversedInLookbehind,
    LazyIsGreedyInLookbehind,
    BackreferenceReadsForwardInLookbehind,
    BackreferenceSplitsPairs,
    DuplicateNameReadsItsFirstGroup,
    LookbehindReadsUnits,
    BoundaryIgnoresFolding,
    MultilineSkipsParagraphSeparator,
}

#[derive(Clone)]
struct State {
    at: usize,
    captures: Captures,
}

type Continuation<'c> = &'c mut dyn FnMut(State) -> Option<State>;

struct Backtracker<'b> {
    regex: &'b Regex,
    input: &'b [u16],
    slips: &'b [Slip],
    steps: Cell<usize>,
}

pub fn attempt(regex: &Regex, input: &[u16], at: usize, slips: &[Slip]) -> Result<Option<Captures>, Outcome> {
    let engine = Backtracker { regex, input, slips, steps: Cell::new(0) };
    let found = engine.run(
        regex.root(),
        Direction::Forward,
        State { at, captures: vec![None; regex.group_count() as usize + 1] },
        &mut Some,
    );
    if engine.steps.get() > STEPS {
        return Err(Outcome::Undecided);
    }
    Ok(found.map(|mut state| {
        state.captures[0] = Some(Span::new(at, state.at));
        state.captures
    }))
}

impl Backtracker<'_> {
    fn has(&self, slip: Slip) -> bool {
        self.slips.contains(&slip)
    }

    fn read(&self, at: usize, direction: Direction, whole_pairs: bool) -> Option<(u32, usize)> {
        let unicode = self.regex.flags().mode().is_unicode() && whole_pairs;
        match direction {
            Direction::Forward => char_after(self.input, at, unicode).map(|c| (c, at + width(c))),
            Direction::Backward => char_before(self.input, at, unicode).map(|c| (c, at - width(c))),
        }
    }

    fn run(&self, id: NodeId, direction: Direction, mut state: State, then: Continuation) -> Option<State> {
        if self.steps.replace(self.steps.get() + 1) >= STEPS {
            return None;
        }
        let slips_backward = |slip| self.has(slip) && direction == Direction::Backward;
        match self.regex[id] {
            Node::Empty => then(state),
            Node::Char(ref test) => {
                (_, state.at) = self
                    .read(state.at, direction, !slips_backward(Slip::LookbehindReadsUnits))
                    .filter(|&(c, _)| test.matches(c))?;
                then(state)
            }
            Node::Disjunction(a, b) => {
                let [a, b] = if slips_backward(Slip::AlternativesReversedInLookbehind) { [b, a] } else { [a, b] };
                self.run(a, direction, state.clone(), then).or_else(|| self.run(b, direction, state, then))
            }
            Node::Sequence(a, b) => {
                let [a, b] = if direction == Direction::Forward { [a, b] } else { [b, a] };
                self.run(a, direction, state, &mut |state| self.run(b, direction, state, then))
            }
            Node::Group(group, body) => {
                let opened = state.at;
                self.run(body, direction, state, &mut |mut state| {
                    state.captures[group as usize] = Some(Span::new(opened.min(state.at), opened.max(state.at)));
                    then(state)
                })
            }
            Node::Anchor(anchor) => self.holds(anchor, state.at).then(|| then(state))?,
            Node::Backref(ref backref) => {
                let direction =
                    if self.has(Slip::BackreferenceReadsForwardInLookbehind) { Direction::Forward } else { direction };
                state.at = self.read_again(backref, direction, &state)?;
                then(state)
            }
            Node::Repeat(repeat) => self.repeat(
                Repeat { greedy: repeat.greedy || slips_backward(Slip::LazyIsGreedyInLookbehind), ..repeat },
                direction,
                state,
                then,
            ),
            Node::Look(look, body) if self.has(Slip::BacktracksIntoLookahead) && !look.negated => {
                let at = state.at;
                self.run(body, look.direction, state, &mut |state| then(State { at, ..state }))
            }
            Node::Look(look, body) => match (self.run(body, look.direction, state.clone(), &mut Some), look.negated) {
                (Some(found), false) => then(State { at: state.at, ..found }),
                (None, true) => then(self.after_negative(body, look.direction, state)),
                _ => None,
            },
        }
    }

    /// With the slip, what the first term captured before the rest failed stays captured.
    fn after_negative(&self, body: NodeId, direction: Direction, state: State) -> State {
        match self.regex[body] {
            Node::Sequence(first, _)
                if self.has(Slip::NegativeLookaroundLeaksCaptures) && direction == Direction::Forward =>
            {
                self.run(first, direction, state.clone(), &mut Some)
                    .map_or(state.clone(), |partial| State { at: state.at, ..partial })
            }
            _ => state,
        }
    }

    fn repeat(&self, repeat: Repeat, direction: Direction, state: State, then: Continuation) -> Option<State> {
        if repeat.max == Some(0) {
            return then(state);
        }
        let (start, forced) = (state.at, repeat.min > 0);
        let rest = Repeat { min: repeat.min.saturating_sub(1), max: repeat.max.map(|max| max - 1), ..repeat };
        let mut inside = state.clone();
        let reset = if forced && self.has(Slip::NoResetInForcedIterations) {
            0
        } else if self.has(Slip::ResetOnlyTheFirstGroup) {
            1
        } else {
            usize::MAX
        };
        repeat.groups.numbers().take(reset).for_each(|group| inside.captures[group as usize] = None);
        let iterate = |then: Continuation| {
            self.run(repeat.body, direction, inside.clone(), &mut |state| match (state.at == start, forced) {
                (true, false) if self.has(Slip::EmptyIterationEndsTheLoop) => then(state),
                (true, false) => None,
                (true, true) if self.has(Slip::EmptyCheckInForcedIterations) && rest.min > 0 => then(state),
                _ => self.repeat(rest, direction, state, then),
            })
        };
        match (forced, repeat.greedy) {
            (true, _) => iterate(then),
            (false, true) => iterate(then).or_else(|| then(state)),
            (false, false) => then(state).or_else(|| iterate(then)),
        }
    }

    fn read_again(&self, backref: &hir::Backref, direction: Direction, state: &State) -> Option<usize> {
        let considered = if self.has(Slip::DuplicateNameReadsItsFirstGroup) { 1 } else { usize::MAX };
        let Some(span) = backref.groups.iter().take(considered).find_map(|&group| state.captures[group as usize])
        else {
            return Some(state.at);
        };
        let (mut from, end) =
            if direction == Direction::Forward { (span.start, span.end) } else { (span.end, span.start) };
        let mut at = state.at;
        while from != end {
            let (wanted, past) = self.read(from, direction, true)?;
            let whole_pairs = !self.has(Slip::BackreferenceSplitsPairs) || width(wanted) == 2;
            (_, at) = self
                .read(at, direction, whole_pairs)
                .filter(|&(c, _)| backref.folding.canonicalize(c) == backref.folding.canonicalize(wanted))?;
            from = past.clamp(span.start, span.end);
        }
        Some(at)
    }

    fn holds(&self, anchor: hir::Anchor, at: usize) -> bool {
        let sides = [self.input[..at].last(), self.input.get(at)].map(|side| side.map(|&unit| u32::from(unit)));
        let terminators = &LINE_TERMINATORS[..if self.has(Slip::MultilineSkipsParagraphSeparator) { 3 } else { 4 }];
        let folding = if self.has(Slip::BoundaryIgnoresFolding) { CaseFolding::Exact } else { anchor.folding };
        match anchor.kind {
            Anchor::Start | Anchor::End => sides[usize::from(anchor.kind == Anchor::End)]
                .is_none_or(|c| anchor.multiline && terminators.contains(&c)),
            kind => {
                (sides.iter().flatten().filter(|&&c| is_word_char(c, folding)).count() == 1)
                    == (kind == Anchor::WordBoundary)
            }
        }
    }
}
