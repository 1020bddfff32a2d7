//! The engine's bounds: steps, allocations and program size.

use regexam_pikevm::{Cache, PikeVm, Unsupported};
use regexam_syntax::hir::Regex;
use regexam_syntax::{MAX_NESTING, Span, Text};

const ADVERSARIAL: [&str; 5] =
    ["(a*)*b", "(?:(?=(a*))a)*b", "(?:a(?<=(a*)))*b", "(?:(?=(a*))a)*", "(?:a(?<=(a*)(?!(?=a*b))))*"];

fn compile(pattern: &str) -> Result<PikeVm, Unsupported> {
    PikeVm::new(&Regex::new(&Text::from(pattern), &[]).unwrap())
}

#[test]
fn steps_are_linear_in_the_input() {
    for pattern in ADVERSARIAL {
        let vm = compile(pattern).unwrap();
        let [short, long] = [10_000, 100_000].map(|length| {
            let mut cache = Cache::default();
            vm.searcher(&mut cache, &vec![0x61; length]).find(0);
            assert!((length..=2 * vm.size() * (length + 1)).contains(&(cache.steps() as usize)), "{pattern}");
            cache.steps()
        });
        assert!(long <= 10 * short + 1000, "{pattern}: {short} then {long}");
    }
}

#[test]
fn a_warm_cache_allocates_nothing() {
    let input = [0x61; 500];
    for pattern in ADVERSARIAL {
        let (vm, mut cache) = (compile(pattern).unwrap(), Cache::default());
        let mut search = || allocation_counter::measure(|| _ = vm.searcher(&mut cache, &input).find(0)).count_total;
        assert!(search() > 0);
        // Buffers trade places, so the second search may still grow one.
        search();
        assert_eq!(search(), 0, "{pattern}");
    }
}

#[test]
fn a_program_past_the_limit_is_refused_before_it_is_built() {
    for pattern in [
        "a{9007199254740991}",
        "(?:(?:a{1000}){1000}){1000}",
        "(?:){99999999999}",
        "(?=a{0,2000000})",
        "(?:(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)(k)(l)(m)(n)x{900}){900}",
    ] {
        let regex = Regex::new(&Text::from(pattern), &[]).unwrap();
        let used = allocation_counter::measure(|| {
            assert_eq!(PikeVm::new(&regex).err(), Some(Unsupported::TooLarge), "{pattern}")
        });
        assert!(used.bytes_max < 10_000, "{pattern}");
    }
    assert_eq!(compile("(a)\\1").err(), Some(Unsupported::Backreference));
}

#[test]
fn nested_plus_and_the_deepest_nesting_stay_small() {
    for (open, close, end) in [("(?:", ")+", 1), ("(?=", ")", 0), ("(?:b|", ")", 1)] {
        let vm = compile(&(open.repeat(MAX_NESTING) + "a" + &close.repeat(MAX_NESTING))).unwrap();
        assert!(vm.size() < 4 * MAX_NESTING);
        assert_eq!(vm.searcher(&mut Cache::default(), &[0x61]).find(0).unwrap()[0], Some(Span::new(0, end)));
    }
}
