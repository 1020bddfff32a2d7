//! The child's side: an embedded engine speaking the line protocol.

use std::io::{self, BufRead, Write};

use crate::greeting::Greeting;
use crate::{InProcess, Runner, wire};

/// The first argument with which the binary starts itself as a worker. The engine's name and the
/// memory limit in bytes follow.
pub const WORKER_COMMAND: &str = "__worker";

/// Holds the engine's name in a worker that cannot be given [`WORKER_COMMAND`], such as a fuzzer.
pub const WORKER_VARIABLE: &str = "REGEXAM_WORKER";

/// The argument with which a fuzz target speaks the protocol. A command that ends in it is no shell, whatever its name.
pub const SERVE_ARGUMENT: &str = "--regexam-serve";

/// Answers requests from standard input until it ends.
pub fn serve(mut engine: InProcess, memory_limit: u64) -> io::Result<()> {
    back_stop(memory_limit);
    let (mut input, mut output) = (io::BufReader::with_capacity(1 << 16, io::stdin().lock()), io::stdout().lock());
    let (version, extensions, only) = (engine.version().into(), engine.extensions(), engine.restrictions());
    output.write_all(Greeting { version, extensions, only, has_utf16_lines: true }.to_lines().as_bytes())?;
    let (mut request, mut response) = (Vec::new(), Vec::new());
    while input.read_until(b'\n', &mut request)? > 0 {
        let garbled = || {
            let start = request.trim_ascii_end()[..request.trim_ascii_end().len().min(60)].escape_ascii();
            io::Error::other(format!("`{start}` is not a request: see docs/protocol.md"))
        };
        let (id, query) = wire::read_request(&request).ok_or_else(garbled)?;
        wire::write_response(&mut response, id, &engine.answer(&query));
        output.write_all(&response)?;
        request.clear();
        response.clear();
    }
    Ok(())
}

/// Sets a hard memory limit, for when the supervisor is suspended and cannot enforce its own. It is four times as high,
/// to leave room for a vector that doubles.
#[cfg(unix)]
fn back_stop(memory_limit: u64) {
    // Failing means that a lower limit is already in force.
    _ = rlimit::Resource::DATA.set(memory_limit.saturating_mul(4), memory_limit.saturating_mul(4));
    _ = rlimit::Resource::CORE.set(0, 0);
}

#[cfg(not(unix))]
fn back_stop(_: u64) {}
