#!/usr/bin/env bash
# run.sh BUILD NAME: runs one fuzzer for KEZURI_FUZZ_SECONDS of CPU time. Its corpus, its log and
# any input that fails stay in BUILD/fuzz/NAME.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
build=$(realpath "$1")
name=$2
work=$build/fuzz/$name
if [[ ! -d $here/seeds/$name ]]; then
  echo "there is no fuzzer '$name'; choose from: $(cd "$here/seeds" && echo *)" >&2
  exit 2
fi
rm -rf "$work/scratch"
mkdir -p "$work/corpus" "$work/scratch"

words() {
  cat "$here/dictionaries/$name.txt"
  echo 1e308 1e-308 1e150 1e-150 1e38 1e18 4294967296 nan inf -0
  # shellcheck disable=SC2016 # These are Markdown's backticks.
  [[ $name != jobs ]] || sed -n 's/^| `\([a-z_.0-9-]*\)`.*/\1: \1=/p' "$here/../../docs/reference.md"
}
words | tr -s ' ' '\n' | sort -u | sed 's/.*/"&"/' >"$work/dictionary"

seeks_leaks=1
case $name in
  jobs) find "$here/../../configs"/{jobs,families} -name '*.yaml' -exec cp -t "$work/corpus" {} + ;;
  models)
    cp "$here/../../configs/jobs/models/square-pyramid.stl" "$work/corpus"
    seeks_leaks=0 # lib3mf leaks a little with each file.
    ;;
esac

run() (
  ulimit -S -t "${KEZURI_FUZZ_SECONDS:-600}"
  KEZURI_FUZZ=$name TMPDIR=$work/scratch exec "$build/tests/fuzzer" -dict="$work/dictionary" \
    -max_len=4096 -timeout=60 -rss_limit_mb=4096 -close_fd_mask=2 -print_final_stats=1 \
    -print_funcs=0 -detect_leaks=$seeks_leaks -artifact_prefix="$work/" \
    "$work/corpus" "$here/seeds/$name"
)

status=0
TIMEFORMAT='%0U s user, %0S s system'
{ time run || status=$?; } >"$work/log" 2>&1
rm -rf "$work/scratch"

if ((status != 0)); then
  grep -v -E '^(#[0-9]|INFO|Base64|0x)' "$work/log" | tail -n 60 >&2
  echo "$name: FAILED; see $work/log" >&2
  exit 1
fi
inputs=$(sed -n 's/^stat::number_of_executed_units: *//p' "$work/log")
echo "$name: clean after $inputs inputs, $(tail -n 1 "$work/log")"
