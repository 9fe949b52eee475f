#!/usr/bin/env bash
# package.sh BUILD_FOLDER OUTPUT_FOLDER
# Makes a .deb of that build, for /usr, and an archive of the sources.
set -euo pipefail
source=$(realpath "$(dirname "$0")/..")
build=$(realpath "$1") output=$(realpath -m "$2")
version=$("$build/ebbwave" --version | sed -n '1s/^ebbwave \([^ ]*\).*/\1/p')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
umask 022
mkdir -p "$output" "$scratch/debian/ebbwave/DEBIAN"
root=$scratch/debian/ebbwave

# No program holds its prefix, so the build for any prefix will do.
meson install -C "$build" --no-rebuild --quiet --strip --destdir "$scratch/installed"
pc=$(find "$scratch/installed" -name ebbwave.pc)
mv "$scratch/installed$(sed -n 's/^prefix=//p' "$pc")" "$root/usr"
find "$root" -name ebbwave.pc -exec sed -i 's|^prefix=.*|prefix=/usr|' {} +
gzip -9n "$root/usr/share/man/man1/ebbwave.1"
mv "$root/usr/share/doc/ebbwave/LICENSE" "$root/usr/share/doc/ebbwave/copyright"

touch "$scratch/debian/control"
libraries=$(cd "$scratch" && dpkg-shlibdeps -O --warnings=0 "$root/usr/bin/ebbwave" | sed 's/^shlibs:Depends=//')
architecture=$(dpkg --print-architecture)
cat >"$root/DEBIAN/control" <<END
Package: ebbwave
Version: $version
Architecture: $architecture
Maintainer: ${MAINTAINER:-The ebbwave project}
Section: science
Priority: optional
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: $libraries, openmpi-bin, fonts-dejavu-core
Recommends: pkg-config, libjansson-dev, libyaml-dev, libopenmpi-dev, libnuma-dev, libpapi-dev, libpfm4-dev
Description: radio path loss over terrain, and a library for parallel simulation
 ebbwave predicts radio path loss over real terrain and buildings with a wave
 model. Its runtime is also a library for parallel discrete-event models.
END
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
dpkg-deb --build --root-owner-group -Zgzip "$root" "$output/ebbwave_${version}_$architecture.deb" >/dev/null

# In a checkout, the files that git has or would take. Elsewhere, all but what ./dev makes.
cd "$source"
if [ -e .git ]; then
    git ls-files -z --cached --others --exclude-standard
else
    find . -type f ! -path './build*' ! -path './results/*' -printf '%P\0'
fi | tar --create --gzip --null --files-from - --ignore-failed-read --owner=0 --group=0 \
    --transform "s|^|ebbwave-$version/|" --file "$output/ebbwave-$version.tar.gz"
ls "$output"/ebbwave[-_]"$version"[._]*
