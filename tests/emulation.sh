#!/usr/bin/env bash
# Checks the results on processors that the build machine is not, under qemu-user.
# Usage: emulation.sh opteron|neon PROGRAM DIGEST SCRATCH
set -euo pipefail
target=$1 program=$2 digest=$3 scratch=$4
source=$(cd "$(dirname "$0")/.." && pwd)

skip_without() {
    [ "$(uname -m)" = x86_64 ] || { echo "skipped: this needs an x86-64 host"; exit 77; }
    command -v "$@" >/dev/null || { echo "skipped: $* is not installed"; exit 77; }
}

expect() {
    [ "$2" = "$3" ] || { printf '%s:\n%s\ninstead of\n%s\n' "$1" "$2" "$3"; exit 1; }
}

# The back end and the checksum of a small map, run by the given command.
map_by() {
    "$@" run "$source/tests/fixtures/format-1/scene.yaml" -o "$scratch/map" --quiet --threads 1 \
        --set cell=25
    sed -nE 's/ *"(simd|checksum)": "(.*)",/\2/p' "$scratch/map/summary.json" | xargs
}

# The path loss at each pixel of a marched strip with no deep shadow, run by the given command.
march_by() {
    "$@" run "$source/tests/scenes/march.yaml" -o "$scratch/march" --quiet --threads 1 \
        --set receivers= --set 'area={size: [1200, 12]}'
    gdal_translate -q -of XYZ "$scratch/march/path_loss.tif" /vsistdout/ | cut -d ' ' -f 3
}

mkdir -p "$scratch"
reference=$("$digest" | sed -n 's/^scalar //p')
case $target in
opteron)
    skip_without qemu-x86_64
    opteron=(qemu-x86_64 -cpu Opteron_G3)
    expect "Opteron digests" "$("${opteron[@]}" "$digest" | xargs)" "sse2 $reference scalar $reference"
    native=$(map_by "$program")
    expect "Opteron map" "$(map_by "${opteron[@]}" "$program")" "${native% *} sse2"
    march_by "$program" >"$scratch/native"
    march_by "${opteron[@]}" "$program" >"$scratch/emulated"
    expect "Marched pixels, and those that differ by over 0.01 dB" \
        "$(paste "$scratch/native" "$scratch/emulated" | awk '($1 - $2) ^ 2 > 1e-4 { n++ } END { print NR, n + 0 }')" \
        "3600 0"
    ;;
neon)
    skip_without qemu-aarch64
    skip_without aarch64-linux-gnu-gcc
    [ -f "$scratch/build.ninja" ] || meson setup "$scratch" "$source" -Dkernels_only=true \
        --cross-file "$source/tests/aarch64.ini" >/dev/null
    ninja -C "$scratch" >/dev/null
    expect "AArch64 digests" "$(qemu-aarch64 "$scratch/tests/digest" | xargs)" \
        "neon $reference scalar $reference"
    ;;
esac
echo "$target: the same bits"
