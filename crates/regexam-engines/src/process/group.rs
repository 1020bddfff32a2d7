//! Makes sure that an engine, and whatever it starts, dies with us, and that Ctrl-C does not reach it.

use std::io;
use std::process::{Child, Command};

/// A process group that is killed when this is dropped.
///
/// Its leader is a sentinel: a shell that waits for its input to close and then kills the group. We hold the other end,
/// which the system closes however we die. The crates for process groups all leave them running after a SIGKILL.
#[cfg(unix)]
pub(super) struct Group {
    sentinel: Option<Child>,
}

#[cfg(unix)]
impl Group {
    /// Starts `command` in a new group.
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]).process_group(0);
        let group =
            Self { sentinel: shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok() };
        command.process_group(group.sentinel.as_ref().map_or(0, |sentinel| sentinel.id() as i32));
        Ok((command.spawn()?, group))
    }
}

#[cfg(unix)]
impl Drop for Group {
    fn drop(&mut self) {
        // `wait` closes the sentinel's input first, which makes it kill the group.
        if let Some(sentinel) = &mut self.sentinel {
            _ = sentinel.wait();
        }
    }
}

/// A job object, whose processes Windows ends when its handle is closed: when this is dropped, or however we die.
#[cfg(windows)]
pub(super) struct Group {
    _job: win32job::Job,
}

#[cfg(windows)]
impl Group {
    /// Starts `command` in a new job.
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        use std::os::windows::io::AsRawHandle;
        use std::os::windows::process::CommandExt;

        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        let job = win32job::Job::create_with_limit_info(win32job::ExtendedLimitInfo::new().limit_kill_on_job_close())?;
        let child = command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()?;
        // This fails if it has ended already, which the supervisor will report.
        _ = job.assign_process(child.as_raw_handle() as isize);
        Ok((child, Self { _job: job }))
    }
}
