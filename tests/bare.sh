#!/usr/bin/env bash
# bare.sh FULL_PROGRAM BUILD_FOLDER
# Builds as on a bare compute node: with the machine file for Cray, a `cc` that brings MPICH as its
# own MPI, and no GDAL, PAPI or libnuma. Then runs the seeded tests there.
set -euo pipefail
source=$(realpath "$(dirname "$0")/..")
full=$1 build=$2
scene=$source/tests/scenes/sleepy.yaml

mkdir -p "$build/wrapper"
printf '#!/bin/sh\nexec mpicc.mpich "$@"\n' >"$build/wrapper/cc"
chmod +x "$build/wrapper/cc"
export PATH=$build/wrapper:$PATH
if [ ! -f "$build/build.ninja" ]; then
    # When Meson reconfigures, the machine file overrides any -D, so the libraries are turned off there.
    sed "s/'auto'/'disabled'/" "$source/examples/cluster/cray.ini" >"$build/cray.ini"
    meson setup "$build" "$source" --native-file "$build/cray.ini" -Doptimization=0 -Ddebug=false >/dev/null
fi
ninja -C "$build" ebbwave tests/shaken_{gvt,events,scene} >/dev/null

needed=$(readelf -d "$build/ebbwave" | grep NEEDED)
grep -q libmpich <<<"$needed"
if grep -E 'gdal|cairo|papi|numa|libmpi\.so' <<<"$needed"; then
    exit 1
fi

# refused CAUSE COMMAND...
refused() {
    local cause=$1 status=0
    shift
    timeout 120 "$@" >"$build/log" 2>&1 </dev/null || status=$?
    [ "$status" = 2 ] && grep -q "$cause" "$build/log" && return
    echo "Expected status 2 and '$cause' from: $*"
    cat "$build/log"
    exit 1
}
refused 'lattice scenes only' "$build/ebbwave" check "$source/examples/two_rays.yaml"
refused 'no PAPI' "$build/ebbwave" check "$scene" --counters perf::TASK-CLOCK
refused 'separate copies' mpirun.openmpi -n 2 "$build/ebbwave" run "$scene" -o "$build/out"
refused 'separate copies' "$build/ebbwave" bench -o "$build/out" --launcher mpirun.openmpi --cores 2

timeout 120 "$full" run "$scene" -o "$build/full" --quiet
timeout 120 mpirun.mpich -n 2 "$build/ebbwave" run "$scene" -o "$build/out" --quiet --profile </dev/null
[ "$(grep checksum "$build/out/summary.json")" = "$(grep checksum "$build/full/summary.json")" ]
grep -q 'this build has no PAPI' "$build/out/profile.json"

MPIRUN=mpirun.mpich LATTICES_ONLY=1 "$source/tests/sync/shake.sh" "$build" 1 4
