//! The section of ECMA-262 that a finding most likely departs from.

use regexam_gen::Feature::{self, *};
use regexam_harness::{Finding, Symptom};

pub(super) struct Section {
    pub name: &'static str,
    pub anchor: &'static str,
}

const fn section(name: &'static str, anchor: &'static str) -> Section {
    Section { name, anchor }
}

const PATTERNS: Section = section("Patterns, and their early errors", "sec-patterns");
const ANNEX_B: Section = section("Annex B: Regular Expressions Patterns", "sec-regular-expressions-patterns");
const EXEC: Section = section("RegExpBuiltinExec", "sec-regexpbuiltinexec");
const CHAR_SET: Section = section("CompileToCharSet", "sec-compiletocharset");
const ATOM: Section = section("CompileAtom", "sec-compileatom");
const ASSERTION: Section = section("CompileAssertion", "sec-compileassertion");

/// The first feature that is essential to the fault decides.
static BY_FEATURE: [(Feature, Section); 20] = [
    (Replace, section("RegExp.prototype [ %Symbol.replace% ]", "sec-regexp.prototype-%symbol.replace%")),
    (Split, section("RegExp.prototype [ %Symbol.split% ]", "sec-regexp.prototype-%symbol.split%")),
    (MatchAll, section("RegExp.prototype [ %Symbol.matchAll% ]", "sec-regexp-prototype-%symbol.matchall%")),
    (Match, section("RegExp.prototype [ %Symbol.match% ]", "sec-regexp.prototype-%symbol.match%")),
    (Search, section("RegExp.prototype [ %Symbol.search% ]", "sec-regexp.prototype-%symbol.search%")),
    (Test, section("RegExp.prototype.test", "sec-regexp.prototype.test")),
    (Backreference, section("BackreferenceMatcher", "sec-backreference-matcher")),
    (Modifiers, section("UpdateModifiers", "sec-updatemodifiers")),
    (AnnexB, ANNEX_B),
    (ClassStrings, ATOM),
    (ClassEscape, CHAR_SET),
    (Intersection, CHAR_SET),
    (Subtraction, CHAR_SET),
    (NestedClass, CHAR_SET),
    (FlagI, section("Canonicalize", "sec-runtime-semantics-canonicalize-ch")),
    (Surrogates, EXEC),
    (Quantifier, section("RepeatMatcher", "sec-runtime-semantics-repeatmatcher-abstract-operation")),
    (Lookaround, ASSERTION),
    (Anchor, ASSERTION),
    (Class, CHAR_SET),
];

impl Section {
    pub fn of(finding: &Finding) -> &'static Self {
        let essential = finding.features;
        match finding.symptom {
            Symptom::AcceptsInvalid | Symptom::RejectsValid if essential.has(AnnexB) => &ANNEX_B,
            Symptom::AcceptsInvalid | Symptom::RejectsValid => &PATTERNS,
            Symptom::WrongNames | Symptom::WrongLastIndex if !essential.has(Method) => &EXEC,
            _ => BY_FEATURE.iter().find(|(feature, _)| essential.has(*feature)).map_or(&EXEC, |(_, section)| section),
        }
    }
}
