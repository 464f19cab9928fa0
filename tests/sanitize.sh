#!/bin/bash
# Builds with clang and a sanitizer, and runs the tests under it.
# Usage: tests/sanitize.sh {address|thread}
set -euo pipefail
cd "$(dirname "$0")/.."

# The tests start the program thousands of times, which is quicker if it needs no relocation.
flags=-fno-pie
linking='-no-pie -static-libstdc++ -fuse-ld=lld'
case ${1-} in
  address)  # with undefined behaviour too, and with the fuzzers for a short run of tests/fuzz/run.sh
    options=("-DDMGREP_SANITIZE=address,undefined" -DDMGREP_FUZZERS=ON)
    flags+=' -fno-sanitize-coverage=trace-cmp,stack-depth'  # these slow every test, and pay only in a long run
    ;;
  thread) options=(-DDMGREP_SANITIZE=thread '-DDMGREP_TEST_FILTER=thread|shard|parallel|pairs|parts|queue|driver|tables') ;;
  *) echo "usage: $0 {address|thread}" >&2; exit 2 ;;
esac

packaging/install-packages.sh build test sanitize ${CI:+heavy}
packaging/build.sh "build-$1" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Sanitize -DDMGREP_TESTS=ON \
  -DDMGREP_WERROR=ON -DCMAKE_CXX_FLAGS="$flags" -DCMAKE_EXE_LINKER_FLAGS="$linking" "${options[@]}"

# A report must not pass for exit status 1, "nothing found".
export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1
export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
export TSAN_OPTIONS=exitcode=99:halt_on_error=1
# These sanitizers crash at random on kernels that randomise more address bits than they allow for.
fixed_addresses=(setarch --addr-no-randomize)
"${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
"${fixed_addresses[@]}" tests/ctest.sh "build-$1"
