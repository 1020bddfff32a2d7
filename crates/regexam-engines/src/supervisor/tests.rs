//! The supervisor's policy, on a fake engine and a fake clock.

use regexam_record::{Call, Outcome, Query};

use super::fake::Act::{self, *};
use super::fake::Fake;
use crate::unicode_probe::Table;
use crate::{EngineError, Forecast, Policy, Reply, Runner};

const POLICIES: [Policy; 6] = [
    Policy::FULL,
    Policy::FULL.without_retry(),
    Policy::FULL.until_failure(),
    Policy::SHORT,
    Policy::SHORT.without_retry(),
    Policy::SHORT.until_failure(),
];
const NO_FLAKES: [&str; 0] = [];

/// Queries are separated by commas, and the inputs of one query's calls by spaces.
fn queries(batch: &str) -> Vec<Query> {
    let query = |inputs: &str| Query::new("z".into(), "".into(), inputs.split(' ').map(Call::exec).collect());
    batch.split(", ").map(query).collect()
}

fn word(reply: &Reply) -> &'static str {
    match reply.outcome() {
        Outcome::NoMatch => "ok",
        Outcome::Timeout => "hang",
        Outcome::Crash if reply.is_runaway() => "memory",
        Outcome::Crash => "crash",
        Outcome::Undecided => "skipped",
        other => panic!("{other}"),
    }
}

fn written(replies: &[Vec<Reply>]) -> String {
    replies.iter().map(|query| query.iter().map(word).collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join(", ")
}

/// Each flake, as in `crash on a, b`.
fn flakes(runner: &mut impl Runner) -> Vec<String> {
    let inputs = |query: &Query| query.calls.iter().map(|call| call.input.to_string()).collect::<Vec<_>>().join(" ");
    let batch = |requests: &[Query]| requests.iter().map(inputs).collect::<Vec<_>>().join(", ");
    runner.take_flakes().iter().map(|flake| format!("{} on {}", word(&flake.reply), batch(&flake.requests))).collect()
}

#[track_caller]
fn check<const N: usize>(engine: &Fake, policy: Policy, batch: &str, replies: &str, expected_flakes: [&str; N]) {
    let mut runner = engine.supervised();
    assert_eq!(written(&runner.run(&queries(batch), policy).unwrap()), replies, "{policy:?}");
    assert_eq!(flakes(&mut runner), expected_flakes, "{policy:?}");
}

/// An engine that does `acts` on the input `x`.
fn on_x(acts: &[Act]) -> Fake {
    Fake::new(&[("x", acts)])
}

#[test]
fn each_failure_is_pinned_on_its_own_call() {
    let garbled =
        [Print("regexam:# spans=oops"), Print("regexam:#"), Print("regexam:9# null")].map(|act| (act, "crash"));
    for (act, failure) in [(Hang, "hang"), (Block, "hang"), (Eat, "memory"), (Die, "crash")].into_iter().chain(garbled)
    {
        let replies = format!("ok, {failure}, ok {failure} ok, ok");
        check(&on_x(&[act]), Policy::FULL, "a, x, a x b, c", &replies, NO_FLAKES);
    }
}

#[test]
fn a_failure_that_needs_earlier_calls_is_pinned_on_the_last_of_them() {
    for policy in POLICIES {
        check(&Fake::new(&[("a b", &[Die])]), policy, "a b c", "ok crash ok", NO_FLAKES);
    }
}

#[test]
fn short_limits_skip_the_rest_of_a_query_and_the_stop_rule_the_rest_of_the_batch() {
    for (act, failure) in [(Hang, "hang"), (Die, "crash")] {
        for (policy, rest) in [
            (Policy::SHORT, "skipped, ok"),
            (Policy::SHORT.until_failure(), "skipped, skipped"),
            (Policy::FULL.until_failure(), "ok, skipped"),
        ] {
            check(&on_x(&[act]), policy, "a x b, c", &format!("ok {failure} {rest}"), NO_FLAKES);
        }
    }
}

#[test]
fn a_hang_costs_the_time_limit_once_for_each_try() {
    for (policy, batch, replies, milliseconds) in [
        (Policy::FULL, "x", "hang", 4000..4020),
        (Policy::FULL.without_retry(), "x", "hang", 2000..2010),
        (Policy::FULL.without_retry(), "a x", "ok hang", 4000..4020),
        (Policy::FULL.without_retry().until_failure(), "a x, x", "hang hang, skipped", 2000..2010),
        (Policy::SHORT, "a, x", "ok, hang", 20..40),
        (Policy::SHORT.without_retry(), "a, x", "ok, hang", 6..12),
    ] {
        let engine = on_x(&[Hang]);
        check(&engine, policy, batch, replies, NO_FLAKES);
        assert!(milliseconds.contains(&engine.milliseconds()), "{policy:?}: {}", engine.milliseconds());
    }
}

#[test]
fn a_hang_that_the_caller_expects_is_abandoned_at_the_soft_limit() {
    let engine = on_x(&[Hang]);
    let forecast = Forecast { work: &[1; 3], expects_hang: &mut |at| at == 1 };
    let replies = engine.supervised().run_foreseen(&queries("a, x b, c"), forecast, Policy::SHORT).unwrap();
    assert_eq!(written(&replies), "ok, skipped skipped, ok");
    assert!(engine.milliseconds() < 8, "{}", engine.milliseconds());
}

#[test]
fn short_limits_follow_the_work() {
    for (work, reply) in [(1_000, "hang"), (1_000_000, "ok")] {
        let forecast = Forecast { work: &[work], expects_hang: &mut |_| false };
        let replies = on_x(&[Work(300)]).supervised().run_foreseen(&queries("x"), forecast, Policy::SHORT).unwrap();
        assert_eq!(written(&replies), reply);
    }
}

#[test]
fn time_spent_waiting_for_a_core_does_not_count() {
    for policy in POLICIES {
        let engine = on_x(&[Starve(10_000)]);
        check(&engine, policy, "x", "ok", NO_FLAKES);
        assert_eq!(engine.world.borrow().starts, 1);
    }
}

#[test]
fn a_pause_within_the_full_limit_is_no_flake_and_a_longer_one_is() {
    check(&on_x(&[Work(1900), Answer]), Policy::SHORT, "a, x, b", "ok, ok, ok", NO_FLAKES);
    for policy in [Policy::SHORT, Policy::FULL] {
        check(&on_x(&[Hang, Answer]), policy, "a, x, b", "ok, ok, ok", ["hang on a, x"]);
        check(&on_x(&[Eat, Answer]), policy, "a, x, b", "ok, ok, ok", ["memory on a, x"]);
    }
    check(&on_x(&[DieAfter(500), Answer]), Policy::SHORT, "x", "ok", ["crash on x"]);
}

#[test]
fn a_leak_gets_the_engine_replaced_and_no_case_blamed() {
    let engine = Fake::new(&[("leak", &[Leak(300)]), ("slow", &[Work(300)])]);
    let mut runner = engine.supervised();
    for starts in [1, 1, 2] {
        assert_eq!(written(&runner.run(&queries("leak, slow"), Policy::FULL).unwrap()), "ok, ok");
        assert_eq!(engine.world.borrow().starts, starts);
    }
    assert_eq!(flakes(&mut runner), NO_FLAKES);
}

#[test]
fn a_death_that_does_not_repeat_is_kept_when_another_does() {
    for policy in POLICIES {
        for cannot_read in [false, true] {
            let engine = Fake::new(&[("once", &[Die, Answer]), ("x", &[Die])]);
            engine.world.borrow_mut().cannot_read = cannot_read;
            check(&engine, policy, "a, once, b, x", "ok, ok, ok, crash", ["crash on a, once"]);
        }
    }
}

#[test]
fn answers_that_are_lost_in_a_buffer_are_no_flakes() {
    for (act, failure) in [(Die, "crash"), (Hang, "hang")] {
        for (policy, cannot_read) in [(Policy::FULL, false), (Policy::FULL, true), (Policy::SHORT, false)] {
            let engine = on_x(&[act]);
            engine.world.borrow_mut().buffers = true;
            engine.world.borrow_mut().cannot_read = cannot_read;
            let replies = format!("ok, ok, {failure}, ok, ok, ok, ok, ok, ok");
            check(&engine, policy, "a, b, x, c, d, e, f, g, h", &replies, NO_FLAKES);
        }
    }
}

#[test]
fn a_buffer_does_not_excuse_a_death_before_the_fatal_query_was_sent() {
    let engine = Fake::new(&[("once", &[Answer, Die, Answer]), ("x", &[Die])]);
    engine.world.borrow_mut().buffers = true;
    check(&engine, Policy::FULL, "a, once, b, x", "ok, ok, ok, crash", ["crash on once"]);
}

#[test]
fn a_death_while_another_is_being_pinned_is_kept() {
    let engine = Fake::new(&[("once", &[Answer, Die, Answer]), ("x", &[Die])]);
    check(&engine, Policy::FULL, "once x", "ok crash", ["crash on once"]);
    let engine = Fake::new(&[("a b", &[Die, Die, Answer])]);
    check(&engine, Policy::FULL, "a b", "ok ok", ["crash on a b"; 2]);
}

#[test]
fn a_hang_does_not_account_for_a_death() {
    for policy in POLICIES {
        check(&on_x(&[Die, Hang]), policy, "x", "hang", ["crash on x"]);
    }
    check(&on_x(&[Hang, Die]), Policy::FULL, "x", "crash", NO_FLAKES);
    check(&on_x(&[Die, DieAfter(100)]), Policy::SHORT, "x", "crash", NO_FLAKES);
}

#[test]
fn a_failed_start_is_a_flake_and_two_in_a_row_are_an_error() {
    let engine = on_x(&[Answer]);
    engine.world.borrow_mut().failing_starts = 1;
    check(&engine, Policy::FULL, "a", "ok", ["crash on a"]);
    engine.world.borrow_mut().failing_starts = 2;
    assert!(matches!(engine.supervised().run(&queries("a"), Policy::FULL), Err(EngineError::CannotStart { .. })));
}

#[test]
fn a_death_between_batches_is_a_flake_whatever_comes_next() {
    let nexts: [fn(&mut dyn Runner); 3] = [
        |_| {},
        |runner| runner.restart(),
        |runner| assert_eq!(written(&runner.run(&queries("x"), Policy::FULL).unwrap()), "crash"),
    ];
    for next in nexts {
        let mut runner = Fake::new(&[("last", &[AnswerAndDie]), ("x", &[Die])]).supervised();
        assert_eq!(written(&runner.run(&queries("last"), Policy::FULL).unwrap()), "ok");
        next(&mut runner);
        assert_eq!(flakes(&mut runner), ["crash on last"]);
    }
}

#[test]
fn an_interrupt_ends_the_wait_and_keeps_the_flakes() {
    let engine = Fake::new(&[("once", &[Die, Answer]), ("x", &[Hang])]);
    let (mut runner, interrupt) = (engine.supervised(), engine.world.borrow().interrupt.clone());
    let expects_hang = &mut |_| {
        interrupt.trigger();
        false
    };
    let result = runner.run_foreseen(&queries("once, x"), Forecast { work: &[1; 2], expects_hang }, Policy::SHORT);
    assert!(matches!(result, Err(EngineError::Interrupted)) && engine.milliseconds() < 8);
    assert_eq!(flakes(&mut runner), ["crash on once"]);
}

#[test]
fn a_batch_in_a_script_that_is_slow_only_as_a_whole_has_no_hang() {
    let engine = on_x(&[Work(1500)]);
    engine.world.borrow_mut().buffers = true;
    engine.world.borrow_mut().cannot_read = true;
    check(&engine, Policy::FULL, "x, x, x", "ok, ok, ok", NO_FLAKES);
}

#[test]
fn the_probe_of_a_unicode_table_ends_at_one_hang_but_goes_on_after_a_crash() {
    let hanging = Fake::new(&[(r"/^\p", &[Hang])]);
    assert_eq!(Table::Properties.probe(&mut crate::Prober::new(&mut hanging.supervised())).unwrap(), None);
    assert!((2000..2010).contains(&hanging.milliseconds()), "{}", hanging.milliseconds());

    let version =
        |engine: Fake| Table::Properties.probe(&mut crate::Prober::new(&mut engine.supervised())).unwrap().unwrap();
    assert_eq!(version(Fake::new(&[(r"/^\p{Assigned}", &[Die])])), version(Fake::new(&[])));
}

#[test]
fn an_engine_that_has_answered_all_may_exit_by_itself_and_a_hang_counts_as_lost_time() {
    let engine = on_x(&[Hang]);
    let mut runner = engine.supervised();
    runner.run(&queries("a, b"), Policy::FULL).unwrap();
    assert!(runner.time_lost().is_zero());
    runner.run(&queries("x, a"), Policy::FULL.without_retry()).unwrap();
    assert_eq!((runner.time_lost().as_secs(), engine.world.borrow().clean_exits), (2, 0));
    drop(runner);
    assert_eq!(engine.world.borrow().clean_exits, 1);
}
