#!/usr/bin/env bash
# fresh_root.sh FOLDER MIRROR [SUITE]
# As root, with debootstrap: makes a fresh Debian root in FOLDER, clones the last commit into it, and
# runs ./dev demo, ./dev test and ./dev package. Then installs the package, removes the clone, and maps
# the demo terrain from another folder. It takes about a quarter of an hour, so CI leaves it out.
set -euo pipefail
source=$(realpath "$(dirname "$0")/..")
root=$(realpath -m "$1") mirror=$2 suite=${3:-bookworm}
[ ! -e "$root" ] || { echo "$root is in the way" && exit 2; }
debootstrap --variant=minbase --include=git,ca-certificates,netbase "$suite" "$root" "$mirror"
git clone --quiet --bare "$source" "$root/srv/ebbwave.git"
cp /etc/hosts "$root/etc/hosts"

cat >"$root/srv/steps" <<'END'
set -ex
git clone file:///srv/ebbwave.git /srv/checkout
cd /srv/checkout
./dev demo
./dev test
./dev package
apt-get install -y -qq --no-install-recommends ./build/packages/ebbwave_*.deb
meson configure build --prefix=/opt/ebbwave
meson install -C build --quiet
cd /tmp
rm -rf /srv/checkout /srv/ebbwave.git
for prefix in /usr /opt/ebbwave; do
    $prefix/bin/ebbwave run $prefix/share/ebbwave/examples/cumberland.yaml -o map --set budget=draft
done
END

# The mounts end with the namespace.
# shellcheck disable=SC2016
unshare --mount sh -ec 'for each in dev proc sys; do mount --rbind /$each "$0/$each"; done
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin bash /srv/steps' "$root"
