#!/bin/bash
# Installs what the build needs, builds build/dmgrep, and searches a sample with it.
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build
packaging/build.sh build

search=(build/dmgrep --memory 1M -f tests/samples/sites.txt tests/samples/plasmid.txt.zst)
printf '\n$ %s\n' "${search[*]}"
"${search[@]}"
