//! Makes sure that an engine, and whatever it starts, dies with us.
//!
//! The engine joins the process group of a sentinel: a shell that waits for its input to close and
//! then kills the group. We hold the other end, which the system closes however we die.

use std::process::{Child, Command};

pub(super) struct Group {
    sentinel: Option<Child>,
}

impl Group {
    /// Makes `command` join a new group. That also keeps Ctrl-C from reaching it.
    #[cfg(unix)]
    pub fn around(command: &mut Command) -> Self {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]).process_group(0);
        let sentinel = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok();
        command.process_group(sentinel.as_ref().map_or(0, |sentinel| sentinel.id() as i32));
        Self { sentinel }
    }

    /// Without process groups, an engine ends when it is killed or its input closes.
    #[cfg(not(unix))]
    pub fn around(_: &mut Command) -> Self {
        Self { sentinel: None }
    }

    pub fn kill(&mut self) {
        // `wait` closes the sentinel's input first, which makes it kill the group.
        if let Some(mut sentinel) = self.sentinel.take() {
            _ = sentinel.wait();
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
    }
}
