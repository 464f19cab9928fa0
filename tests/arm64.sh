#!/bin/bash
# Cross-builds for arm64 in build-arm64-COMPILER/, and runs the unit tests, the matchers' among them, under
# qemu-user. The arm64 libraries are unpacked in build-arm64/, which leaves the machine's own architectures alone.
# Usage: tests/arm64.sh [{gcc|clang} [CTEST_OPTION]...]
set -euo pipefail
cd "$(dirname "$0")/.."

compiler=${1-gcc}
case $compiler in
  gcc) options=(-DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++) ;;
  clang) options=(-DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_COMPILER_TARGET=aarch64-linux-gnu) ;;
  *) echo "usage: $0 [{gcc|clang} [CTEST_OPTION]...]" >&2; exit 2 ;;
esac
packaging/install-packages.sh build arm64
libraries=$PWD/build-arm64/libraries

if [[ ! -d $libraries ]]; then
  downloads=$PWD/build-arm64/downloads
  mkdir -p "$downloads"/lists/partial
  apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
       -o Dir::State::Lists="$downloads/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$downloads")
  # The packages behind Boost's have its version in their names, and newer releases of RE2 need Abseil and ICU.
  needs_of() { dpkg-query -W -f '${Depends}\n' "$@" | grep -oE 'lib[-a-z0-9.]+-dev'; }
  mapfile -t further < <(needs_of libboost-program-options-dev libre2-dev
    needs_of "$(needs_of libboost-program-options-dev)")
  "${apt[@]}" update || true
  (cd "$downloads" && "${apt[@]}" download "${further[@]}" doctest-dev libbz2-dev libexpat1-dev libhwy-dev \
    liblzma-dev libminizip-dev libpcre2-dev libre2-dev libutf8proc-dev libxxhash-dev libzstd-dev zlib1g-dev libc6)
  for package in "$downloads"/*.deb; do dpkg --extract "$package" "$libraries"; done
fi

export PKG_CONFIG_SYSROOT_DIR=$libraries PKG_CONFIG_LIBDIR=$libraries/usr/lib/aarch64-linux-gnu/pkgconfig
build=build-arm64-$compiler
# The cross compiler's C library comes without iconv's modules.
emulator="qemu-aarch64;-L;/usr/aarch64-linux-gnu;-E;GCONV_PATH=$libraries/usr/lib/aarch64-linux-gnu/gconv"
packaging/build.sh "$build" "${options[@]}" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_PREFIX_PATH="$libraries/usr" -DCMAKE_CROSSCOMPILING_EMULATOR="$emulator" \
  -DDMGREP_TESTS=ON -DDMGREP_WERROR=ON
tests/ctest.sh "$build" --tests-regex '^unit\.' "${@:2}"
printf ushers | qemu-aarch64 -L /usr/aarch64-linux-gnu "$build/dmgrep" --stats she 2>&1 | grep -x 'simd: neon'
