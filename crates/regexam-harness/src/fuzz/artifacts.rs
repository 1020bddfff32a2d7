//! The folder in which a fuzzer leaves the inputs that stopped it.
//!
//! An artifact is named `KIND-HASH`. Beside it, `case-HASH.jsonl` may hold its finding in full, with what was learnt.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use regexam_gen::Sample;

use super::Input;
use crate::{Finding, write_atomically};

/// The kinds of libFuzzer's artifacts that are failures. It also saves slow inputs, which are not.
const FAILURES: [&str; 4] = ["crash-", "timeout-", "oom-", "leak-"];
const CASE: &str = "case-";
/// cargo-fuzz takes every file that is newer than its own start for an artifact, so ours are dated so much earlier.
const BACKDATED: Duration = Duration::from_secs(30 * 24 * 3600);

/// A file or folder that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ArtifactError(String);

fn failed_at(path: &Path) -> impl Fn(io::Error) -> ArtifactError {
    move |error| ArtifactError(format!("{}: {error}", path.display()))
}

/// An input that a fuzzer has saved.
#[derive(Clone, Debug)]
pub struct Artifact {
    /// Where it is.
    pub path: PathBuf,
    /// Its patterns and calls.
    pub samples: Vec<Sample>,
    /// Whether the fuzzer stopped on it, so that something in it should fail.
    pub is_a_failure: bool,
}

impl Artifact {
    /// Reads one file.
    pub fn open(path: &Path) -> Result<Self, ArtifactError> {
        let read =
            |path: &Path| Ok(Input::read(&path.display().to_string(), &fs::read(path).map_err(failed_at(path))?));
        let (mut input, finding) = (read(path)?, finding_beside(path));
        // Plain bytes may have meant other cases to the release that saved them.
        if let Some(finding) = finding.as_ref().filter(|finding| !input.is_records && finding.is_file()) {
            input = Some(read(finding)?).filter(|finding| finding.is_records).unwrap_or(input);
        }
        // A fuzzer that mutates bytes breaks some records of an input, and runs the others.
        let is_a_failure = finding.is_some();
        match input.errors.first() {
            Some(error) if !(is_a_failure && input.is_records) => Err(ArtifactError(error.clone())),
            _ => Ok(Self { path: path.into(), samples: input.with_rewrite(), is_a_failure }),
        }
    }

    /// Reads a file, or each file of a folder in the order of their names.
    pub fn all_at(path: &Path) -> Result<Vec<Self>, ArtifactError> {
        if !path.is_dir() {
            return Ok(vec![Self::open(path)?]);
        }
        let files = files_in(path)?;
        let findings: Vec<PathBuf> = files.iter().filter_map(|file| finding_beside(file)).collect();
        files.iter().filter(|file| !findings.contains(file)).map(|file| Self::open(file)).collect()
    }
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>, ArtifactError> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(failed_at(folder))?;
    files.retain(|file| file.is_file() && !name_of(file).starts_with('.'));
    files.sort();
    Ok(files)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// Where the finding of the artifact at `path` belongs. `None` if that is not named as a failure.
fn finding_beside(path: &Path) -> Option<PathBuf> {
    let name = name_of(path);
    let (prefix, hash) = FAILURES.iter().find_map(|kind| name.rsplit_once(kind))?;
    let is_a_hash = !hash.is_empty() && hash.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_a_hash.then(|| path.with_file_name(format!("{prefix}{CASE}{hash}.jsonl")))
}

/// Where a running fuzzer saves its artifacts.
pub struct Artifacts {
    prefix: String,
}

impl Artifacts {
    /// `prefix` is libFuzzer's `-artifact_prefix`.
    pub const fn new(prefix: String) -> Self {
        Self { prefix }
    }

    /// What libFuzzer would name the artifact of an input that crashed.
    pub fn path_for(&self, input: &[u8]) -> PathBuf {
        format!("{}crash-{}", self.prefix, sha1_smol::Sha1::from(input).digest()).into()
    }

    /// The failures so far, each with the place of its findings.
    pub fn failures(&self) -> Result<Vec<(PathBuf, PathBuf)>, ArtifactError> {
        let example = self.path_for(&[]);
        let folder = example.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(files_in(folder)?.into_iter().filter_map(|file| Some((file.clone(), finding_beside(&file)?))).collect())
    }

    /// Saves the findings of `artifact` beside it, and says where.
    pub fn save_findings(artifact: &Path, findings: &[Finding]) -> Result<PathBuf, ArtifactError> {
        let path = finding_beside(artifact).expect("it is named as a failure");
        let records: String = findings.iter().map(|finding| format!("{}\n", finding.to_fields())).collect();
        write_atomically(&path, &records).map_err(|error| ArtifactError(error.to_string()))?;
        let file = File::options().write(true).open(&path);
        file.and_then(|file| file.set_modified(SystemTime::now() - BACKDATED)).map_err(failed_at(&path))?;
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_gives_each_input_once_and_a_record_in_place_of_plain_bytes() {
        let folder = tempfile::tempdir().unwrap();
        let record = |pattern: &str| format!(r#"{{"pattern":"{pattern}","flags":"","input":""}}"#).into_bytes();
        let files = [
            ("crash-01", b"\xF0bytes".to_vec()),
            ("case-01.jsonl", record("meant")),
            ("case-02.jsonl", record("alone")),
            ("slow-unit-03", record("slow")),
            ("timeout-04", record("own")),
            ("case-04.jsonl", record("reduced")),
        ];
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        let read = Artifact::all_at(folder.path()).unwrap();
        let read = read.iter().map(|it| (it.samples[0].subject.pattern.to_string(), it.is_a_failure));
        let expected = [("alone", false), ("meant", true), ("slow", false), ("own", true)];
        assert_eq!(Vec::from_iter(read), expected.map(|(pattern, is_a_failure)| (pattern.into(), is_a_failure)));

        fs::write(folder.path().join("crash-05"), b"{\"pattern\":").unwrap();
        let error = Artifact::all_at(folder.path()).unwrap_err().to_string();
        assert!(error.ends_with("crash-05:1: broken JSON: the record is cut off"), "{error}");
    }

    #[test]
    fn an_artifact_is_named_as_libfuzzer_names_it() {
        let path = Artifacts::new("out/x-".into()).path_for(b"abc");
        assert_eq!(path, Path::new("out/x-crash-a9993e364706816aba3e25717850c26c9cd0d89d"));
        assert_eq!(
            finding_beside(&path).unwrap(),
            Path::new("out/x-case-a9993e364706816aba3e25717850c26c9cd0d89d.jsonl")
        );
    }
}
