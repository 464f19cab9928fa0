#!/bin/bash
# Installs what the tests need, builds everything in build/, and runs them. Those that need Chromium or Open MPI
# are skipped without them; where $CI is set, these are installed too.
# Usage: tests/run.sh [CMAKE_OPTION]...
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build test ${CI:+heavy}
packaging/build.sh build -DDMGREP_TESTS=ON "$@"
tests/ctest.sh build
