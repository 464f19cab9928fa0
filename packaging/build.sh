#!/bin/bash
# Configures and builds in FOLDER, through ccache and Ninja when they are there.
# Usage: packaging/build.sh FOLDER [CMAKE_OPTION]...
set -euo pipefail
root=$(dirname "$0")/..
folder=$1
shift

if command -v ccache >/dev/null; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi
if command -v ninja >/dev/null; then export CMAKE_GENERATOR=Ninja; fi
cmake -S "$root" -B "$folder" --log-level=WARNING "$@"
cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
