#!/usr/bin/env bash
# The steps of action.yml. Inputs come as INPUT_*, and what `plan` decided as PLAN_*.
# Usage: step.sh plan|build|examine|sources
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# GitHub drops a job summary of more than 1 MiB.
longest_summary=1000000

fail() {
  echo "::error title=regexam::$1" >&2
  exit 2
}

output() { echo "$1=$2" >>"$GITHUB_OUTPUT"; }

# A hash of all that the binary is built from. GitHub's hashFiles cannot see an action's own files.
sources() {
  cd "$root" && find Cargo.toml Cargo.lock crates -type f -exec sha256sum {} + | LC_ALL=C sort | sha256sum | cut -d' ' -f1
}

# The input `features`, and the embedded engines that are named. A released binary has those anyway, so a built one must.
features() {
  local given=${INPUT_FEATURES:-} name
  {
    printf '%s\n' ${given//,/ }
    for name in ${INPUT_ENGINE:-} ${INPUT_AGAINST:-}; do
      case $name in boa | regress | regress-str | quickjs) echo "${name%-str}" ;; esac
    done
  } | sed '/^$/d' | sort -u | paste -sd, -
}

cache_key() {
  { features; uname -sm; cat /etc/os-release 2>/dev/null || true; sources; } | sha256sum | cut -d' ' -f1
}

# Unpacks the released binary into the folder $1. It fails unless that was built from these very sources, and has the features.
download() {
  local version name address feature
  for feature in $(features | tr , ' '); do [[ $feature == boa || $feature == regress ]] || return 1; done
  [[ -n ${ACTION_REPOSITORY:-} ]] || return 1
  version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
  name=regexam-$version-$(uname -sm | sed 's/Linux x86_64/linux-x64/; s/Linux aarch64/linux-arm64/').tar.gz
  address=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/v$version
  cd "$1" &&
    curl --fail --silent --location --retry 2 --max-time 120 --remote-name "$address/SHA256SUMS" &&
    grep -qx "$(sources)  sources" SHA256SUMS &&
    curl --fail --silent --location --retry 2 --max-time 120 --remote-name "$address/$name" &&
    grep -qxF "$(sha256sum "$name")" SHA256SUMS &&
    tar -xzf "$name" --strip-components 1 &&
    bin/regexam --version
}

# Checks the inputs before the long build, and outputs the paths and artifact names that later steps use.
plan() {
  local name=${INPUT_NAME:-regexam} engine=${INPUT_ENGINE:-} shard=${INPUT_SHARD:-} binary=${INPUT_REGEXAM:-} work key
  [[ $name =~ ^[A-Za-z0-9._-]+$ ]] || fail "name may hold only letters, digits, '.', '_' and '-'"
  [[ $shard =~ ^([0-9]+/[0-9]+)?$ ]] || fail "write shard as I/N, such as 1/4"
  [[ $binary != *[$'\r\n']* ]] || fail "regexam must be one path"
  work=$(mktemp -d "$RUNNER_TEMP/regexam-run.XXXXXX")
  case ${INPUT_MERGE:-false} in
    true)
      [[ -z $engine$shard ]] || fail "merge takes no engine and no shard"
      output shards "$work/shards"
      output pattern "$name-shard-*"
      ;;
    false) [[ $engine == *[![:space:]]* ]] || fail "name an engine, or set merge to true" ;;
    *) fail "merge must be true or false" ;;
  esac
  output folder "$work/out"
  output artifact "$name${shard:+-shard-${shard/\//-of-}}"
  if [[ -z $binary ]] && (download "$work"); then
    binary=$work/bin/regexam
  elif [[ -z $binary ]]; then
    echo "There is no released binary for these sources and features, so one is taken from the cache, or built."
    key=regexam-$(cache_key)
    binary=$RUNNER_TEMP/$key/bin/regexam
    output key "$key"
    output features "$(features)"
  fi
  output binary "$binary"
}

build() {
  command -v cargo >/dev/null || fail "building regexam needs Rust: install it first, or give the input regexam"
  # Build outside the user's workspace, so that its rust-toolchain.toml and .cargo do not apply to regexam.
  cd "$root"
  cargo install --locked --force --path crates/regexam --no-default-features --features "${PLAN_FEATURES:-}" \
    --root "${PLAN_BINARY%/bin/regexam}"
}

# add OPTION LINES: appends OPTION=LINE to `arguments` for each line that is not blank.
add() {
  local line
  while read -r line; do
    [[ -z $line ]] || arguments+=("$1=$line")
  done <<<"${2//$'\r'/}"
}

campaign_arguments() {
  local words
  arguments=(run)
  while read -ra words; do
    arguments+=(${words[@]+"${words[@]}"})
  done <<<"${INPUT_ARGS:-}"
  # These two inputs have defaults, which must give way to `args`.
  [[ "${arguments[*]}" == *" --time"[\ =]* ]] || add --time "${INPUT_TIME:-}"
  [[ "${arguments[*]}" == *" --seed"[\ =]* ]] || add --seed "${INPUT_SEED:-}"
  add --engine "${INPUT_ENGINE:-}"
  add --against "${INPUT_AGAINST:-}"
  add --known "${INPUT_KNOWN:-}"
  add --shard "${INPUT_SHARD:-}"
}

merge_arguments() {
  local findings
  arguments=(report)
  for findings in "$PLAN_SHARDS"/{,*/}findings.jsonl; do
    [[ ! -f $findings ]] || arguments+=("$(dirname "$findings")")
  done
  ((${#arguments[@]} > 1)) || fail "there is no shard to merge: this job must need the shards' job, and share its name input"
}

summarize() {
  local report=$PLAN_FOLDER/report.md
  [[ -f $report ]] || return 0
  if (($(wc -c <"$report") <= longest_summary)); then
    cat "$report"
  else
    sed '/^## /,$d' "$report"
    echo "The rest is too long for this page: see report.md in the artifact."
  fi >>"$GITHUB_STEP_SUMMARY"
}

examine() {
  local code=0 token=regexam-$RANDOM$RANDOM$RANDOM
  if [[ -n ${PLAN_SHARDS:-} ]]; then merge_arguments; else campaign_arguments; fi
  # Generated patterns are printed, and the runner must not read them as its commands.
  echo "::stop-commands::$token"
  "$PLAN_BINARY" "${arguments[@]}" --out "$PLAN_FOLDER" 2>&1 || code=$?
  echo "::$token::"
  # A code above 2 means that the binary could not be run, or that a signal ended it.
  ((code <= 2)) || code=2
  output exit-code "$code"
  # A shard writes no job summary: the merge job writes one for the whole campaign.
  [[ -n ${INPUT_SHARD:-} ]] || summarize
  exit "$code"
}

case ${1:-} in
  plan | build | examine | sources) "$1" ;;
  *) fail "usage: step.sh plan|build|examine|sources" ;;
esac
