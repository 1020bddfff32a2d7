//! A campaign beside its engine alone, on the same number of cores, and the cost of each stage.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use regexam_engines::{Catalog, Interrupt, Limits, Policy, wire};
use regexam_gen::{Choices, Config, Generator, Sample};
use regexam_harness::campaign::prepare;
use regexam_harness::{Finding, KnownRecord, Minimizer};
use regexam_oracle::{Expected, Symptom, Target};
use regexam_record::{Query, Record};
use regexam_semantics::Reference;
use regexam_syntax::Subject;

use crate::{campaign, median};

const SEED: u64 = 1;
/// How many patterns an engine alone is sent at once.
const BATCH: usize = 320;

/// The faults that a first campaign finds in the same cases. The timed campaigns take them as known, since reduction is
/// a cost per fault and would distort the cost per case.
fn known_faults(target: &Target, cases: u64) -> Result<Vec<Finding>> {
    let mut campaign = campaign(target.launcher.clone(), SEED, 2);
    campaign.cases = Some(cases);
    Ok(campaign.start()?.run(&mut |_| true).run.findings)
}

/// Cases a second, of `jobs` copies of the engine that do nothing but answer.
fn alone(target: &Target, queries: &[Query], jobs: usize) -> Result<f64> {
    let began = Instant::now();
    std::thread::scope(|scope| {
        let answer = |share: &[Query]| {
            let mut runner = target.launcher.start(Limits::default(), &Interrupt::default())?;
            share.chunks(BATCH).try_for_each(|batch| runner.run(batch, Policy::SHORT).map(drop))
        };
        let workers: Vec<_> =
            queries.chunks(queries.len().div_ceil(jobs)).map(|share| scope.spawn(move || answer(share))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("no panic"))
    })?;
    Ok(queries.iter().map(|query| query.calls.len()).sum::<usize>() as f64 / began.elapsed().as_secs_f64())
}

/// Cases a second of a whole campaign, from its first batch on. The replay of known faults before
/// that is a cost for each run, not for each case.
fn whole(target: &Target, known: &[Finding], jobs: usize, cases: u64) -> Result<f64> {
    let mut campaign = campaign(target.launcher.clone(), SEED, jobs);
    campaign.cases = Some(cases);
    for finding in known {
        campaign.known.push(KnownRecord::read(Record::from_fields(finding.to_fields())?)?);
    }
    let (mut first, mut last) = (0.0, (0, 0.0));
    campaign.start()?.run(&mut |run| {
        let tally = run.summary.engines[target.name()].tally;
        last = (tally.cases - tally.undecided, run.summary.seconds);
        if last.0 == 0 {
            first = last.1;
        }
        true
    });
    Ok(last.0 as f64 / (last.1 - first))
}

pub fn measure(engines: &[String], rounds: usize, cases: u64) -> Result<()> {
    let target =
        |name: &str| Ok::<_, anyhow::Error>(Target::engine(Catalog::default().launcher(name)?, Limits::default()));
    let pikevm = target("pikevm")?;
    println!(
        "| engine | alone, cases/s | campaign, cases/s | campaign ÷ alone | PikeVM campaign ÷ alone |\n|---|--:|--:|--:|--:|"
    );
    for name in engines {
        let target = target(name)?;
        let known = known_faults(&target, cases)?;
        let mut stream = campaign(target.launcher.clone(), SEED, 1);
        stream.cases = Some(cases);
        let queries = prepare(&stream)?;
        let round =
            |_| Ok([alone(&target, &queries, 2)?, whole(&target, &known, 2, cases)?, whole(&pikevm, &[], 2, cases)?]);
        let measured: Vec<[f64; 3]> = (0..rounds).map(round).collect::<Result<_>>()?;
        let of = |figure: fn(&[f64; 3]) -> f64| median(measured.iter().map(figure).collect());
        println!(
            "| {name} | {:.0} | {:.0} | {:.2} | {:.2} |",
            of(|r| r[0]),
            of(|r| r[1]),
            of(|r| r[1] / r[0]),
            of(|r| r[2] / r[0])
        );
    }
    let scaling = (0..rounds)
        .map(|_| Ok(whole(&pikevm, &[], 2, cases)? / whole(&pikevm, &[], 1, cases)?))
        .collect::<Result<_>>()?;
    println!("\nTwo jobs ÷ one, on the PikeVM: {:.2}\n", median(scaling));
    let boa = target("boa")?;
    stages(&boa, &known_faults(&boa, cases)?, cases)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (black_box(work()), began.elapsed().as_secs_f64())
}

/// Each stage by itself on one core, a batch at a time as in a campaign.
fn stages(boa: &Target, known: &[Finding], wanted: u64) -> Result<()> {
    let (config, mut reference) = (Config::default(), Reference::with_budget(20_000));
    let mut generator = Generator::new(&config, Choices::from_seed(SEED, 0));
    let (mut seconds, mut cases) = ([0.0; 5], 0);
    while cases < wanted as usize {
        let draw = |_| {
            let subject = generator.subject();
            generator.samples(subject).into_iter().map(|Sample { subject, calls }| {
                let query = Query::on(&subject, calls);
                (subject, query)
            })
        };
        let (batch, drawing) = timed(|| (0..BATCH).flat_map(draw).collect::<Vec<_>>());
        let (_, parsing) = timed(|| {
            batch
                .iter()
                .for_each(|(_, query)| drop(black_box(Subject::new(query.pattern.clone(), query.flags.clone()))))
        });
        let mut judge = |(subject, query): &(Subject, Query)| {
            query.calls.iter().map(|call| Expected::of(&mut reference, subject, call)).collect::<Vec<_>>()
        };
        let (expected, judging) = timed(|| batch.iter().map(&mut judge).collect::<Vec<_>>());
        let right: Vec<Vec<_>> = expected
            .iter()
            .map(|answers| answers.iter().map(|expected| expected.answer.clone().into()).collect())
            .collect();
        let there_and_back = |((_, query), replies): (&(Subject, Query), &Vec<_>)| {
            let (mut request, mut response) = (Vec::new(), Vec::new());
            wire::write_request(&mut request, 0, query);
            black_box(wire::read_request(&request));
            wire::write_response(&mut response, 0, replies);
            wire::read_response(&response).expect("it was just written").1
        };
        let (replies, transport) = timed(|| batch.iter().zip(&right).map(there_and_back).collect::<Vec<_>>());
        let (_, comparing) = timed(|| {
            for (((_, query), expected), replies) in batch.iter().zip(&expected).zip(replies) {
                for ((call, expected), reply) in query.calls.iter().zip(expected).zip(replies) {
                    black_box(Symptom::between(&expected.answer, &reply.resolve(&call.input, &expected.answer)));
                }
            }
        });
        seconds
            .iter_mut()
            .zip([drawing - parsing, parsing, judging, transport, comparing])
            .for_each(|(total, stage)| *total += stage);
        cases += batch.iter().map(|(_, query)| query.calls.len()).sum::<usize>();
    }
    println!("| stage | time |\n|---|--:|");
    for (stage, seconds) in ["generate", "parse", "judge", "transport, both ends", "compare"].iter().zip(seconds) {
        println!("| {stage} | {:.0} ns a case |", seconds * 1e9 / cases as f64);
    }
    let mut minimizer = Minimizer::start(boa, &[])?;
    let mut reductions = Vec::new();
    for finding in known.iter().filter(|finding| !finding.symptom.is_fatal()) {
        if let Some(original) = &finding.original {
            reductions.push(timed(|| minimizer.minimize(original)).1);
        }
    }
    println!("| reduce, on Boa | {:.0} ms a fault (median) |", median(reductions) * 1e3);
    Ok(())
}
