#!/usr/bin/env bash
# sanitize.sh thread|address BUILD_FOLDER
# Builds with ThreadSanitizer, or with AddressSanitizer and UBSan, and runs the seeded tests.
# It takes clang, because ThreadSanitizer misreads the barriers of gcc's OpenMP runtime.
set -euo pipefail
source=$(dirname "$0")/..
build=$2
sanitizers=address,undefined gdal=enabled
if [ "$1" = thread ]; then
    # Radio scenes double its time.
    sanitizers=thread gdal=${GDAL:-disabled}
fi
[ "$gdal" = enabled ] || export LATTICES_ONLY=1

[ -f "$build/build.ninja" ] ||
    CC=clang meson setup "$build" "$source" -Db_sanitize="$sanitizers" -Db_lundef=false -Db_ndebug=false -Dgdal="$gdal" \
        -Doptimization=0 -Ddebug=false -Dc_args=-gline-tables-only -Dtests=disabled >/dev/null
ninja -C "$build" ebbwave tests/shaken_{gvt,events,scene} >/dev/null

# Open MPI does not free all that it takes, and is not built for the sanitizers.
export ASAN_OPTIONS=detect_leaks=0
export UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1
export TSAN_OPTIONS=ignore_noninstrumented_modules=1:halt_on_error=1
"$source/tests/sync/shake.sh" "$build" "${FIRST_SEED:-1}" "${SEEDS:-4}"
