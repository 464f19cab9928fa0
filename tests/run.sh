#!/bin/bash
# Installs what the tests need, builds everything in build/, and runs them.
# Usage: tests/run.sh [CMAKE_OPTION]...
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build test
packaging/build.sh build -DDMGREP_TESTS=ON "$@"
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$(nproc)"
