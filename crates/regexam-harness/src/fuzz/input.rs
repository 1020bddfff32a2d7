//! A fuzzer's input is text that anyone can read: records, or regex literals. Any other bytes steer the generator.

use std::sync::LazyLock;

use regexam_gen::{Choices, Config, Generator, Sample, combinations};
use regexam_record::{Case, Op, Query, Reader, Record, parse_literal};
use regexam_syntax::{Subject, Text};

/// From this first byte on, the rest of the input is the pattern's own text.
const RAW_TEXT: u8 = 0xF0;
/// If the first byte is from this up to `RAW_TEXT`, the next bytes pick a pattern of the sweep.
const SWEPT: u8 = 0xD0;

static CONFIG: LazyLock<Config> = LazyLock::new(Config::default);

/// What a fuzzer's input stands for.
pub struct Input {
    /// Its patterns, each with its calls. Only a blank input has none.
    pub samples: Vec<Sample>,
    /// Whether it is records, and so means the same cases to every release.
    pub is_records: bool,
    /// What is wrong with its records or its literals, each with its place.
    pub errors: Vec<String>,
}

impl Input {
    /// Reads `bytes`, which errors will call `name`.
    pub fn read(name: &str, bytes: &[u8]) -> Self {
        let (mut samples, mut errors) = (Vec::new(), Vec::new());
        for located in Reader::new(name, bytes).into_iter().flatten() {
            match located {
                Ok(located) => add_case(&mut samples, located.record.case),
                Err(error) => errors.push(error.to_string()),
            }
        }
        let is_records = !samples.is_empty();
        let is_meant_as_records =
            bytes.trim_ascii_start().strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""));
        if !is_records && !is_meant_as_records {
            (samples, errors) = literals(name, bytes);
        }
        if samples.is_empty() && !bytes.trim_ascii().is_empty() {
            samples = generated(bytes);
        }
        Self { samples, is_records, errors }
    }

    /// Its samples, and then the two sides of the rewrite that the `rewrites` check would make of it.
    pub fn with_rewrite(self) -> Vec<Sample> {
        let rewrite = self.samples.first().filter(|_| !self.is_records).and_then(Rewritten::of);
        self.samples.into_iter().chain(rewrite.into_iter().flat_map(|rewrite| rewrite.sides)).collect()
    }
}

/// A sample before and after a sound law has been applied inside its pattern.
pub struct Rewritten {
    /// The name of the law.
    pub law: &'static str,
    /// The two patterns, with the same calls.
    pub sides: [Sample; 2],
}

impl Rewritten {
    /// The rewrite of `sample`, which depends on its pattern alone. `None` if the law that was drawn does not apply.
    pub fn of(sample: &Sample) -> Option<Self> {
        let seed = hash(sample.subject.pattern.iter().map(|&unit| unit.into()));
        let mut generator = Generator::new(&CONFIG, Choices::from_seed(seed, 0));
        let rewrite = regexam_equiv::laws::rewrite(&sample.subject, generator.choices())?;
        let calls = [sample.calls.clone(), generator.calls(&rewrite.before)].concat();
        let sides = [rewrite.before, rewrite.after].map(|subject| Sample { subject, calls: calls.clone() });
        Some(Self { law: rewrite.law.name, sides })
    }
}

/// Records in a row that have the same regex share one object, as the calls of a run do.
fn add_case(samples: &mut Vec<Sample>, case: Case) {
    let Case { pattern, flags, call, warmup, history, .. } = case;
    history.into_iter().for_each(|earlier| add_case(samples, earlier));
    let calls = warmup.into_iter().chain([call]);
    match samples.last_mut() {
        Some(last) if last.subject.pattern == pattern && last.subject.flags == flags => last.calls.extend(calls),
        _ => samples.push(Sample { subject: Subject::new(pattern, flags), calls: calls.collect() }),
    }
}

/// The literals of a text, with calls that are generated for them. If there are any, each other line is an error,
/// unless it is blank or a `#` comment.
fn literals(name: &str, bytes: &[u8]) -> (Vec<Sample>, Vec<String>) {
    let (mut samples, mut errors) = (Vec::new(), Vec::new());
    let lines = (1..).zip(str::from_utf8(bytes).unwrap_or_default().lines().map(str::trim));
    for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        match parse_literal(&Text::from(line)).map(|case| case.subject()) {
            Some(subject) => {
                let calls = Generator::new(&CONFIG, Choices::from_seed(0, 0)).calls(&subject);
                samples.push(Sample { subject, calls });
            }
            None => errors.push(format!("{name}:{number}: not a regex literal: write /pattern/flags")),
        }
    }
    if samples.is_empty() { Default::default() } else { (samples, errors) }
}

fn hash(values: impl Iterator<Item = u64>) -> u64 {
    values.fold(0, |hash, value| hash.wrapping_mul(31).wrapping_add(value))
}

/// What the generator makes if `bytes` take its decisions. That changes whenever the generator does.
fn generated(bytes: &[u8]) -> Vec<Sample> {
    let (&first, rest) = bytes.split_first().unwrap_or((&0, &[]));
    let seed = hash(bytes.iter().map(|&byte| byte.into()));
    let mut generator = Generator::new(&CONFIG, Choices::from_bytes(rest));
    if (SWEPT..RAW_TEXT).contains(&first)
        && let Some(swept) =
            combinations::at(&CONFIG, seed, Choices::from_bytes(rest).below(combinations::count()) as u32)
    {
        return vec![swept];
    }
    let subject = match first.checked_sub(RAW_TEXT) {
        Some(flags) => {
            let flags = ["", "u", "v", "i", "iu", "iv"][usize::from(flags) % 6];
            Subject::new(Text::from(&*String::from_utf8_lossy(&rest[..rest.len().min(64)])), flags.into())
        }
        None => generator.subject(),
    };
    // The pattern may have used up the bytes, which would make all inputs alike. So seed the inputs from a hash.
    *generator.choices() = Choices::from_seed(seed, 0);
    generator.samples(subject)
}

/// A record for each call of the sample, up to the first that does not fit in `most` bytes. Also says how many did.
pub fn write(Sample { subject, calls }: &Sample, most: usize) -> (Vec<u8>, usize) {
    let json = |out: &mut Vec<u8>, name: &str, text: &Text| {
        out.extend_from_slice(name.as_bytes());
        serde_json::to_writer(out, text).expect("a text is a JSON string");
    };
    let (mut regex, mut out) = (Vec::new(), Vec::with_capacity(1024));
    json(&mut regex, "{\"pattern\":", &subject.pattern);
    json(&mut regex, ",\"flags\":", &subject.flags);
    for (written, call) in calls.iter().enumerate() {
        let before = out.len();
        if call.op == Op::Exec && call.options().next().is_none() {
            // Most calls are plain, and this is many times faster than making a record of each.
            out.extend_from_slice(&regex);
            json(&mut out, ",\"input\":", &call.input);
            if call.last_index > 0 {
                out.extend_from_slice(format!(",\"lastIndex\":{}", call.last_index).as_bytes());
            }
            out.extend_from_slice(b"}\n");
        } else {
            let record = Record::from(Query::on(subject, vec![call.clone()]).to_case());
            out.extend_from_slice(format!("{}\n", record.fields).as_bytes());
        }
        if out.len() > most {
            out.truncate(before);
            return (out, written);
        }
    }
    (out, calls.len())
}

#[cfg(test)]
mod tests {
    use regexam_record::{Call, Extensions};

    use super::*;

    fn queries(samples: &[Sample]) -> Vec<Query> {
        samples.iter().map(|sample| Query::on(&sample.subject, sample.calls.clone())).collect()
    }

    fn patterns(bytes: &[u8]) -> Vec<String> {
        Input::read("", bytes).samples.iter().map(|sample| sample.subject.pattern.to_string()).collect()
    }

    #[test]
    fn whatever_is_written_reads_back_as_the_same_cases() {
        let mut generator = Generator::new(&CONFIG, Choices::from_seed(7, 0));
        let mut around = regexam_gen::around::Around::new(&CONFIG, Extensions::all(), 7, 0..50_000);
        for round in 0..1500 {
            let subject = generator.subject();
            for mut sample in around.extend(generator.samples(subject)) {
                let most = if round % 4 == 0 { 300 } else { usize::MAX };
                let (bytes, count) = write(&sample, most);
                sample.calls.truncate(count);
                let input = Input::read("", &bytes);
                assert!(bytes.len() <= most && input.errors.is_empty());
                let written = Vec::from_iter(Some(sample).filter(|sample| !sample.calls.is_empty()));
                assert_eq!(queries(&input.samples), queries(&written));
            }
        }
    }

    #[test]
    fn a_history_and_a_warm_up_come_before_their_case() {
        let record = br#"{"pattern":"a","flags":"","input":"z","warmup":[{"input":"y"}],"id":"mine",
            "history":[{"pattern":"b","flags":"g","input":"x"}]}"#;
        let expected = [
            Query::new("b".into(), "g".into(), vec![Call::exec("x")]),
            Query::new("a".into(), "".into(), vec![Call::exec("y"), Call::exec("z")]),
        ];
        assert_eq!(queries(&Input::read("", record).samples), expected);
    }

    #[test]
    fn literals_are_seeds_and_a_broken_record_is_named() {
        assert_eq!(patterns(b"# mine\n/a+/i\n\n/[/]/\n"), ["a+", "[/]"]);
        assert!(patterns(b" \n").is_empty());
        let input = Input::read("seed", b"{\"pattern\":\"a\",\"flags\":\"\",\"input\":\"\"}\n{\"pattern\":\"b\"}");
        assert_eq!((input.samples.len(), input.errors[0].clone()), (1, "seed:2: field `flags` is missing".into()));
        assert_eq!(patterns(b"/a/\n/b/ii"), ["a", "b"]);
        assert_eq!(Input::read("seed", b"/a/\nword").errors, ["seed:2: not a regex literal: write /pattern/flags"]);
        assert_eq!(Input::read("seed", br#"{ "pattern": "a" }"#).errors.len(), 1);
        assert!(Input::read("seed", b"\x01\x02").errors.is_empty());
    }

    #[test]
    fn bytes_reach_the_sweep_and_the_frames() {
        let swept = combinations::at(&Config::default(), 0, 0x1234).unwrap();
        assert_eq!(patterns(&[SWEPT, 0, 0x12, 0x34]), [swept.subject.pattern.to_string()]);
        let mut texts = (2..9).flat_map(|max| patterns(&[&[RAW_TEXT], format!("x{{1,{max}}}?").as_bytes()].concat()));
        assert!(texts.any(|pattern| pattern.starts_with('^')));
    }
}
