//! The standard's CompileToCharSet.
//!
//! The standard matches a character if some member of the set has its canonical form. We add every
//! such character to the set instead, so that matching is membership. The modes then differ only
//! in when they add them: `u` takes the complement of `\P{…}` first, and `v` closes every operand
//! before any operation.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use super::{Result, Scope, Size};
use crate::ast::{Class, ClassEscape, ClassEscapeKind, ClassItem, Literal, SetOperation};
use crate::hir::CharTest;
use crate::unicode::{CaseFolding, LINE_TERMINATORS, Property, UnicodeVersion, is_word_char};
use crate::{CharRange, CharSet, Flag, Flags, Mode};

/// What a class matches.
pub(super) struct Members {
    pub chars: Arc<CharSet>,
    /// The strings of any length but one, in canonical form.
    pub strings: BTreeSet<Vec<u32>>,
}

/// A built-in set and its complement, shared by every pattern.
struct Builtin([Arc<CharSet>; 2]);

impl Builtin {
    fn new(set: CharSet) -> Self {
        let complement = set.complement();
        Self([Arc::new(set), Arc::new(complement)])
    }

    fn word(folding: CaseFolding) -> Self {
        Self::new(folding.close((0..128).filter(|&c| is_word_char(c, folding)).collect()))
    }

    fn get(&self, negated: bool) -> Arc<CharSet> {
        self.0[usize::from(negated)].clone()
    }
}

static NOTHING: LazyLock<Builtin> = LazyLock::new(|| Builtin::new(CharSet::default()));
static LINE_TERMINATOR: LazyLock<Builtin> = LazyLock::new(|| Builtin::new(LINE_TERMINATORS.into_iter().collect()));
static DIGIT: LazyLock<Builtin> = LazyLock::new(|| Builtin::new((0x30..=0x39).collect()));
static WORD: LazyLock<Builtin> = LazyLock::new(|| Builtin::word(CaseFolding::Exact));
static FOLDED_WORD: LazyLock<Builtin> = LazyLock::new(|| Builtin::word(CaseFolding::Simple));
static SPACE: LazyLock<Builtin> = LazyLock::new(|| {
    let separators = Property::named("Zs").expect("a category").chars().chars();
    Builtin::new(separators.chain([0x09, 0x0B, 0x0C, 0xFEFF]).chain(LINE_TERMINATORS).collect())
});

pub(super) fn literal(c: u32, folding: CaseFolding) -> CharTest {
    let mut partners = folding.partners(c).peekable();
    match partners.peek() {
        None => CharTest::One(c),
        Some(_) => CharTest::Set(Arc::new(partners.chain([c]).collect())),
    }
}

pub(super) fn dot(flags: Flags) -> Arc<CharSet> {
    if flags.has(Flag::DotAll) { NOTHING.get(true) } else { LINE_TERMINATOR.get(true) }
}

pub(super) fn escape(escape: &ClassEscape, scope: Scope) -> Members {
    let builtin = match escape.kind {
        ClassEscapeKind::Digit => &DIGIT,
        ClassEscapeKind::Space => &SPACE,
        ClassEscapeKind::Word if CaseFolding::of(scope.flags) == CaseFolding::Simple => &FOLDED_WORD,
        ClassEscapeKind::Word => &WORD,
        ClassEscapeKind::Property(named) => return property(named, escape.negated, scope),
    };
    Members { chars: builtin.get(escape.negated), strings: BTreeSet::new() }
}

/// Under `iv` every property is folded before its complement is taken. The standard's text skips
/// that for a lone category, so that `\P{Lu}` matches `a` and `\P{gc=Lu}` does not. We fold both,
/// as the major engines do; `letter.rs` has the text's reading.
fn property(property: &Property, negated: bool, scope: Scope) -> Members {
    let folding = scope.folding();
    let version = if property.has_strings() { scope.tables.emoji } else { scope.tables.properties };
    let members = property.chars_in(version);
    let closed = || match folding {
        CaseFolding::Exact => members.clone(),
        CaseFolding::Simple if version == UnicodeVersion::OURS => property.case_closed().clone(),
        _ => Arc::new(folding.close(CharSet::clone(&members))),
    };
    let chars = match (negated, scope.flags.mode()) {
        (false, _) => closed(),
        (true, Mode::UnicodeSets) => Arc::new(closed().complement()),
        (true, _) => Arc::new(folding.close(members.complement())),
    };
    let strings =
        property.strings_in(version).iter().map(|string| canonical(string.iter().copied(), folding)).collect();
    Members { chars, strings }
}

fn canonical(string: impl Iterator<Item = u32>, folding: CaseFolding) -> Vec<u32> {
    string.map(|c| folding.canonicalize(c)).collect()
}

pub(super) fn class(class: &Class, scope: Scope, size: &mut Size) -> Result<Members> {
    let (first, rest) = match class.operation {
        SetOperation::Union => (&class.items[..], &[][..]),
        SetOperation::Intersection | SetOperation::Subtraction => class.items.split_at(1),
    };
    let mut members = union(first, scope, size)?;
    let intersect = class.operation == SetOperation::Intersection;
    for item in rest {
        let operand = union(std::slice::from_ref(item), scope, size)?;
        size.grow(members.chars.ranges().len() + members.strings.len())?;
        let combine = if intersect { CharSet::intersection } else { CharSet::difference };
        members.chars = Arc::new(combine(&members.chars, &operand.chars));
        members.strings.retain(|string| operand.strings.contains(string) == intersect);
    }
    if class.negated {
        members.chars = Arc::new(members.chars.complement());
    }
    Ok(members)
}

pub(super) fn union(items: &[ClassItem], scope: Scope, size: &mut Size) -> Result<Members> {
    let folding = scope.folding();
    let (mut written, mut closed) = (Vec::new(), Vec::new());
    let mut strings = BTreeSet::new();
    for item in items {
        let mut operand = match item {
            ClassItem::Escape(named) => escape(named, scope),
            ClassItem::Nested(nested) => class(nested, scope, size)?,
            ClassItem::Literal(literal) => {
                written.push(literal.value.into());
                continue;
            }
            ClassItem::Range(first, last) => {
                written.push(CharRange::new(first.value, last.value));
                continue;
            }
            ClassItem::Strings(alternatives) => {
                for string in alternatives {
                    match string[..] {
                        [Literal { value, .. }] => written.push(value.into()),
                        _ => _ = strings.insert(canonical(string.iter().map(|literal| literal.value), folding)),
                    }
                }
                continue;
            }
        };
        size.grow(operand.chars.ranges().len() + operand.strings.len())?;
        closed.extend(operand.chars.ranges());
        strings.append(&mut operand.strings);
    }
    let mut chars = folding.close(CharSet::new(written));
    size.grow(chars.ranges().len())?;
    if !closed.is_empty() {
        closed.extend(chars.ranges());
        chars = CharSet::new(closed);
    }
    Ok(Members { chars: Arc::new(chars), strings })
}
