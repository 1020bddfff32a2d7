//! The cases of a fuzzer's input, as records beside its artifact. The artifact's bytes mean those cases only to this
//! version of the generator.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use regexam_gen::Sample;
use regexam_record::{Fields, Query, Record};

/// Where the fuzzer puts its artifacts.
pub(super) struct Artifacts {
    prefix: String,
    /// cargo-fuzz takes every file that is newer than its own start for an artifact, so ours are dated before that.
    date: SystemTime,
}

/// A file of cases. It is written before the engine runs, since a crash would leave no chance to write it.
pub(super) struct Saved {
    pub path: PathBuf,
}

impl Artifacts {
    /// `None` if these are not a fuzzer's arguments.
    pub fn among(arguments: impl Iterator<Item = String>) -> Option<Self> {
        let given = arguments.filter_map(|argument| Some(argument.strip_prefix("-artifact_prefix=")?.into())).last();
        let prefix = given.or(cfg!(fuzzing).then(String::new))?;
        Some(Self { prefix, date: SystemTime::now() - Duration::from_secs(600) })
    }

    /// Saves the cases that `bytes` stand for, under the hash that libFuzzer would name their artifact by. A file that
    /// is there already is from an earlier failure, and is left as it is.
    pub fn save(&self, bytes: &[u8], samples: &[Sample]) -> Option<Saved> {
        let path = PathBuf::from(format!("{}case-{}.jsonl", self.prefix, sha1_smol::Sha1::from(bytes).digest()));
        let file = File::create_new(&path).ok()?;
        let cases = samples.iter().flat_map(|Sample { subject, calls }| {
            let query = Query::on(subject, calls.clone());
            // The last has the others as its warm-up, in case the failure needs them.
            (1..calls.len()).map(|next| query.case(next - 1)).chain([query.to_case()]).collect::<Vec<_>>()
        });
        self.write(file, cases.map(|case| Record::from(case).fields)).ok()?;
        Some(Saved { path })
    }

    /// Puts the finding in place of the cases that led to it.
    pub fn narrow(&self, saved: &Saved, finding: Fields) -> std::io::Result<()> {
        self.write(File::create(&saved.path)?, [finding].into_iter())
    }

    fn write(&self, mut file: File, records: impl Iterator<Item = Fields>) -> std::io::Result<()> {
        file.write_all(records.map(|record| format!("{record}\n")).collect::<String>().as_bytes())?;
        file.set_modified(self.date)
    }
}

impl Saved {
    /// Deletes the file, once the input has passed.
    pub fn discard(self) {
        _ = std::fs::remove_file(self.path);
    }
}

#[cfg(test)]
mod tests {
    use regexam_record::{Call, Case, Reader};
    use regexam_syntax::Subject;

    use super::*;

    #[test]
    fn the_cases_stay_unless_the_input_passes_and_an_earlier_record_is_never_touched() {
        let folder = tempfile::tempdir().unwrap();
        let arguments = ["-runs=1".into(), format!("-artifact_prefix={}/", folder.path().display())];
        let artifacts = Artifacts::among(arguments.into_iter()).unwrap();
        let samples = [Sample { subject: Subject::new("a+".into(), "i".into()), calls: vec![Call::exec("A")] }];
        artifacts.save(b"abc", &samples).unwrap().discard();
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);

        let saved = artifacts.save(b"abc", &samples).unwrap();
        assert!(saved.path.ends_with("case-a9993e364706816aba3e25717850c26c9cd0d89d.jsonl"));
        assert!(artifacts.save(b"abc", &[]).is_none());
        let cases: Vec<_> = Reader::open(&saved.path).unwrap().map(|it| it.unwrap().record.case).collect();
        assert_eq!(cases, [Case::new("a+", "i", Call::exec("A"))]);
    }
}
