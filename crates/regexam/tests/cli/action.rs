//! The GitHub action's script, with its variables set as `action.yml` sets them.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;

use crate::support::{BINARY, Folder, Ran, has_program, in_repository, misreading};

/// One use of the action, on a runner whose workspace is `folder`.
struct Job<'f> {
    folder: &'f Folder,
    /// The value of each expression, such as `inputs.engine` or `steps.plan.outputs.folder`.
    values: BTreeMap<String, String>,
}

impl<'f> Job<'f> {
    fn new(folder: &'f Folder, inputs: &[(&str, &str)]) -> Self {
        folder.write("summary.md", "");
        let inputs = [("regexam", BINARY), ("seed", "1")].iter().chain(inputs);
        Self { folder, values: inputs.map(|(name, value)| (format!("inputs.{name}"), (*value).into())).collect() }
    }

    /// Runs the script and the `env` of the step with this id.
    fn step(&mut self, id: &str) -> Ran {
        let action = std::fs::read_to_string(in_repository("action.yml")).unwrap();
        let step = action.split("\n    - ").find(|step| step.lines().next() == Some(&format!("id: {id}"))).unwrap();
        let script = step.lines().find_map(|line| line.trim().strip_prefix("run: ")).unwrap();
        let variables = step.lines().filter_map(|line| line.trim().strip_suffix(" }}")?.split_once(": ${{ "));
        let path = format!("{}:{}", self.folder.path("bin").display(), std::env::var("PATH").unwrap());
        self.folder.write("outputs", "");
        let ran = Ran::of(
            self.folder
                .command("bash")
                .args(["-c", script])
                .envs(variables.map(|(name, value)| (name, self.values.get(value).cloned().unwrap_or_default())))
                .env("PATH", path)
                .env("GITHUB_ACTION_PATH", in_repository(""))
                .env("GITHUB_OUTPUT", self.folder.path("outputs"))
                .env("GITHUB_STEP_SUMMARY", self.folder.path("summary.md"))
                .env("GITHUB_SERVER_URL", format!("file://{}", self.folder.path("").display()))
                .env("RUNNER_TEMP", self.folder.path("")),
        );
        for (name, value) in self.folder.read("outputs").lines().map(|line| line.split_once('=').unwrap()) {
            self.values.insert(format!("steps.{id}.outputs.{name}"), value.into());
        }
        ran
    }

    fn planned(&self, name: &str) -> &str {
        &self.values[&format!("steps.plan.outputs.{name}")]
    }

    fn run(&mut self) -> Ran {
        self.step("plan").exits(0);
        self.step("examine")
    }
}

/// An engine that reads `*` as `+`.
fn faulty(folder: &Folder) -> String {
    misreading(folder, "faulty", &[["*", "+"]]).trim_matches('\'').into()
}

#[test]
fn a_pull_request_fails_on_a_regression_only() {
    let folder = Folder::new();
    let engine = faulty(&folder);
    for (old, code, headline) in [("reference", 1, " regression"), (engine.as_str(), 0, "No regression")] {
        let args = "--cases 500 --jobs 1\n--fail-fast --profile backtracking";
        let mut job = Job::new(&folder, &[("engine", &format!("{engine}\n\n")), ("against", old), ("args", args)]);
        job.run().exits(code);
        assert_eq!(job.values["steps.examine.outputs.exit-code"], code.to_string());
        assert!(folder.read("summary.md").lines().next().unwrap().contains(headline));
        assert_eq!(folder.read("summary.md"), folder.read(&format!("{}/report.md", job.planned("folder"))));
    }
}

#[test]
fn shards_are_merged_under_their_name() {
    let folder = Folder::new();
    let mut merge = Job::new(&folder, &[("merge", "true"), ("name", "night")]);
    assert!(merge.run().exits(2).err.contains("no shard to merge"));
    std::fs::create_dir(merge.planned("shards")).unwrap();
    for shard in ["1/2", "2/2"] {
        let inputs = [("engine", "pikevm\nreference"), ("shard", shard), ("name", "night")];
        let mut job = Job::new(&folder, &[&inputs[..], &[("args", "--cases 4000 --jobs 1")]].concat());
        job.run().exits(0);
        assert_eq!(folder.read("summary.md"), "");
        // As uploading and downloading do.
        let artifact = job.planned("artifact");
        assert!(artifact.starts_with(merge.planned("pattern").trim_end_matches('*')) && !artifact.contains('/'));
        std::fs::rename(job.planned("folder"), format!("{}/{artifact}", merge.planned("shards"))).unwrap();
    }
    merge.step("examine").exits(0);
    let summary = folder.summary(merge.planned("folder"));
    assert_eq!(summary["shards"], serde_json::json!(["1/2", "2/2"]));
    assert!(["pikevm", "reference"].iter().all(|engine| summary["engines"][engine]["cases"] == 4000));
    assert!(merge.planned("artifact") == "night" && folder.read("summary.md").contains("Nothing new"));
}

#[test]
fn an_input_is_never_run_by_the_shell_and_a_bad_one_is_named() {
    let folder = Folder::new();
    for input in ["engine", "against", "known", "time", "seed", "args", "regexam"] {
        let mut job = Job::new(&folder, &[("engine", "pikevm"), (input, "$(touch${IFS}ran);`touch ran`\"'")]);
        assert!(job.run().exits(2).out.contains("touch") && !folder.path("ran").exists(), "{input}");
    }
    for (input, value, cause) in [
        ("engine", " \n", "name an engine"),
        ("shard", "1", "I/N"),
        ("merge", "yes", "true or false"),
        ("merge", "true", "no engine"),
        ("name", "a\nbinary=b", "only letters"),
        ("regexam", "a\nkey=b", "one path"),
    ] {
        let ran = Job::new(&folder, &[("engine", "pikevm"), (input, value)]).step("plan").exits(2);
        assert!(ran.err.contains(cause), "{input}: {}", ran.err);
    }
}

#[test]
fn without_a_binary_it_installs_one_under_a_key_that_follows_the_features() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("bin")).unwrap();
    let cargo =
        format!("#!/bin/bash\necho \"$@\"; root=${{*: -1}}; mkdir -p \"$root/bin\"; ln -sf '{BINARY}' \"$root/bin\"");
    folder.write("bin/cargo", cargo);
    std::fs::set_permissions(folder.path("bin/cargo"), PermissionsExt::from_mode(0o755)).unwrap();
    let keys = ["boa", "boa", "regress"].map(|features| {
        let inputs = [("regexam", ""), ("features", features), ("engine", "pikevm"), ("args", "--cases 10")];
        let mut job = Job::new(&folder, &inputs);
        job.step("plan").exits(0);
        assert!(job.step("build").exits(0).out.contains(&format!("--no-default-features --features {features} ")));
        job.step("examine").exits(0);
        job.planned("key").to_owned()
    });
    assert!(keys[0] == keys[1] && keys[1] != keys[2], "{keys:?}");

    let mut job = Job::new(&folder, &[("regexam", ""), ("engine", "regress-str\nnode"), ("against", "boa")]);
    job.step("plan").exits(0);
    assert!(job.step("build").exits(0).out.contains("--features boa,regress "));
}

#[test]
fn args_replace_the_inputs_that_have_defaults() {
    let folder = Folder::new();
    let mut job = Job::new(&folder, &[("engine", "pikevm"), ("time", "2m"), ("args", "--time 1s --seed=7")]);
    job.run().exits(0);
    assert_eq!(folder.summary(job.planned("folder"))["seed"], 7);
}

#[test]
fn a_released_binary_is_taken_only_if_it_is_whole_and_from_these_sources() {
    if !has_program("curl", "--version") {
        return;
    }
    let (folder, version) = (Folder::new(), env!("CARGO_PKG_VERSION"));
    let cpu = if cfg!(target_arch = "x86_64") { "x64" } else { "arm64" };
    let release = format!(
        "mkdir -p r/bin us/regexam/releases/download/v{version} && ln -sf '{BINARY}' r/bin &&
        tar -czf us/regexam/releases/download/v{version}/regexam-{version}-linux-{cpu}.tar.gz r &&
        cd us/regexam/releases/download/* &&
        (sha256sum regexam-*; echo \"$(bash '{}' sources)  sources\") >SHA256SUMS",
        in_repository("action/step.sh")
    );
    for (damage, features, is_taken) in [
        ("true", "boa regress", true),
        ("true", "quickjs", false),
        ("sed -i '/sources/s/^/0/' SHA256SUMS", "", false),
        ("tar -czf regexam-* --no-recursion -C ../../../../.. r/bin/regexam", "", false),
    ] {
        Ran::of(folder.command("bash").args(["-c", &format!("{release} && {damage}")])).exits(0);
        let inputs = [("regexam", ""), ("features", features), ("engine", "pikevm"), ("args", "--cases 10")];
        let mut job = Job::new(&folder, &inputs);
        job.values.insert("github.action_repository".into(), "us/regexam".into());
        job.step("plan").exits(0);
        assert_eq!(!job.values.contains_key("steps.plan.outputs.key"), is_taken, "{damage} {features}");
        if is_taken {
            job.step("examine").exits(0);
        }
    }
}
