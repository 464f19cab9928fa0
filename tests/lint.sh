#!/bin/bash
# Checks the layout and style of all code. clang-tidy reads how files are compiled from build/,
# so run tests/run.sh first.
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh lint
sources() { find src tests packaging -name "$1" | sort; }

{ sources '*.cc' && sources '*.h'; } | xargs clang-format --dry-run --Werror
sources '*.sh' | xargs shellcheck .ci/run completions/dmgrep.bash
flake8 tests packaging
mypy
NODE_PATH=/usr/share/nodejs eslint --format unix src/report/page
tsc -p src/report/page
python3 tests/check_structure.py
sources '*.cc' | xargs -n 1 -P "$(nproc)" clang-tidy -p build --quiet 2>&1 | sed '/ warnings\? generated\.$/d'
echo "No lint found."
