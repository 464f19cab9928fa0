#!/bin/bash
# Checks the layout and style of all code. clang-tidy reads how files are compiled from build/,
# so run tests/run.sh first.
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh lint
sources() { find src tests packaging -name "$1" | sort; }
in_parallel() { xargs -r -n 1 -P "$(nproc)" "$@" 2>&1 | sed '/ warnings\? generated\.$/d'; }

{ sources '*.cc' && sources '*.h'; } | xargs clang-format --dry-run --Werror
sources '*.sh' | xargs shellcheck .ci/run completions/dmgrep.bash
flake8 tests packaging
mypy
NODE_PATH=/usr/share/nodejs eslint --format unix src/report/page
tsc -p src/report/page
python3 tests/check_structure.py

# clang-tidy's time would go on the standard headers too, so it takes the files joined, as the build does.
mapfile -t units < <(find build/generated build/tests -name '*.cc' -o -name 'unity_*.cxx')
joined() { sed -n 's/^#include "\(.*\.cc\)".*/\1/p' "${units[@]}" | sed -e "s|^$PWD/||" -e t -e 's|^|src/|'; }
tidy=(clang-tidy -p build --quiet --extra-arg=-Wno-unknown-warning-option)
{ printf '%s\n' "${units[@]}" && sources '*.cc' | grep -vxFf <(joined); } | in_parallel "${tidy[@]}"

# These two checks do not look into an included file.
joined | xargs grep -lE '^ *(#if|using [[:alnum:]_:]+;)' |
  in_parallel "${tidy[@]}" --checks='-*,misc-unused-using-decls,readability-redundant-preprocessor'
echo "No lint found."
