#!/usr/bin/env bash
# fuzz.sh BUILD_FOLDER SECONDS [TARGET...]
# Runs libFuzzer on our parsers, with AddressSanitizer and UBSan. An input that fails lands in
# corpus/, where the suite `files` replays it.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
build=$(realpath -m "$1") seconds=$2
shift 2
[ $# -gt 0 ] || set -- scene table antenna height_unit manifest osm length

[ -f "$build/build.ninja" ] ||
    CC=clang meson setup "$build" "$here/../.." -Db_sanitize=address,undefined -Db_lundef=false \
        -Dgdal=disabled -Dtests=disabled -Dfuzzer=true -Doptimization=1 \
        -Dc_args='-fsanitize=fuzzer-no-link -fno-sanitize-recover=all' >/dev/null
ninja -C "$build" tests/fuzzer >/dev/null

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
grep -ohE '"[a-z_]{2,20}"' "$here"/../../src/{scene,util/input}/*.[ch] | sort -u >words
for target; do
    mkdir -p "$build/corpus/$target"
    FUZZ_TARGET=$target "$build/tests/fuzzer" -max_total_time="$seconds" -timeout=10 \
        -max_len=2048 -dict=words -artifact_prefix="$here/corpus/$target/" \
        "$build/corpus/$target" "$here/corpus/$target"
done
