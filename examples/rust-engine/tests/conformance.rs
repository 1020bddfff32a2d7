//! The three ways to have an engine examined.

use tiny_engine::Tiny;

#[test]
fn the_engine_conforms() {
    regexam::assert_conforms(|| Tiny::RIGHT, 100_000);
}

#[test]
#[should_panic(expected = r#"/./.exec("\"#)]
fn a_fault_fails_the_test_with_a_reduced_case() {
    regexam::assert_conforms(|| Tiny::FAULTY, 100_000);
}

/// For a fuzzer that brings its own mutations. `fuzz/` has the target for cargo-fuzz.
#[test]
#[should_panic(expected = "`.` matches every line terminator but U+000A")]
fn a_fuzz_target_panics_on_a_fault() {
    let target = regexam::fuzz::Target::new("tiny", || Tiny::FAULTY);
    (0..=u8::MAX).for_each(|byte| target.matching(&[0xF0, b'.', byte]));
}

#[test]
fn the_command_line_runs_it_in_a_worker() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_tiny-engine"))
        .args(["exec", "/./", r"\r", "--escaped"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("false match"));
}
