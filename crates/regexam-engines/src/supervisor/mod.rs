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

use std::ops::Range;
use std::time::Duration;

use regexam_record::{Call, Extensions, Query};

use crate::{EngineError, Flake, Forecast, Interrupt, Limits, Policy, Reply, Runner, gate, wire};
use feeder::{Attempt, Failure, Feeder, Request, skipped};
pub(crate) use host::{Child, CpuTime, Host, Profile, Received};
pub(crate) use pace::Speed;

pub(crate) struct Supervisor<H: Host> {
    feeder: Feeder<H>,
}

/// A flake of the batch in hand.
struct BatchFlake {
    flake: Flake,
    /// The requests that its process was sent and did not answer. The first passes alone, but if the engine buffers
    /// its answers, a later one may be what killed it.
    unanswered: Range<usize>,
}

/// What running the query of a failure again has shown.
struct Retried {
    replies: Vec<Reply>,
    /// The failure, if it was real and did not come again.
    unrepeated: Option<Reply>,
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
        flakes: &mut Vec<BatchFlake>,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        let (mut replies, mut window) = (Vec::with_capacity(requests.len()), requests.len());
        while replies.len() < requests.len() {
            let (first, end) = (replies.len(), requests.len().min(replies.len() + window));
            let attempt = self.feeder.attempt(&requests[first..end], policy, &mut |at| expects_hang(first + at))?;
            replies.extend(attempt.replies);
            let Some(failure) = attempt.failure else { continue };

            let suspect = replies.len();
            let retried = self.retry(failure, requests[suspect], policy)?;
            if let Some(reply) = retried.unrepeated {
                let requests = requests[first..=suspect].iter().map(|request| request.query.clone()).collect();
                flakes.push(BatchFlake { flake: Flake { reply, requests }, unanswered: suspect..end });
            }
            let fatal = retried.replies.iter().find(|reply| is_fatal(reply)).cloned();
            replies.push(retried.replies);
            let Some(fatal) = fatal else {
                // An engine that buffers its answers would fail in the same way again, so send it fewer at once.
                window = window.div_ceil(4);
                continue;
            };

            let may_be_its_doing = |it: &BatchFlake| {
                it.flake.reply == fatal && it.unanswered.start < suspect && suspect < it.unanswered.end
            };
            if let Some(earlier) = flakes.iter().find(|it| may_be_its_doing(it))
                && self.loses_answer(requests[earlier.unanswered.start], requests[suspect], policy)?
            {
                flakes.retain(|it| !may_be_its_doing(it));
            }
            if policy.stops_at_failure {
                replies.extend(requests[replies.len()..].iter().map(|request| skipped(request.query)));
            }
        }
        Ok(replies)
    }

    /// Whether the answer to `innocent` is lost when `fatal` follows it, as it is if the engine buffers its output.
    fn loses_answer(&mut self, innocent: Request, fatal: Request, policy: Policy) -> Result<bool, EngineError> {
        let Attempt { replies, failure } = self.feeder.attempt(&[innocent, fatal], policy, &mut |_| false)?;
        if let Some(failure) = failure {
            self.feeder.accept(failure);
        }
        Ok(replies.is_empty())
    }

    /// Finds the replies to `request`, on which the engine has just failed.
    fn retry(&mut self, failure: Failure<H::Child>, request: Request, policy: Policy) -> Result<Retried, EngineError> {
        let (is_hang, count) = (failure.reply.is_runaway(), wire::answer_count(request.query));
        let must_find_the_call = count > 1 && !policy.stops_at_failure;
        if is_hang && !policy.retries && !must_find_the_call && self.feeder.profile.streams {
            return Ok(Retried { replies: vec![self.feeder.accept(failure); count], unrepeated: None });
        }
        // Short limits could stop the query before it dies again.
        let timing = if is_hang { policy } else { Policy::FULL };
        let replies = if count > 1 {
            self.run_each_call(request, policy, timing)?
        } else {
            vec![self.alone(request, timing)?.unwrap_or_else(|again| self.feeder.accept(again))]
        };
        self.compare(failure, replies, policy)
    }

    /// Sees whether `failure` came again among `replies`. A hang may come again as a death, such as a stack overflow,
    /// but no hang accounts for a death.
    fn compare(
        &mut self,
        failure: Failure<H::Child>,
        replies: Vec<Reply>,
        policy: Policy,
    ) -> Result<Retried, EngineError> {
        if replies.iter().any(|reply| is_fatal(reply) && (failure.reply.is_runaway() || !reply.is_runaway())) {
            self.feeder.accept(failure);
            return Ok(Retried { replies, unrepeated: None });
        }
        Ok(Retried { replies, unrepeated: self.feeder.confirm(failure, policy)? })
    }

    /// The replies to a query of several calls, from running them one at a time under the limits of `timing`.
    fn run_each_call(&mut self, request: Request, policy: Policy, timing: Policy) -> Result<Vec<Reply>, EngineError> {
        let query = request.query;
        let mut replies = skipped(query);
        for (index, reply) in replies.iter_mut().enumerate() {
            let single = Request { query: &query.case(index).to_query(), ..request };
            *reply = match self.alone(single, timing)? {
                Ok(reply) => reply,
                Err(failure) if policy == Policy::FULL => {
                    let retried = self.retry(failure, single, policy)?;
                    self.keep_flake(retried, single.query).swap_remove(0)
                }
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
        let Err(failure) = self.alone(request, timing)? else { return Ok(replies) };
        for length in 2..=query.calls.len() {
            let prefix = Query::new(query.pattern.clone(), query.flags.clone(), query.calls[..length].to_vec());
            if let Err(again) = self.alone(Request { query: &prefix, ..request }, timing)? {
                replies[length - 1] = self.feeder.accept(again);
                break;
            }
        }
        let retried = self.compare(failure, replies, policy)?;
        Ok(self.keep_flake(retried, query))
    }

    fn keep_flake(&mut self, Retried { replies, unrepeated }: Retried, query: &Query) -> Vec<Reply> {
        if let Some(reply) = unrepeated {
            self.feeder.flakes.push(Flake { reply, requests: vec![query.clone()] });
        }
        replies
    }

    /// The last reply to `request`, sent by itself.
    fn alone(&mut self, request: Request, timing: Policy) -> Result<Result<Reply, Failure<H::Child>>, EngineError> {
        let Attempt { mut replies, failure } = self.feeder.attempt(&[request], timing, &mut |_| false)?;
        Ok(match failure {
            Some(failure) => Err(failure),
            None => Ok(replies.swap_remove(0).pop().expect("a query has an answer")),
        })
    }
}

impl<H: Host> Runner for Supervisor<H> {
    fn version(&self) -> &str {
        &self.feeder.profile.version
    }

    fn has_paths(&self) -> bool {
        self.feeder.profile.has_paths
    }

    fn extensions(&self) -> Extensions {
        self.feeder.profile.extensions
    }

    fn starts_for_each_batch(&self) -> bool {
        !self.feeder.profile.streams
    }

    fn time_for(&self, work: u64) -> Duration {
        self.feeder.pace.time_for(work)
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
        let mut flakes = Vec::new();
        let replies = gate::run_supported(queries, self.extensions(), |sent, places| {
            let requests: Vec<_> =
                sent.iter().zip(places).map(|(query, &place)| Request { query, work: work[place] }).collect();
            self.answer(&requests, policy, &mut |at| expects_hang(places[at]), &mut flakes)
        });
        self.feeder.flakes.extend(flakes.into_iter().map(|it| it.flake));
        replies
    }

    fn restart(&mut self) {
        self.feeder.restart();
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        self.feeder.check_idle_process();
        std::mem::take(&mut self.feeder.flakes)
    }
}
