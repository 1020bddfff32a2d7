//! What cargo-fuzz's commands ask of the target. It is built without instrumentation here, so it searches blindly.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const FAULT: &str = r#""pattern":".","flags":"","input":"\r""#;

fn new_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// The exit code of the target, and what it said.
fn fuzz(folder: &Path, arguments: &str, variables: &[(&str, &str)]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tiny"));
    command.current_dir(folder).arg("-artifact_prefix=./").args(arguments.split(' ')).envs(variables.iter().copied());
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into())
}

fn files(folder: &Path, prefix: &str) -> Vec<String> {
    let names = folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.starts_with(prefix)).collect()
}

#[test]
fn the_artifact_is_the_reduced_case_and_fails_again_unless_it_is_known() {
    let folder = new_folder("run");
    let (code, said) = fuzz(&folder, "-seed=1 -runs=200000", &[]);
    let [artifact] = &files(&folder, "crash-")[..] else { panic!("{said}") };
    assert_eq!(code, 77);
    assert!(fs::read_to_string(folder.join(artifact)).unwrap().contains(r#""pattern":".","flags":"""#), "{said}");

    assert_eq!(fuzz(&folder, artifact, &[]).0, 77);
    assert_eq!(fuzz(&folder, artifact, &[("REGEXAM_KNOWN", artifact)]).0, 0);
    assert_eq!(fuzz(&folder, &format!("-ignore_crashes=1 {artifact}"), &[]).0, 0);

    fuzz(&folder, artifact, &[("RUST_LIBFUZZER_DEBUG_PATH", "shown")]);
    assert!(fs::read_to_string(folder.join("shown")).unwrap().starts_with("/./.exec("));
}

#[test]
fn tmin_ends_at_the_reduced_case() {
    let folder = new_folder("tmin");
    fs::write(folder.join("large"), r#"{"pattern":"x*a.b*$","flags":"","input":"zzxa\rbb"}"#).unwrap();
    let (code, said) = fuzz(&folder, "-minimize_crash=1 -runs=255 large", &[]);
    let [smaller] = &files(&folder, "minimized-from-")[..] else { panic!("{said}") };
    assert_eq!(code, 0);
    assert!(fs::read_to_string(folder.join(smaller)).unwrap().contains(FAULT));
}

#[test]
fn nothing_passes_without_its_known_faults_or_without_a_verdict() {
    let folder = new_folder("unchecked");
    assert_eq!(fuzz(&folder, "-merge=1 . .", &[("REGEXAM_KNOWN", "mistyped")]).0, 2);
    fs::write(folder.join("declined"), "/(a)/").unwrap();
    let (code, said) = fuzz(&folder, "declined", &[]);
    assert!(code == 2 && said.contains("got no verdict"), "{said}");
}

#[test]
fn a_broken_record_is_an_error_and_a_length_that_holds_none_is_not() {
    let folder = new_folder("errors");
    fs::write(folder.join("broken"), r#"{"pattern":"a"}"#).unwrap();
    let (code, said) = fuzz(&folder, "broken", &[]);
    assert!(code == 2 && said.contains("field `flags` is missing"), "{said}");
    let (code, said) = fuzz(&folder, "-max_len=8 -runs=50 -seed=1", &[]);
    assert!(code == 0 || said.contains("/./"), "{said}");
}
