export PATH := justfile_directory() / ".engines/bin:" + env("PATH")
export NODE_PATH := justfile_directory() / ".engines/node_modules"
export PYTHONPATH := justfile_directory() / ".engines/python"

regexam := "target/release/regexam"
bench := "target/release/regexam-bench"
# One seed a day, so that every shard of a night agrees on it.
seed := `date -u +%Y%m%d`
nightly_out := "reports/runs/nightly-" + seed
last_night := "reports/runs/last-night"

_list:
    @just --list --unsorted

# Build the binary, with QuickJS embedded, and the benchmarks
build:
    cargo build --release -p regexam -p regexam-bench --features regexam/quickjs

# Run the tests
test:
    cargo test --workspace

# Run all that CI does
ci:
    .ci/run

# Install the JavaScript shells and the rewriters under .engines
engines:
    tools/install-engines

# Leave an archive, a wheel and npm packages in dist/, and try each. It needs Python 3.11 and npm
packages:
    python3 -m venv target/python
    target/python/bin/pip install --quiet -r packaging/requirements.txt
    PATH="$PWD/target/python/bin:$PATH" packaging/build.py
    PATH="$PWD/target/python/bin:$PATH" packaging/check.py dist

# Make records from a checkout of test262, and test the reference on them. It needs the Node of `just engines`
vectors checkout folder="vectors":
    node tools/test262-vectors.mjs {{ quote(checkout) }} {{ quote(folder) }}
    REGEXAM_VECTORS={{ quote(absolute_path(folder)) }} cargo test -p regexam-semantics --test vectors

_cargo-fuzz:
    command -v cargo-fuzz >/dev/null || cargo install --locked cargo-fuzz

# Run a cargo-fuzz target from its seeds, on stable Rust
fuzz target seconds="600" *options: _cargo-fuzz
    mkdir -p fuzz/corpus/{{ target }}
    cargo fuzz run -s none {{ if target == "boa" { "" } else { "--no-default-features" } }} {{ target }} fuzz/corpus/{{ target }} corpus/fuzz -- -max_total_time={{ seconds }} {{ options }}

# Fuzz an engine on every core and past each finding, and make a run of the artifacts. Other targets stop at the first
nightly-fuzz target seconds="600":
    just {{ if target =~ "^(pikevm|boa|regress)$" { "_fuzz-and-triage" } else { "fuzz" } }} {{ target }} {{ seconds }}

# A fuzzer that fails must have left an artifact.
_fuzz-and-triage engine seconds: build
    just fuzz {{ engine }} {{ seconds }} -fork=$(nproc) -ignore_crashes=1 || [ -n "$(ls -A fuzz/artifacts/{{ engine }})" ]
    {{ regexam }} triage fuzz/artifacts/{{ engine }} --engine "{{ engine }}=$(echo fuzz/target/*-*/release/{{ engine }}) --regexam-serve" --out {{ nightly_out }}/fuzz-{{ engine }}

# Keep today's builds of the engines, for the next night to be held against
nightly-keep: engines build
    rm -rf {{ last_night }} && mkdir -p {{ last_night }}
    cp -a .engines/bin .engines/node .engines/bun {{ regexam }} {{ last_night }}

# Run one shard of tonight's campaign on one engine, against last night's build of it. The PikeVM must have no fault at all
nightly-shard engine shard shards time="10m": build
    #!/usr/bin/env bash
    if [ {{ quote(engine) }} = pikevm ]; then
      baseline=()
    elif [ ! -d {{ last_night }} ]; then
      # Against itself, any build would pass.
      echo "Last night's builds are missing, so only the faults in reports/conformance are excused" >&2
      baseline=(--known builtin --known reports/conformance/findings.jsonl)
    else
      baseline=(--against {{ if engine =~ "^(boa|regress|regress-str|quickjs)$" { quote("stdio=" + last_night / "regexam serve --engine " + engine) } else { quote(engine + "=" + last_night / "bin" / engine) } }})
    fi
    {{ regexam }} run --engine {{ quote(engine) }} "${baseline[@]}" --shard {{ shard }}/{{ shards }} --time {{ time }} --seed {{ seed }} --out {{ nightly_out }}/shards/{{ engine }}-{{ shard }} >/dev/null || [ $? = 1 ]

# Merge tonight's shards. It fails if any found a regression or had a problem
nightly-report folder=nightly_out: build
    {{ regexam }} report {{ folder }}/shards/* --out {{ folder }}/merged --format markdown >> "${GITHUB_STEP_SUMMARY:-/dev/stdout}"

# Do here, one after another and for `seconds` each, what the nightly workflow does
nightly seconds="30" engines="pikevm boa regress node bun" targets="pikevm boa regress syntax rewrites readers": engines
    for engine in {{ engines }}; do for shard in 1 2; do just nightly-shard $engine $shard 2 {{ seconds }}s || exit; done; done
    for target in {{ targets }}; do just nightly-fuzz $target {{ seconds }} || exit; done
    just nightly-report
    just nightly-keep

# Measure the PikeVM, throughput, and the commands
bench: build
    cargo bench -p regexam-pikevm --bench matching
    {{ bench }} throughput
    {{ bench }} stalls
    {{ bench }} commands

# Measure how soon planted faults are found, and how many of its neighbours a pattern's inputs tell it from
bench-planted: build
    {{ bench }} neighbours
    {{ bench }} planted

# Measure whether a million cases find each planted fault of a fast path, in the `working` half or the `unseen` one
bench-reach half="unseen": build
    {{ bench }} reach {{ half }}

# Measure how soon the faults that are planted around Node's matcher are found, and what looking for them costs
bench-around: build
    {{ bench }} around
    {{ bench }} around --cost pikevm boa node bun

# Measure how many of the faults in a file of records are found again in old releases
bench-releases reported: build
    tools/install-engines old
    {{ bench }} releases {{ quote(reported) }} 'stdio=old-regress 0.9.1' 'stdio=old-regress 0.10.4' bun13 node20 node20-linear node24 hermes

# Build regress with a switch for each of its faults and each of our regressions
_lab folder:
    cargo fetch --locked
    {{ quote(folder / "build.py") }} target/lab bench/regress-lab/regressions.txt

# Measure how well findings stand for causes, given the folder of regress-lab
bench-triage folder *options: build (_lab folder)
    {{ bench }} triage --lab target/lab/regress-lab {{ options }}

# Measure whether `--against` raises regressions and nothing else, given the folder of regress-lab
bench-against folder *options: build (_lab folder)
    {{ bench }} against --lab target/lab/regress-lab {{ options }}

# Measure whether faults hide each other, in the `working` half or the `unseen` one, given the folder of regress-lab
bench-together folder half *options: build (_lab folder)
    command -v cargo-mutants >/dev/null || cargo install --locked cargo-mutants@27.1.0
    [ -d target/mutants/lab ] || {{ bench }} plant-mutants target/lab target/mutants/lab --sources regress/src --count 120
    cargo build --release --manifest-path target/mutants/lab/Cargo.toml
    {{ bench }} together {{ half }} {{ options }}

# Measure cargo-fuzz beside `run`, in the `working` half or the `unseen` one, given the folder of regress-lab
bench-fuzz folder half="unseen" *options: build _cargo-fuzz (_lab folder)
    {{ quote(folder / "build.py") }} target/deep-lab bench/regress-lab/deep.txt bench/regress-lab/deep-unseen.txt
    # One build cannot hold two packages of the same name and version.
    sed -i 's/^version = "0.12.0"/version = "0.0.0"/' target/deep-lab/Cargo.toml
    cargo build --release --manifest-path bench/fuzz-lab/Cargo.toml --target-dir target/fuzz-plain
    for it in none address; do cargo +nightly fuzz build -s $it --fuzz-dir bench/fuzz-lab --target-dir target/fuzz-$it || exit; done
    {{ bench }} fuzz {{ half }} --plain target/fuzz-plain/release --fuzzers target/fuzz-none/*-*/release target/fuzz-address/*-*/release {{ options }}

# Plant 300 mutants from cargo-mutants in a copy of regress, and build an engine on it
plant-mutants: build
    command -v cargo-mutants >/dev/null || cargo install --locked cargo-mutants@27.1.0
    {{ bench }} plant-mutants "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/regress-0.12.0
    tools/build-with regress target/mutants/regress target/mutants/regexam

# Measure how many of the planted mutants are caught, in the `working` half or the `unseen` one
bench-mutants half *options: build
    {{ bench }} mutants {{ half }} {{ options }}

# Remake corpus/suite, keeping its cases and ids, given the folder of regress-lab
suite folder: plant-mutants (_lab folder)
    -just fuzz regress 120 -fork=2 -ignore_crashes=1
    {{ bench }} suite make reports/conformance/findings.jsonl corpus/known/*.jsonl corpus/cases/*.jsonl --fuzz-corpus fuzz/corpus/regress --lab target/lab/regress-lab --mutants target/mutants --planted

# Measure how many faults the suite catches, in the `working` half or the `unseen` one, after `just suite`
bench-suite half="unseen": build
    {{ bench }} suite measure {{ half }} --lab target/lab/regress-lab --mutants target/mutants --planted

# Measure `equiv` on rewrites of the regexes in the installed npm packages, and hold it against the search
bench-equiv: engines build
    npm install --silent --no-package-lock --prefix tools
    npx --yes --package @ast-grep/cli ast-grep run --kind regex --json=stream --no-ignore vcs --no-ignore hidden .engines/node_modules tools/node_modules | jq -r .text | sort -u > target/regexes.txt
    {{ bench }} equivalence target/regexes.txt
    {{ bench }} agreement

# Measure the memory of a 20-minute run
bench-memory: build
    {{ bench }} memory 20

# Remake reports/conformance, keeping the ids and notes of the faults that are still there
conformance time="20m": engines build
    tools/conformance {{ time }}
