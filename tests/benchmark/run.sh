#!/bin/bash
# Installs the benchmark's data and peers, builds build/dmgrep, and measures it.
# Usage: tests/benchmark/run.sh [OPTION]... [SECTION]...   (--help lists them)
set -euo pipefail
root=$(dirname "$0")/../..

"$root/packaging/install-packages.sh" build benchmark
"$root/packaging/build.sh" "$root/build" >&2
exec /usr/bin/python3 -B "$root/tests/benchmark/benchmark.py" "$@"  # the Python that has Debian's matplotlib
