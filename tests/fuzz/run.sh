#!/bin/bash
# Without SECONDS, each fuzzer that `tests/sanitize.sh address` built makes a short, repeatable run.
# With it, each runs that long in build-fuzz/, with assertions but at full speed, and what it has collected
# is then run under the sanitizers. A SECONDS of 0 does only that last step.
# Logs, corpora and any failing input go to fuzz/ in the build; give a fuzzer that input to see it fail again.
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]
set -euo pipefail
cd "$(dirname "$0")/../.."

# Usage: fuzz BUILD TARGET [LIBFUZZER_ARGUMENT]...
fuzz() {
  local out=$1/fuzz/$2
  mkdir -p "$1/fuzz"
  if "$1/tests/$2_fuzzer" -dict=tests/fuzz/tokens.dict -max_len=1024 -len_control=0 -timeout=120 \
    -artifact_prefix="$out-" "${@:3}" >"$out.log" 2>&1; then
    echo "$2 in $1: $(tail -n 1 "$out.log")"
  else
    tail -n 60 "$out.log"
    status=1
  fi
}

build() {
  packaging/build.sh "$@" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Sanitize -DDMGREP_TESTS=ON \
    -DDMGREP_FUZZERS=ON
}

targets=("${@:2}")
((${#targets[@]} > 0)) || mapfile -t targets < <(basename -s _fuzzer.cc tests/fuzz/*_fuzzer.cc)
status=0
if (($# == 0)); then
  for target in "${targets[@]}"; do fuzz build-address "$target" -seed=1 -runs=3000; done
  exit "$status"
fi

packaging/install-packages.sh build test sanitize
(($1 == 0)) || build build-fuzz
build build-address -DDMGREP_SANITIZE=address,undefined
for target in "${targets[@]}"; do
  corpus=build-fuzz/fuzz/$target-corpus
  mkdir -p "$corpus"
  (($1 == 0)) || fuzz build-fuzz "$target" "-max_total_time=$1" "$corpus"
  fuzz build-address "$target" -runs=0 "$corpus"
done
exit "$status"
