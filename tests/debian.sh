#!/bin/bash
# Runs the README's two scripts on the last commit, in a fresh minimal system of each Debian release.
# It needs root, and about 2 GB in $TMPDIR for a while.
# Usage: tests/debian.sh [RELEASE]...   (default: bookworm and trixie, which are Debian 12 and 13)
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh debian
(($# > 0)) || set -- bookworm trixie

scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT

for release in "$@"; do
  system=$scratch/$release
  echo "== Debian $release"
  # The mounts belong to a namespace of their own, and so go when its last process does.
  unshare --mount debootstrap --variant=minbase "$release" "$system" >"$scratch/log" 2>&1 ||
    { tail "$scratch/log" && exit 1; }
  cp /etc/hosts /etc/resolv.conf "$system/etc"
  git archive --prefix=dmgrep/ HEAD | tar -x -C "$system"
  # shellcheck disable=SC2016
  unshare --mount bash -ec '
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin ${http_proxy:+"http_proxy=$http_proxy"} \
      bash -ec "cd /dmgrep; packaging/quickstart.sh; tests/run.sh"' "$system"
  rm -rf --one-file-system "$system"
done
echo "== Both commands work on $*"
