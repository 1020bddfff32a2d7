//! Usage on any system. It does not tell the time spent waiting for a core.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::supervisor::CpuTime;

/// How often new descendants are looked for, which takes a list of all processes.
const LISTING_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Usage {
    pid: Pid,
    system: RefCell<System>,
    family: RefCell<Option<Family>>,
}

/// A process and its descendants.
struct Family {
    members: Vec<Pid>,
    listed: Instant,
}

impl Family {
    fn of(pid: Pid, system: &mut System) -> Self {
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, ProcessRefreshKind::nothing().without_tasks());
        let (mut members, mut next) = (vec![pid], 0);
        while let Some(parent) = members.get(next).and_then(|&member| system.process(member)) {
            // Windows leaves a dead parent's id with its children, and gives it out again.
            let is_child = |it: &&Process| it.parent() == Some(parent.pid()) && it.start_time() >= parent.start_time();
            let children = system.processes().values().filter(is_child).map(Process::pid);
            members.extend(children.filter(|child| !members.contains(child)).collect::<Vec<_>>());
            next += 1;
        }
        Self { members, listed: Instant::now() }
    }
}

impl Usage {
    pub fn of(pid: u32) -> Self {
        Self { pid: Pid::from_u32(pid), system: RefCell::default(), family: RefCell::default() }
    }

    fn sum(&self, figure: fn(&Process) -> u64) -> u64 {
        let (mut system, mut family) = (self.system.borrow_mut(), self.family.borrow_mut());
        family.take_if(|family| family.listed.elapsed() > LISTING_INTERVAL);
        let Family { members, .. } = family.get_or_insert_with(|| Family::of(self.pid, &mut system));
        let figures = ProcessRefreshKind::nothing().without_tasks().with_cpu().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(members), true, figures);
        members.iter().filter_map(|&member| system.process(member)).map(figure).sum()
    }

    pub fn cpu_time(&self) -> CpuTime {
        CpuTime { running: Duration::from_millis(self.sum(Process::accumulated_cpu_time)), waiting: Duration::ZERO }
    }

    /// In bytes.
    pub fn resident(&self) -> u64 {
        self.sum(Process::memory)
    }
}
