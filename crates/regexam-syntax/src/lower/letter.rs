//! CompileToCharSet under `iv`, by the letter of the standard.
//!
//! There each operand is mapped to canonical forms, and a complement is taken among the canonical
//! forms. Only a lone category is not mapped. So `\p{Lu}` holds `A` and not `a`: it matches both, but `a` is in its
//! complement, and `[\p{Lu}&&a]` is empty. Strings are not affected.

use super::{Result, Scope, Size, class};
use crate::CharSet;
use crate::ast::{Class, ClassEscape, ClassEscapeKind, ClassItem, SetOperation};

/// The characters that `escape` matches.
pub(super) fn escape(escape: &ClassEscape, scope: Scope) -> CharSet {
    scope.folding().close(Compiler::new(scope).escape(escape))
}

/// The characters that `class` matches.
pub(super) fn class(class: &Class, scope: Scope, size: &mut Size) -> Result<CharSet> {
    Ok(scope.folding().close(Compiler::new(scope).class(class, size)?))
}

struct Compiler {
    scope: Scope,
    /// The standard's AllCharacters: those that are their own canonical form.
    all: CharSet,
}

impl Compiler {
    fn new(scope: Scope) -> Self {
        let folding = scope.folding();
        let folded: CharSet = folding.cased().filter(|&c| folding.canonicalize(c) != c).collect();
        Self { scope, all: folded.complement() }
    }

    fn escape(&self, escape: &ClassEscape) -> CharSet {
        match escape.kind {
            ClassEscapeKind::Property(category) if category.is_lone_category() => {
                let members = category.chars_in(self.scope.tables.properties);
                if escape.negated { self.all.difference(&members) } else { CharSet::clone(&members) }
            }
            _ => class::escape(escape, self.scope).chars.intersection(&self.all),
        }
    }

    fn class(&self, class: &Class, size: &mut Size) -> Result<CharSet> {
        let combine = match class.operation {
            SetOperation::Union => CharSet::union,
            SetOperation::Intersection => CharSet::intersection,
            SetOperation::Subtraction => CharSet::difference,
        };
        let mut members: Option<CharSet> = None;
        for item in &class.items {
            let operand = match item {
                ClassItem::Escape(escape) => self.escape(escape),
                ClassItem::Nested(nested) => self.class(nested, size)?,
                _ => class::union(std::slice::from_ref(item), self.scope, size)?.chars.intersection(&self.all),
            };
            size.grow(self.all.ranges().len())?;
            members = Some(match members {
                Some(earlier) => combine(&earlier, &operand),
                None => operand,
            });
        }
        let members = members.unwrap_or_default();
        Ok(if class.negated { self.all.difference(&members) } else { members })
    }
}
