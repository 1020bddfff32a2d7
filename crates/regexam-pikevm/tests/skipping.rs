//! The work that the engine skips: positions, by a prefilter, and branches that cannot survive the
//! next character. Each must save steps, and lose no match.

use regexam_gen::Choices;
use regexam_pikevm::model::Machine;
use regexam_pikevm::{Cache, PikeVm};
use regexam_syntax::hir::Regex;
use regexam_syntax::{Span, Text};

fn regex(pattern: &str, flags: &str) -> Regex {
    Regex::new(&Text::from(pattern), &Text::from(flags)).unwrap()
}

fn compile(pattern: &str, flags: &str) -> PikeVm {
    PikeVm::new(&regex(pattern, flags)).unwrap()
}

/// The first match, and the steps that it took.
fn find(vm: &PikeVm, input: &[u16]) -> (Option<Span>, u64) {
    let mut cache = Cache::default();
    let found = vm.searcher(&mut cache, input).find(0).and_then(|captures| captures[0]);
    (found, cache.steps())
}

/// Checks that the match in `tail` is found after `filler`, and that the filler costs no step.
fn assert_skips(pattern: &str, flags: &str, filler: &str, tail: &str) {
    let (vm, filler) = (compile(pattern, flags), filler.repeat(500));
    let (alone, steps) = find(&vm, &Text::from(tail));
    let shift = filler.encode_utf16().count();
    let expected = alone.map(|span| Span::new(span.start + shift, span.end + shift));
    assert!(expected.is_some(), "/{pattern}/{flags}");
    assert_eq!(find(&vm, &Text::from((filler + tail).as_str())), (expected, steps), "/{pattern}/{flags}");
}

#[test]
fn a_literal_is_found_whether_its_rarest_byte_is_absent_sparse_or_common() {
    for gap in [0, 1, 500, 1023, 1024, 3000] {
        assert_skips("eeZe", "", &("e".repeat(gap) + "Z "), "eeZe");
    }
    assert_skips("eeZe", "", "e ", "eeZe");
    assert_skips("привет", "", "приве ", "привет");
    assert_skips("Āā", "", "abc", "Āā");
    assert_skips("😀", "u", "😁", "😀");
}

#[test]
fn a_window_skips_positions_where_only_the_first_units_fit() {
    assert_skips("cat|dogs", "", "car don ", "dogs");
    assert_skips("holmes|watson", "i", "How Wats Holm ", "WATSON");
    assert_skips(r"\d{4}-\d\d", "", "12345 1234-5 ", "2026-03");
    assert_skips("a[bc]+d", "", "ab ", "abcd");
    assert_skips("[α-ω]x", "", "αβγ ", "βx");
}

#[test]
fn a_window_ends_where_a_character_may_be_one_unit_or_two() {
    for (pattern, input, end) in [("a.b", "a😀b", 4), ("(?:x|😀)b", "😀b", 3), ("[^x]bc", "😀bc", 4)] {
        assert_eq!(find(&compile(pattern, "u"), &Text::from(input)).0, Some(Span::new(0, end)), "{pattern}");
    }
}

#[test]
fn a_branch_that_cannot_survive_costs_no_step() {
    let steps = |pattern, input| find(&compile(pattern, "").without_prefilter(), &Text::from(input)).1;
    assert_eq!(steps("(a)|(b)|c*d", "xyz"), 0);
    assert_eq!(steps("(?:((((a))))|b)c", "bc"), steps("(?:a|b)c", "bc"));
    assert_eq!(steps("(?:b|((((a)))))c", "bc"), steps("(?:b|a)c", "bc"));
}

/// The model skips nothing. The inputs are longer than the generator's, and their units share bytes.
#[test]
fn the_engine_agrees_with_the_model_on_confusable_units() {
    const UNITS: [u16; 14] =
        [0, 0x61, 0x62, 0x7E, 0x7F, 0x80, 0xFF, 0x100, 0x161, 0x6100, 0x6161, 0x6200, 0xD83D, 0xDE00];
    const PATTERNS: &str = r"ab aab\0 \0\0 \u0100 \u6161 \u6100a \u0161\u6200 \ude00a \ud83d\ude00a a\ud83d
        a|b\0 [ab]\x7f [\0a]b [~\x7f]\x80 \xff[\xff-\u0100] [^a]ab a.b a{2,9}b [ab]{9} (?:a|\ud83d\ude00)b [] a[]|b
        (?:(?:a?)*(?:b?)*?)*\x7f (?:(?:(?:a|)+b?)*~?)+\0 (?:a|$)(?:b|$) (?<=a|\x80b)\0 (?!a*b)[^b]a \b(?:ab)+\B";
    let (mut choices, mut cache) = (Choices::from_seed(5, 0), Cache::default());
    for (pattern, flags) in PATTERNS.split_whitespace().flat_map(|pattern| [(pattern, ""), (pattern, "u")]) {
        let (regex, vm) = (regex(pattern, flags), compile(pattern, flags));
        for _ in 0..100 {
            let alphabet = [0x61, choices.pick(&UNITS), choices.pick(&UNITS), choices.pick(&UNITS)];
            let input: Vec<u16> = (0..choices.below(150)).map(|_| choices.pick(&alphabet)).collect();
            let is_start = |&at: &usize| flags.is_empty() || !regexam_syntax::text::splits_pair(&input, at);
            let expected = (0..=input.len()).filter(is_start).find_map(|at| {
                let mut model = Machine::new(&regex, &input, at).unwrap();
                while model.step().is_some() {}
                model.best.map(|(end, _)| Span::new(at, end))
            });
            let found = vm.searcher(&mut cache, &input).find(0).and_then(|captures| captures[0]);
            assert_eq!(found, expected, "/{pattern}/{flags} on {input:x?}");
        }
    }
}
