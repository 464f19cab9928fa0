#!/bin/bash
# Runs the fuzzers that `tests/sanitize.sh address` built. Without SECONDS, each makes a short, repeatable run.
# Logs, corpora and any failing input go to build-address/fuzz/; give a fuzzer that input to see it fail again.
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]
set -euo pipefail
sources=$(realpath "$(dirname "$0")")
build=$sources/../../build-address

fuzz() {
  local target=$1 limits=(-seed=1 -runs=3000)
  if [[ $seconds ]]; then
    mkdir -p "$target-corpus"
    limits=("-max_total_time=$seconds" "$target-corpus")
  fi
  if "$build/tests/${target}_fuzzer" -dict="$sources/tokens.dict" -max_len=1024 -len_control=0 -timeout=120 \
    -artifact_prefix="$target-" "${limits[@]}" >"$target.log" 2>&1; then
    echo "$target: $(tail -n 1 "$target.log")"
  else
    tail -n 60 "$target.log"
    return 1
  fi
}

seconds=${1-}
targets=("${@:2}")
((${#targets[@]} > 0)) || mapfile -t targets < <(basename -s _fuzzer.cc "$sources"/*_fuzzer.cc)
mkdir -p "$build/fuzz"
cd "$build/fuzz"
status=0
for target in "${targets[@]}"; do fuzz "$target" || status=1; done
exit "$status"
