//! Usage from `/proc`, which alone tells how long a thread has waited for a core.

use std::time::Duration;

use procfs::process::{Process, Task};

use crate::supervisor::CpuTime;

pub(crate) struct Usage {
    pid: u32,
}

fn threads(process: &Process) -> impl Iterator<Item = Task> + use<> {
    process.tasks().into_iter().flatten().flatten()
}

/// A process and its descendants.
fn family(pid: u32) -> Vec<Process> {
    let Ok(process) = Process::new(pid as i32) else { return Vec::new() };
    let children = threads(&process).flat_map(|thread| thread.children().unwrap_or_default());
    children.flat_map(family).chain([process]).collect()
}

impl Usage {
    pub fn of(pid: u32) -> Self {
        Self { pid }
    }

    pub fn cpu_time(&self) -> CpuTime {
        let of_thread = |thread: Task| {
            let times = thread.schedstat().ok()?;
            let [running, waiting] = [times.sum_exec_runtime, times.run_delay].map(Duration::from_nanos);
            Some(CpuTime { running, waiting })
        };
        let all: Vec<CpuTime> = family(self.pid).iter().flat_map(threads).filter_map(of_thread).collect();
        let busiest = all.iter().copied().max_by_key(|thread| thread.running).unwrap_or_default();
        CpuTime { running: all.iter().map(|thread| thread.running).sum(), ..busiest }
    }

    /// In bytes.
    pub fn resident(&self) -> u64 {
        let pages: u64 = family(self.pid).iter().filter_map(|process| Some(process.statm().ok()?.resident)).sum();
        pages * procfs::page_size()
    }
}
