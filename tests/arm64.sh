#!/bin/bash
# Cross-builds for arm64 in build-arm64/, and runs the unit tests, the matchers' among them, under qemu-user.
# The arm64 libraries are unpacked there too, which leaves the machine's own architectures alone.
# Usage: tests/arm64.sh [CTEST_OPTION]...
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build test arm64
libraries=$PWD/build-arm64/libraries

if [[ ! -d $libraries ]]; then
  downloads=$PWD/build-arm64/downloads
  mkdir -p "$downloads"/lists/partial
  apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
       -o Dir::State::Lists="$downloads/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$downloads")
  boost=$(dpkg-query -W -f '${Depends}' libboost-program-options-dev)
  "${apt[@]}" update || true
  (cd "$downloads" && "${apt[@]}" download "${boost%% *}" libbz2-dev liblzma-dev libre2-dev libutf8proc-dev \
    libzstd-dev zlib1g-dev)
  for package in "$downloads"/*.deb; do dpkg --extract "$package" "$libraries"; done
fi

# Headers that are the same on every architecture come from the host, which the cross compiler searches last.
packaging/build.sh build-arm64 -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_LIBRARY_PATH="$libraries/usr/lib/aarch64-linux-gnu" \
  -DCMAKE_CROSSCOMPILING_EMULATOR='qemu-aarch64;-L;/usr/aarch64-linux-gnu' -DDMGREP_TESTS=ON -DDMGREP_WERROR=ON
ctest --test-dir build-arm64 --output-on-failure --no-tests=error --parallel "$(nproc)" --tests-regex '^unit\.' "$@"
printf ushers | qemu-aarch64 -L /usr/aarch64-linux-gnu build-arm64/dmgrep --stats she 2>&1 | grep -x 'simd: neon'
