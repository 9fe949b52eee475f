#!/usr/bin/env bash
# Usage: run.sh EBBWAVE FOLDER [TERRAIN] [OPTIONS...]
# Runs scene.yaml in FOLDER, around the middle of a TERRAIN file in degrees, such as a tile of DTED
# level 1. Without one, it makes up such a tile. The radios are made up too. Needs GDAL's programs.
set -euo pipefail
ebbwave=${1:?Usage: run.sh EBBWAVE FOLDER [TERRAIN] [OPTIONS...]} folder=${2:?Name a folder.}
shift 2
mkdir -p "$folder"
cp "$(dirname "$0")/scene.yaml" "$folder/"

# The generator of Park and Miller, so that every awk makes the same files.
random='function random() { return (seed = seed * 16807 % 2147483647) / 2147483647 }'

options=()
if [ $# -gt 0 ] && [[ $1 != -* ]]; then
    terrain=$(realpath "$1")
    shift
    read -r lon lat < <(gdalinfo "$terrain" | awk -F '[(,)]' '/^Center/ { print $2, $3 }')
    options=(--set "terrain.file='${terrain//\'/\'\'}'" --set "area.center={lat: $lat, lon: $lon}")
else
    # Ridges in all directions, each shorter and lower than the one before.
    awk "$random"' BEGIN {
        seed = 2007; side = 1201; ridges = 14
        for (i = 0; i < ridges; i++) {
            k = 0.012 * 1.22 ^ i; angle = 6.283 * random()
            east[i] = k * cos(angle); north[i] = k * sin(angle)
            phase[i] = 6.283 * random(); height[i] = 130 / 1.25 ^ i
        }
        half = 0.5 / (side - 1)
        printf "ncols %d\nnrows %d\nxllcorner %.12f\nyllcorner %.12f\ncellsize %.15f\n",
            side, side, 45 - half, 14 - half, 2 * half
        for (y = 0; y < side; y++)
            for (x = 0; x < side; x++) {
                z = 900
                for (i = 0; i < ridges; i++)
                    z += height[i] * sin(east[i] * x + north[i] * y + phase[i])
                printf "%d%s", z, x + 1 < side ? " " : "\n"
            }
    }' >"$folder/terrain.asc"
    GDAL_PAM_ENABLED=NO gdal_translate -q -of DTED -ot Int16 -a_srs EPSG:4326 \
        "$folder/terrain.asc" "$folder/terrain.dt1"
    rm "$folder/terrain.asc"
fi

# In metres east and north of the area's centre.
awk "$random"' BEGIN {
    seed = 754
    print "name,x,y,height,power"
    for (i = 1; i <= 754; i++) {
        x = 98000 * (random() - 0.5); y = 98000 * (random() - 0.5)
        printf "radio%d,%.0f,%.0f,10,5 W\n", i, x, y
    }
}' >"$folder/radios.csv"

"$ebbwave" run "$folder/scene.yaml" -o "$folder" "${options[@]}" "$@"
