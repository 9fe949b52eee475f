#!/bin/sh
# run.sh FOLDER [options of wireless]
# From terrain to path loss to delivered packets. BUILD names the build folder, if not ./build.
set -eu
here=$(dirname "$0") build=${BUILD:-build} results=${1:?name a folder for the results}
shift
"$build/ebbwave" run "$here/scene.yaml" -o "$results/links"
"$build/examples/wireless" --parameters "$here/network.yaml" \
    --matrix "$results/links/link_matrix.csv" -o "$results/network" "$@"
