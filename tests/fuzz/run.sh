#!/bin/bash
# Without SECONDS, each fuzzer that `tests/sanitize.sh address` built makes a short, repeatable run. With it, they
# are built in build-fuzz/, where they also learn from the program's comparisons, and each runs for that long.
# Logs, corpora and any failing input go to fuzz/ in the build; give a fuzzer that input to see it fail again.
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]
set -euo pipefail
cd "$(dirname "$0")/../.."
sources=$PWD/tests/fuzz

fuzz() {
  local target=$1 limits=(-seed=1 -runs=3000)
  if [[ $seconds ]]; then
    mkdir -p "$target-corpus"
    limits=("-max_total_time=$seconds" "$target-corpus")
  fi
  if "../tests/${target}_fuzzer" -dict="$sources/tokens.dict" -max_len=1024 -len_control=0 -timeout=120 \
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
build='build-address'
if [[ $seconds ]]; then
  build='build-fuzz'
  packaging/install-packages.sh build test sanitize
  packaging/build.sh "$build" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Sanitize -DDMGREP_TESTS=ON \
    -DDMGREP_SANITIZE=address,undefined -DDMGREP_FUZZERS=ON
fi
mkdir -p "$build/fuzz"
cd "$build/fuzz"
status=0
for target in "${targets[@]}"; do fuzz "$target" || status=1; done
exit "$status"
