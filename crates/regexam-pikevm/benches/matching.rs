//! Our PikeVM beside `regex-automata`'s and `regress`, finding every match with its captures; then
//! how its time and memory grow with the input.
//!
//! The contenders take turns, and each keeps its best time, so that a busy machine slows all alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

use regex_automata::MatchKind;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::util::prefilter::Prefilter;
use regex_automata::util::syntax;
use regexam_gen::Choices;
use regexam_pikevm::{Cache, PikeVm};
use regexam_syntax::Text;
use regexam_syntax::hir::Regex;

const ROUNDS: usize = 9;
/// A quick search is repeated for this long. Timed once, it would show mostly what the last contender left in the cache.
const TURN: Duration = Duration::from_millis(2);

struct Workload {
    name: &'static str,
    pattern: &'static str,
    input: String,
    /// A backtracking engine would not finish it.
    exponential: bool,
}

fn lines(mut line: impl FnMut(&mut Choices) -> String) -> String {
    let mut choices = Choices::from_seed(1, 0);
    (0..1500).map(|_| line(&mut choices) + "\n").collect()
}

fn workloads() -> Vec<Workload> {
    let words: Vec<&str> =
        "the of and to in that was his reading with for had evening which upon from there said little \
        morning before would Holmes Watson Street nothing door could matter ada@example.org https://example.org/a/b?c=d"
            .split_whitespace()
            .collect();
    let prose = lines(|choices| (0..10).map(|_| choices.pick(&words)).collect::<Vec<_>>().join(" "));
    let log = lines(|choices| {
        let [host, day, size] = [256, 18, 9000].map(|bound| choices.below(bound));
        format!("10.0.{host}.{day} - [2026-03-{}] \"GET /{} HTTP/1.1\" 200 {size}", day + 10, choices.pick(&words))
    });
    let realistic = [
        ("rare literal", "Lestrade", &prose),
        ("common literal", "Holmes", &prose),
        ("names", "(Holmes|Watson|Lestrade|Adler|Moriarty)", &prose),
        ("ignoring case", "(?i:holmes|watson)", &prose),
        ("words", r"\b(\w+)ing\b", &prose),
        ("e-mail", r"([\w.+-]+)@([\w-]+)\.([\w.]+)", &prose),
        ("URL", r"(https?)://([^/\s]+)(/[^?\s]*)?(\?\S*)?", &prose),
        ("date", r"(\d{4})-(\d{2})-(\d{2})", &log),
        ("IPv4", r"((?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(25[0-5]|2[0-4]\d|1?\d?\d)", &log),
        ("log line", r#"(\S+) - \[([^\]]+)\] "(\w+) (\S+) ([^"]+)" (\d+) (\d+)"#, &log),
    ];
    let adversarial = [
        ("nested stars", "(a*)*b", "a".repeat(50_000)),
        ("optional run", "(?:a?){30}a{30}", "a".repeat(20_000)),
        ("many dot stars", "(.*)(.*)(.*)(.*)=(.*);", "x=".repeat(10_000)),
    ];
    let realistic =
        realistic.map(|(name, pattern, input)| Workload { name, pattern, input: input.clone(), exponential: false });
    let adversarial = adversarial.map(|(name, pattern, input)| Workload { name, pattern, input, exponential: true });
    realistic.into_iter().chain(adversarial).collect()
}

fn ours(pattern: &str, prefilter: bool) -> PikeVm {
    let vm = PikeVm::new(&Regex::new(&Text::from(pattern), &[]).unwrap()).unwrap();
    if prefilter { vm } else { vm.without_prefilter() }
}

/// ASCII classes, as in JavaScript, and the cheapest for it.
fn theirs(pattern: &str, prefilter: bool) -> PikeVM {
    let hir = syntax::parse_with(pattern, &syntax::Config::new().unicode(false).utf8(false)).unwrap();
    let prefilter = prefilter.then(|| Prefilter::from_hir_prefix(MatchKind::LeftmostFirst, &hir)).flatten();
    let nfa = regex_automata::nfa::thompson::Compiler::new().build_from_hir(&hir).unwrap();
    PikeVM::builder().configure(PikeVM::config().prefilter(prefilter)).build_from_nfa(nfa).unwrap()
}

/// Each contender's best time. They return a checksum of their matches, and must agree on it.
fn race(contenders: &mut [&mut dyn FnMut() -> usize]) -> Vec<f64> {
    let mut best = vec![Duration::MAX; contenders.len()];
    let mut checksums = Vec::new();
    for _ in 0..ROUNDS {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let (start, mut runs) = (Instant::now(), 0);
            while runs == 0 || start.elapsed() < TURN {
                checksums.push(black_box(contender()));
                runs += 1;
            }
            *best = (start.elapsed() / runs).min(*best);
        }
    }
    assert!(checksums.iter().all(|&checksum| checksum == checksums[0]), "the engines found different matches");
    best.iter().map(Duration::as_secs_f64).collect()
}

fn search(workload: &Workload, prefilter: bool) -> Vec<f64> {
    let units = Text::from(workload.input.as_str());
    let (our_vm, mut our_cache) = (ours(workload.pattern, prefilter), Cache::default());
    let their_vm = theirs(workload.pattern, prefilter);
    let (mut their_cache, mut captures) = (their_vm.create_cache(), their_vm.create_captures());
    let backtracker = regress::Regex::new(workload.pattern).unwrap();
    let mut run_ours = || {
        let (mut searcher, mut at, mut checksum) = (our_vm.searcher(&mut our_cache, &units), 0, 0);
        while let Some(found) = searcher.find(at) {
            checksum += found.iter().flatten().map(|span| span.end).sum::<usize>();
            at = found[0].unwrap().end;
        }
        checksum
    };
    let mut run_theirs = || {
        let (mut input, mut checksum) = (regex_automata::Input::new(&workload.input), 0);
        loop {
            their_vm.search(&mut their_cache, &input, &mut captures);
            let Some(found) = captures.get_match() else { return checksum };
            checksum += captures.iter().flatten().map(|span| span.end).sum::<usize>();
            input.set_start(found.end());
        }
    };
    let mut run_regress = || {
        let ends = |found: regress::Match| found.groups().flatten().map(|span| span.end).sum::<usize>();
        backtracker.find_iter(&workload.input).map(ends).sum()
    };
    let contenders: &mut [&mut dyn FnMut() -> usize] = &mut [&mut run_ours, &mut run_theirs, &mut run_regress];
    race(&mut contenders[..if workload.exponential { 2 } else { 3 }])
}

fn compilation(workloads: &[Workload], prefilter: bool) -> Vec<f64> {
    let all = |compile: &dyn Fn(&str)| {
        workloads.iter().cycle().take(200).inspect(|workload| compile(workload.pattern)).count()
    };
    race(&mut [
        &mut || all(&|pattern| drop(black_box(ours(pattern, prefilter)))),
        &mut || all(&|pattern| drop(black_box(theirs(pattern, prefilter)))),
        &mut || all(&|pattern| drop(black_box(regress::Regex::new(pattern)))),
    ])
}

fn compare() {
    let workloads = workloads();
    let rows =
        workloads.iter().map(|workload| (workload.name, [false, true].map(|prefilter| search(workload, prefilter))));
    println!(
        "| workload | ours | ÷ regex-automata, prefilters off | prefilters on | ÷ regress |\n|---|--:|--:|--:|--:|"
    );
    let mut logarithms = [0.0; 2];
    for (name, times) in
        rows.chain([("compile 200 patterns", [false, true].map(|prefilter| compilation(&workloads, prefilter)))])
    {
        let [off, on] = [&times[0], &times[1]].map(|times| times[0] / times[1]);
        let over_regress =
            times[1].get(2).map_or("exponential".into(), |regress| format!("{:.2}", times[1][0] / regress));
        println!("| {name} | {:.0} µs | {off:.2} | {on:.2} | {over_regress} |", times[1][0] * 1e6);
        logarithms = [logarithms[0] + off.ln(), logarithms[1] + on.ln()];
    }
    let [off, on] = logarithms.map(|sum| (sum / (workloads.len() + 1) as f64).exp());
    println!("| **geometric mean** | | **{off:.2}** | **{on:.2}** | |");
}

fn scaling() {
    println!(
        "\n| pattern | time, 10⁴ → 10⁵ | 10⁵ → 10⁶ | memory, 10⁴ → 10⁵ | 10⁵ → 10⁶ | peak at 10⁶ |\n|---|--:|--:|--:|--:|--:|"
    );
    for pattern in ["(a*)*b", "(?:(?=(a*))a)*b", "(?:a(?<=(a*)))*b"] {
        let vm = ours(pattern, true);
        let inputs = [10_000, 100_000, 1_000_000].map(|length| vec![u16::from(b'a'); length]);
        let run = |index: usize| usize::from(vm.searcher(&mut Cache::default(), &inputs[index]).find(0).is_some());
        // Short inputs are repeated, so that every measurement lasts as long and meets the same noise.
        let repeated = |index: usize, times: usize| (0..times).map(|_| run(index)).sum();
        let time = race(&mut [&mut || repeated(0, 100), &mut || repeated(1, 10), &mut || repeated(2, 1)]);
        let memory = [0, 1, 2].map(|index| allocation_counter::measure(|| _ = run(index)).bytes_max as f64);
        let growth = [10.0 * time[1] / time[0], 10.0 * time[2] / time[1], memory[1] / memory[0], memory[2] / memory[1]];
        println!(
            "| `{pattern}` | {} | {:.0} kB |",
            growth.map(|ratio| format!("{ratio:.1}×")).join(" | "),
            memory[2] / 1e3
        );
    }
}

fn main() {
    compare();
    scaling();
}
