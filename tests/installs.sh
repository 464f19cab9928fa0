#!/bin/bash
# Installs the last commit from a git URL, and from the .deb that packaging/build-deb.sh made, and tries
# each away from the checkout. It installs and then removes the system's dmgrep package, so run it as root.
# Usage: tests/installs.sh [CMAKE_OPTION]...
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

try_install() {
  local prefix=$1 file
  printf 'he\nshe\nhers\n' >list
  printf ushers | gzip >text.gz
  diff <("$prefix/bin/dmgrep" --memory 1M -f list text.gz) <(printf '3:she\n3:he\n5:hers\n')
  for file in bash-completion/completions/dmgrep 'zsh/*/_dmgrep' fish/vendor_completions.d/dmgrep.fish \
    'man/man1/dmgrep.1*'; do
    compgen -G "$prefix/share/$file"
  done
  echo "dmgrep works from $prefix"
}

git clone --quiet "file://$root" clone
clone/packaging/install-packages.sh build
clone/packaging/build.sh clone/build "$@"
cmake --install clone/build --prefix "$scratch/prefix"
rm -rf clone
try_install "$scratch/prefix"

# Container images often tell dpkg to leave out manuals.
apt-get install -y -qq -o 'DPkg::Options::=--path-include=/usr/share/man/*' "$root"/build-dist/dmgrep_*.deb
trap 'rm -rf "$scratch"; dpkg --remove dmgrep' EXIT
try_install /usr
