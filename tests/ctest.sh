#!/bin/bash
# Runs the tests of a build, and lists those that were skipped.
# Usage: tests/ctest.sh FOLDER [CTEST_OPTION]...
set -euo pipefail
folder=$1
shift

rm -f "$folder/skipped.log"
status=0
ctest --test-dir "$folder" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@" || status=$?
if [[ -s $folder/skipped.log ]]; then
  echo "Skipped:"
  sort "$folder/skipped.log"
fi
exit "$status"
