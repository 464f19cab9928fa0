#!/bin/bash
# Builds the last commit's Debian source and binary packages in build-dist/, and checks them with lintian.
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build package
archive=$(packaging/source-archive.sh)
name=$(basename "$archive" .tar.gz)
version=${name#dmgrep-}
date=$(git log -1 --format=%cD)

cd build-dist
rm -rf "$name"
cp "$archive" "dmgrep_$version.orig.tar.gz"
tar xf "$archive"
cd "$name"
cp -r packaging/debian debian
cp LICENSE debian/copyright
cat >debian/changelog <<END
dmgrep ($version-1) unstable; urgency=medium

  * Package dmgrep $version.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $date
END
dpkg-buildpackage --no-sign
lintian --fail-on error "../dmgrep_$version-1_$(dpkg --print-architecture).changes"
