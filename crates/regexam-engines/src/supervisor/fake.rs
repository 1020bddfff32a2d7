//! An engine that acts out a script, on a clock that moves only while the supervisor waits.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;
use std::time::{Duration, Instant};

use regexam_record::{Outcome, Query};

use super::{Child, CpuTime, Host, Profile, Received, Supervisor};
use crate::{EngineError, Interrupt, Limits, wire};

const MEGABYTE: u64 = 1 << 20;

/// What the engine does with a query.
#[derive(Clone, Copy, PartialEq)]
pub enum Act {
    Answer,
    /// It computes for so many milliseconds, and answers.
    Work(u64),
    /// It waits so many milliseconds for a core, and answers.
    Starve(u64),
    /// It answers, and keeps so many megabytes.
    Leak(u64),
    Hang,
    /// It hangs without using the CPU.
    Block,
    /// It takes a megabyte each millisecond, without end.
    Eat,
    /// It computes for so many milliseconds, and dies.
    DieAfter(u64),
    Die,
    AnswerAndDie,
    /// It prints this in place of its answer. `#` stands for the request's id.
    Print(&'static str),
}

#[derive(Default)]
pub struct World {
    /// What happens each time, the last act repeating. A key is an input, a query's inputs so far joined by spaces, or
    /// a pattern's start after a slash.
    script: HashMap<&'static str, Vec<Act>>,
    /// Whether answers are held back until all requests are done.
    pub buffers: bool,
    /// Whether it gets its requests in a script.
    pub cannot_read: bool,
    /// How many of the next starts fail.
    pub failing_starts: usize,
    pub starts: usize,
    pub clean_exits: usize,
    pub clock: Duration,
    pub interrupt: Interrupt,
}

impl World {
    fn next_act(&mut self, query: &Query) -> Act {
        let pattern = format!("/{}", String::from_utf16_lossy(&query.pattern));
        if let Some((_, acts)) = self.script.iter().find(|(start, _)| pattern.starts_with(**start)) {
            return acts[0];
        }
        let inputs: Vec<String> = query.calls.iter().map(|call| call.input.to_string()).collect();
        for (index, input) in inputs.iter().enumerate() {
            let so_far = inputs[..=index].join(" ");
            let key = if self.script.contains_key(&*so_far) { &so_far } else { input };
            let Some(acts) = self.script.get_mut(&**key) else { continue };
            let act = if acts.len() > 1 { acts.remove(0) } else { acts[0] };
            if act != Act::Answer {
                return act;
            }
        }
        Act::Answer
    }
}

#[derive(Clone)]
pub struct Fake {
    pub world: Rc<RefCell<World>>,
    epoch: Instant,
}

impl Fake {
    pub fn new(script: &[(&'static str, &[Act])]) -> Self {
        let script = script.iter().map(|&(input, acts)| (input, acts.to_vec())).collect();
        Self { world: Rc::new(RefCell::new(World { script, ..World::default() })), epoch: Instant::now() }
    }

    /// Its supervisor, with limits of 2 seconds and 1,024 megabytes.
    pub fn supervised(&self) -> Supervisor<Self> {
        let world = self.world.borrow();
        let profile = Profile { streams: !world.cannot_read, ..Profile::default() };
        let limits = Limits { is_time_fitted: false, ..Limits::default() };
        Supervisor::new(self.clone(), None, profile, limits, world.interrupt.clone())
    }

    pub fn milliseconds(&self) -> u128 {
        self.world.borrow().clock.as_millis()
    }
}

impl Host for Fake {
    type Child = FakeProcess;

    fn now(&self) -> Instant {
        self.epoch + self.world.borrow().clock
    }

    fn start(&mut self, _: &[u8]) -> Result<FakeProcess, EngineError> {
        let mut world = self.world.borrow_mut();
        if world.failing_starts > 0 {
            world.failing_starts -= 1;
            return Err(EngineError::CannotStart { name: "fake".into(), cause: "no".into(), advice: String::new() });
        }
        world.starts += 1;
        let mut process = FakeProcess { world: self.world.clone(), ..FakeProcess::default() };
        if world.cannot_read {
            process.output.push_back(crate::greeting::Greeting::default().to_lines().into());
        }
        Ok(process)
    }

    fn retire(&mut self, _: FakeProcess) {}
}

#[derive(Default)]
pub struct FakeProcess {
    world: Rc<RefCell<World>>,
    requests: VecDeque<(usize, Query)>,
    /// What it is doing with the first request, and for how many milliseconds it has.
    acting: Option<(Act, u64)>,
    output: VecDeque<Vec<u8>>,
    line: Vec<u8>,
    is_dead: bool,
    memory: u64,
    cpu_time: CpuTime,
}

impl FakeProcess {
    /// Works through the requests until one needs time to pass.
    fn run(&mut self) {
        while let (Some((id, query)), false) = (self.requests.front(), self.is_dead) {
            let (act, spent) = *self.acting.get_or_insert_with(|| (self.world.borrow_mut().next_act(query), 0));
            let mut line = Vec::new();
            wire::write_response(&mut line, *id, &vec![Outcome::NoMatch.into(); query.calls.len()]);
            match act {
                Act::Hang | Act::Block | Act::Eat => return,
                Act::Work(time) | Act::Starve(time) | Act::DieAfter(time) if spent < time => return,
                Act::Die | Act::DieAfter(_) => {
                    self.is_dead = true;
                    return;
                }
                Act::AnswerAndDie => self.is_dead = true,
                Act::Leak(megabytes) => self.memory += megabytes * MEGABYTE,
                Act::Print(text) => line = text.replace('#', &id.to_string()).into(),
                Act::Answer | Act::Work(_) | Act::Starve(_) => {}
            }
            self.output.push_back(line);
            self.requests.pop_front();
            self.acting = None;
        }
    }

    fn spend(&mut self, time: Duration) {
        self.world.borrow_mut().clock += time;
        let Some((act, spent)) = &mut self.acting else { return };
        *spent += time.as_millis() as u64;
        match act {
            Act::Block => {}
            Act::Starve(_) => self.cpu_time.waiting += time,
            _ => self.cpu_time.running += time,
        }
        if *act == Act::Eat {
            self.memory += time.as_millis() as u64 * MEGABYTE;
        }
    }
}

impl Child for FakeProcess {
    fn send(&mut self, requests: Vec<u8>) {
        let lines = requests.split_inclusive(|&byte| byte == b'\n');
        self.requests.extend(lines.map(|line| wire::read_request(line).unwrap()));
    }

    fn receive(&mut self, wait: Duration) -> Received<'_> {
        self.run();
        let is_held_back = self.world.borrow().buffers && !self.requests.is_empty();
        if !is_held_back && let Some(line) = self.output.pop_front() {
            self.line = line;
            return Received::Line(&self.line);
        }
        if self.is_dead {
            return Received::Closed;
        }
        self.spend(wait);
        Received::Nothing
    }

    fn has_ended(&mut self) -> bool {
        self.is_dead && self.output.is_empty()
    }

    fn cause_of_death(&mut self) -> String {
        "it died".into()
    }

    fn memory(&self) -> u64 {
        self.memory
    }

    fn cpu_time(&self) -> CpuTime {
        self.cpu_time
    }

    fn finish(self) -> bool {
        self.world.borrow_mut().clean_exits += 1;
        true
    }
}
