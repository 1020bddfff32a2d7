//! Pins each hang, crash or garbled answer of a child engine on the one call behind it.
//!
//! No failure is dropped. It comes again and is a call's reply, or it is a [`Flake`], or the engine was only slow.

#[cfg(test)]
mod fake;
mod feeder;
mod host;
mod pace;
#[cfg(test)]
mod tests;
mod watch;

use std::slice;
use std::time::Duration;

use regexam_record::{Call, Extensions, Query, Restrictions};

use crate::gate::Gate;
use crate::{EngineError, Flake, Forecast, Interrupt, Limits, Policy, Reply, Runner, Transcript, wire};
use feeder::{Attempt, Failure, Feeder, NotedFlake, Request, skipped};
pub(crate) use host::{Child, CpuTime, Host, Profile, Received};
pub(crate) use pace::Speed;

pub(crate) struct Supervisor<H: Host> {
    feeder: Feeder<H>,
}

fn is_fatal(reply: &Reply) -> bool {
    reply.outcome().is_fatal()
}

impl<H: Host> Supervisor<H> {
    /// `first` is the process that gave the `profile`, if it can go on to read requests.
    pub fn new(host: H, first: Option<H::Child>, profile: Profile, limits: Limits, interrupt: Interrupt) -> Self {
        Self { feeder: Feeder::new(host, first, profile, limits, interrupt) }
    }

    fn answer(
        &mut self,
        requests: &[Request],
        policy: Policy,
        expects_hang: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        let (mut replies, mut window) = (Vec::with_capacity(requests.len()), requests.len());
        while replies.len() < requests.len() {
            let (first, end) = (replies.len(), requests.len().min(replies.len() + window));
            let attempt = self.feeder.attempt(&requests[first..end], policy, &mut |at| expects_hang(first + at))?;
            replies.extend(attempt.replies);
            let Some(failure) = attempt.failure else { continue };

            let suspect = requests[replies.len()];
            let retried = self.retry(failure, suspect, policy)?;
            let fatal = retried.iter().find(|reply| is_fatal(reply)).cloned();
            replies.push(retried);
            let Some(fatal) = fatal else {
                // An engine that buffers its answers would fail in the same way again, so send it fewer at once.
                window = window.div_ceil(4);
                continue;
            };
            self.drop_flakes_caused_by(suspect, &fatal)?;
            if policy.stops_at_failure {
                replies.extend(requests[replies.len()..].iter().map(|request| skipped(request.query)));
            }
        }
        Ok(replies)
    }

    /// An engine that buffers its answers loses earlier ones when `culprit` stops it, so innocent queries look flaky.
    /// Only an experiment tells that from real flakes: whether an innocent answer is lost when `culprit` follows it.
    fn drop_flakes_caused_by(&mut self, culprit: Request, fatal: &Reply) -> Result<(), EngineError> {
        let may_be_caused = |noted: &NotedFlake| noted.flake.reply == *fatal && noted.behind.contains(culprit.query);
        let earlier = self.feeder.flakes.iter().find(|noted| may_be_caused(noted));
        let Some(innocent) = earlier.and_then(|noted| noted.flake.requests.last().cloned()) else { return Ok(()) };
        let pair = [Request { query: &innocent, ..culprit }, culprit];
        let Attempt { replies, failure } = self.feeder.attempt(&pair, Policy::FULL, &mut |_| false)?;
        if let Some(failure) = failure {
            self.feeder.accept(failure);
        }
        if replies.is_empty() {
            self.feeder.flakes.retain(|noted| !may_be_caused(noted));
        }
        Ok(())
    }

    /// Finds the replies to `request`, on which the engine has just failed.
    fn retry(
        &mut self,
        failure: Failure<H::Child>,
        request: Request,
        policy: Policy,
    ) -> Result<Vec<Reply>, EngineError> {
        let (is_hang, count) = (failure.reply.is_runaway(), wire::answer_count(request.query));
        let must_find_the_call = count > 1 && !policy.stops_at_failure;
        if is_hang && !policy.retries && !must_find_the_call && self.feeder.profile.streams {
            return Ok(vec![self.feeder.accept(failure); count]);
        }
        // Short limits could stop the query before it dies again.
        let timing = if is_hang { policy } else { Policy::FULL };
        let replies = if count > 1 {
            self.run_each_call(request, policy, timing)?
        } else {
            vec![self.alone(&request, timing)?.unwrap_or_else(|again| self.feeder.accept(again))]
        };
        self.account_for(failure, &replies, policy)?;
        Ok(replies)
    }

    /// Notes `failure` as a flake, unless it came again among `replies`. A hang may come again as a death, such as a
    /// stack overflow, but no hang accounts for a death.
    fn account_for(
        &mut self,
        failure: Failure<H::Child>,
        replies: &[Reply],
        policy: Policy,
    ) -> Result<(), EngineError> {
        let is_repeat = |reply: &Reply| is_fatal(reply) && (failure.reply.is_runaway() || !reply.is_runaway());
        if !replies.iter().any(is_repeat) {
            return self.feeder.note_flake(failure, policy);
        }
        self.feeder.accept(failure);
        Ok(())
    }

    /// The replies to a query of several calls, from running them one at a time under the limits of `timing`.
    fn run_each_call(&mut self, request: Request, policy: Policy, timing: Policy) -> Result<Vec<Reply>, EngineError> {
        let query = request.query;
        let mut replies = skipped(query);
        for (index, reply) in replies.iter_mut().enumerate() {
            let single = Request { query: &query.case(index).to_query(), ..request };
            *reply = match self.alone(&single, timing)? {
                Ok(reply) => reply,
                Err(failure) if policy == Policy::FULL => self.retry(failure, single, policy)?.swap_remove(0),
                Err(failure) => self.feeder.accept(failure),
            };
            if policy.is_short() && is_fatal(reply) {
                break;
            }
        }
        if replies.iter().any(is_fatal) {
            return Ok(replies);
        }
        // No call fails alone, but one may after the calls before it.
        let Err(failure) = self.alone(&request, timing)? else { return Ok(replies) };
        for length in 2..=query.calls.len() {
            let prefix = Query::new(query.pattern.clone(), query.flags.clone(), query.calls[..length].to_vec());
            if let Err(again) = self.alone(&Request { query: &prefix, ..request }, timing)? {
                replies[length - 1] = self.feeder.accept(again);
                break;
            }
        }
        self.account_for(failure, &replies, policy)?;
        Ok(replies)
    }

    /// The last reply to `request`, sent by itself.
    fn alone<'q>(
        &mut self,
        request: &'q Request,
        timing: Policy,
    ) -> Result<Result<Reply, Failure<'q, H::Child>>, EngineError> {
        let Attempt { mut replies, failure } = self.feeder.attempt(slice::from_ref(request), timing, &mut |_| false)?;
        Ok(match failure {
            Some(failure) => Err(failure),
            None => Ok(replies.swap_remove(0).pop().expect("a query has an answer")),
        })
    }
}

impl<H: Host> Runner for Supervisor<H> {
    fn version(&self) -> &str {
        &self.feeder.profile.greeting.version
    }

    fn has_paths(&self) -> bool {
        self.feeder.profile.has_paths
    }

    fn extensions(&self) -> Extensions {
        self.feeder.profile.greeting.extensions
    }

    fn restrictions(&self) -> Restrictions {
        self.feeder.profile.greeting.only
    }

    fn starts_for_each_batch(&self) -> bool {
        !self.feeder.profile.streams
    }

    fn time_for(&self, work: u64) -> Duration {
        self.feeder.pace.time_for(work)
    }

    fn time_lost(&self) -> Duration {
        self.feeder.time_lost
    }

    fn run(&mut self, queries: &[Query], policy: Policy) -> Result<Vec<Vec<Reply>>, EngineError> {
        let of_call = |call: &Call| call.input_length() + call.run_count() as usize - 1;
        let length = |query: &Query| query.pattern.len() + query.calls.iter().map(of_call).sum::<usize>();
        let work: Vec<u64> = queries.iter().map(|query| 300 * (1 + length(query) as u64)).collect();
        self.run_foreseen(queries, Forecast { work: &work, expects_hang: &mut |_| false }, policy)
    }

    fn run_foreseen(
        &mut self,
        queries: &[Query],
        Forecast { work, expects_hang }: Forecast,
        policy: Policy,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        Gate::of(self).run(queries, |sent, places| {
            let requests: Vec<_> =
                sent.iter().zip(places).map(|(query, &place)| Request { query, work: work[place] }).collect();
            self.answer(&requests, policy, &mut |at| expects_hang(places[at]))
        })
    }

    fn restart(&mut self) {
        self.feeder.restart();
    }

    fn transcript(&self) -> Transcript {
        self.feeder.transcript()
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        self.feeder.check_idle_process();
        self.feeder.flakes.drain(..).map(|noted| noted.flake).collect()
    }
}
