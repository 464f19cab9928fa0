#!/bin/bash
# Packs the last commit as build-dist/dmgrep-VERSION.tar.gz, and prints that path.
set -euo pipefail
cd "$(dirname "$0")/.."

name=dmgrep-$(git show HEAD:CMakeLists.txt | sed -n 's/^project(dmgrep VERSION \([0-9.]*\).*/\1/p')
mkdir -p build-dist
git archive --prefix="$name/" --output="build-dist/$name.tar.gz" HEAD
echo "$PWD/build-dist/$name.tar.gz"
