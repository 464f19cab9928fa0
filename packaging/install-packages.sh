#!/bin/bash
# Installs the Debian packages that a task needs and the machine lacks.
# Usage: packaging/install-packages.sh {build|test|heavy|lint|sanitize|package|arm64|debian|slurm|benchmark}...
set -euo pipefail

declare -A needs=(
  [build]="g++ cmake ninja-build pkgconf libboost-program-options-dev libbz2-dev libexpat1-dev libhwy-dev libisal-dev
           liblzma-dev libminizip-dev libpcre2-dev libre2-dev libutf8proc-dev libxxhash-dev libzstd-dev zlib1g-dev"
  [test]="doctest-dev python3 time zstd xz-utils bzip2 tabix mandoc zsh fish bash-completion parallel
          git poppler-utils bedtools seqkit mummer bowtie edlib-aligner"
  [heavy]="chromium chromium-driver openmpi-bin bbmap"
  [lint]="clang clang-format clang-tidy shellcheck flake8 mypy eslint node-typescript libclang-rt-dev
          libhyperscan-dev"
  [sanitize]="clang libclang-rt-dev lld llvm"
  [package]="git build-essential debhelper fakeroot lintian"
  [arm64]="g++-aarch64-linux-gnu clang qemu-user python3"
  [debian]="debootstrap git"
  [slurm]="slurmctld slurmd slurm-client munge"
  [benchmark]="python3 python3-matplotlib time zstd dict-gcide wamerican-huge ragout-examples ripgrep ugrep mawk
               miller jq seqkit bbmap bowtie cutadapt e-mem similarity-tester libhyperscan-dev fortunes-ru
               fortunes-zh libboost-dev"
)

if ! command -v apt-get >/dev/null; then
  echo "$0: this is not Debian; assuming that the packages it lists for '$*' are installed" >&2
  exit 0
fi

missing=()
for task in "$@"; do
  for package in ${needs[$task]:?is not a task}; do
    status=$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null || true)
    grep -qx installed <<<"$status" || missing+=("$package")
  done
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}" >&2
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3)
((EUID == 0)) || apt=(sudo "${apt[@]}")
# An unreachable third-party source fails the update without harming the install.
"${apt[@]}" update >&2 || true
"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
