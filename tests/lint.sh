#!/bin/bash
# Checks the layout and style of all code.
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build test lint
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
cmake -S . -B build-lint --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ -DDMGREP_TESTS=ON -DDMGREP_FUZZERS=ON \
  -DDMGREP_WERROR=ON >/dev/null
mapfile -t units < <(find build-lint/{generated,tests} -name '*.cc' -o -name 'unity_*.cxx')
joined() { sed -n 's/^#include "\(.*\.cc\)".*/\1/p' "${units[@]}" | sed -e "s|^$PWD/||" -e t -e 's|^|src/|'; }
tidy=(clang-tidy -p build-lint --quiet)
{ printf '%s\n' "${units[@]}" && sources '*.cc' | grep -vxFf <(joined); } | in_parallel "${tidy[@]}"

# Two checks do not look into an included file, so those with a using-declaration or a nested #if are also taken alone.
joined | xargs grep -lzP '(?m)^ *using [\w:]+;|^#if.*\n((?!#endif).*\n)*#if' |
  in_parallel "${tidy[@]}" --checks='-*,misc-unused-using-decls,readability-redundant-preprocessor'
echo "No lint found."
