//! What a dying engine printed, boiled down to the line that a maintainer needs.

use std::fmt;

/// How many frames of a sanitizer's stack are kept.
const FRAMES: usize = 3;
/// What stands between a frame and its caller, and before a sanitizer's own summary.
const CALLED_BY: &str = " < ";
const SUMMARY: &str = "SUMMARY: ";

/// The telling part of the last `output` of a process: a sanitizer's report in brief, a panic's place and message, or
/// else the last line.
pub(crate) fn last_words(output: &str) -> String {
    if let Some(report) = SanitizerReport::last_in(output) {
        return report.to_string();
    }
    if let Some(at) = output.rfind("panicked at ") {
        return output[at..].lines().take(2).collect::<Vec<_>>().join(" ");
    }
    // Go names the place further down, among frames of its runtime.
    if let Some(at) = output.find("panic: ")
        && let Some(place) = output[at..].lines().filter(|line| !line.contains("/runtime/")).find_map(source_line)
    {
        return format!("{} at {place}", output[at..].lines().next().unwrap_or_default());
    }
    output.lines().last().unwrap_or_default().into()
}

/// Where the engine crashed, if the note of its reply says: a sanitizer's kind of error with the top frame, or else a
/// line of source.
pub fn crash_site(note: &str) -> Option<&str> {
    let Some((stack, _)) = note.split_once(&format!("; {SUMMARY}")) else { return source_line(note) };
    let top = stack.split(CALLED_BY).next()?;
    let site = top.rsplit_once(": ").map_or(top, |(_, site)| site);
    // A stack overflows in whichever function comes next.
    (site.contains(" in ") && !site.starts_with("stack-overflow")).then_some(site)
}

/// The first `file.rs:12` or `file.cc:34` in `text`.
fn source_line(text: &str) -> Option<&str> {
    text.split_whitespace().find_map(|word| {
        let (file, rest) = word.split_once(':')?;
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let is_source = [".rs", ".c", ".cc", ".cpp", ".h", ".zig", ".go"].iter().any(|end| file.ends_with(end));
        (is_source && digits > 0).then(|| &word[..file.len() + 1 + digits])
    })
}

struct SanitizerReport<'o> {
    /// Such as `heap-buffer-overflow`.
    kind: &'o str,
    /// The engine's own frames, the innermost first.
    frames: Vec<String>,
    summary: &'o str,
}

impl<'o> SanitizerReport<'o> {
    fn last_in(output: &'o str) -> Option<Self> {
        let (before, rest) = output.rsplit_once(SUMMARY)?;
        let summary = rest.lines().next()?.trim();
        let kind = summary.split_once("Sanitizer: ")?.1.split(' ').next()?;
        let report = before.rsplit_once(SUMMARY).map_or(before, |(_, own)| own);
        // The first stack is that of the error. Later ones say where the memory came from.
        let is_frame = |line: &&str| line.trim_start().starts_with('#');
        let stack = report.lines().skip_while(|line| !line.trim_start().starts_with("#0 ")).take_while(is_frame);
        let frames = stack.filter(|line| !is_of_the_sanitizer(line)).filter_map(frame).take(FRAMES).collect();
        Some(Self { kind, frames, summary })
    }
}

impl fmt::Display for SanitizerReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joint = if self.frames.is_empty() { "" } else { " in " };
        write!(f, "{}{joint}{}; {SUMMARY}{}", self.kind, self.frames.join(CALLED_BY), self.summary)
    }
}

/// Every overflow in `memcpy` has the same top frame, which is the sanitizer's.
fn is_of_the_sanitizer(frame: &str) -> bool {
    ["__interceptor_", "__asan", "__msan", "__sanitizer", "libsanitizer", "compiler-rt", "libasan"]
        .iter()
        .any(|mark| frame.contains(mark))
}

/// `#0 0x55d in read(int) /src/regexp.c:12:5` as `read (regexp.c:12)`. Without symbols, the offset in the binary.
fn frame(line: &str) -> Option<String> {
    let line = line.split(" (BuildId").next()?.trim();
    let (head, place) = line.rsplit_once(' ')?;
    let place = source_line(place).unwrap_or(place).trim_matches(['(', ')']).rsplit('/').next()?;
    Some(match head.split_once(" in ") {
        Some((_, function)) => format!("{} ({place})", function.split('(').next()?.trim()),
        None => place.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const OVERFLOW: &str = "\
=================================================================
==16042==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x6020000000f4 at pc 0x7f0 bp 0x7ff sp 0x7ff
READ of size 4 at 0x6020000000f4 thread T0
    #0 0x7f1 in __interceptor_memcpy ../../../../src/libsanitizer/sanitizer_common/interceptors.inc:827
    #1 0x55a in re::read_class(char const*, int) /src/engine/parse.cc:120:5
    #2 0x55b in compile /src/engine/compile.c:40
    #3 0x55c  (/build/engine+0x11d0) (BuildId: 12ab)
    #4 0x55d in main /src/main.c:9

allocated by thread T0 here:
    #0 0x7f2 in grow /src/engine/buffer.c:3

SUMMARY: AddressSanitizer: heap-buffer-overflow interceptors.inc:827 in __interceptor_memcpy
Shadow bytes around the buggy address:
==16042==ABORTING";

    #[test]
    fn a_sanitizer_s_report_keeps_its_kind_its_top_frames_and_its_summary() {
        let note = format!("it ended with exit status: 1: {}", last_words(OVERFLOW));
        assert_eq!(
            note,
            "it ended with exit status: 1: heap-buffer-overflow in re::read_class (parse.cc:120) < compile \
             (compile.c:40) < engine+0x11d0; SUMMARY: AddressSanitizer: heap-buffer-overflow interceptors.inc:827 in \
             __interceptor_memcpy"
        );
        assert_eq!(crash_site(&note), Some("heap-buffer-overflow in re::read_class (parse.cc:120)"));
        assert_eq!(crash_site(&note.replace("heap-buffer", "stack")), None);
    }

    #[test]
    fn a_panic_keeps_its_place() {
        let rust = "noise\nthread 'main' panicked at src/a.rs:3:9:\nno\nnote: run with RUST_BACKTRACE=1";
        let go = "panic: bad index\n\ngoroutine 1:\npanic()\n\t/go/src/runtime/panic.go:7\nre.f()\n\t/re/a.go:5 +0x1d";
        assert_eq!(last_words(rust), "panicked at src/a.rs:3:9: no");
        assert_eq!(last_words(go), "panic: bad index at /re/a.go:5");
        assert_eq!(crash_site(&last_words(rust)), Some("src/a.rs:3"));
        assert_eq!((&*last_words("one\ntwo"), crash_site("two")), ("two", None));
    }
}
