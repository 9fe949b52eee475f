#!/usr/bin/env bash
# Checks that the folders' dependencies point one way. A file may include its own folder, with all
# below that, and the folders of earlier lines. Folders on one line know nothing of each other.
set -euo pipefail
cd "$(dirname "$0")/.."

layers='base include
numa
perf/profile sync/transport sync/optimism sync/balance
sync/gvt sync/checkpoint
kernels sync/tiles sync/events
src/support
src/input src/output
src/engine src/geodata
src/profile src/scene src/wave
src/library src/terrain src/lattice src/bench
src/clutter
src/world
src/radio
src/report
src/calibrate src/cli
src'

# Libraries, and the only folders that may see them.
libraries='mpi.h|pnetcdf.h sync/transport|src/report/radio/field.c
gdal|ogr_|cpl_ src/(geodata|terrain|clutter|world|report|calibrate)/
cairo src/report/
papi.h|sde_lib.h perf/profile/
numa.h|numaif.h numa/'

grep -rnE --include='*.[ch]' '^#include ' base include kernels numa perf/profile sync src examples |
    awk -F: -v layers="$layers" -v libraries="$libraries" '
    function folder(path) {
        while (!(path in level) && sub(/\/[^\/]*$/, "", path)) continue
        return path
    }
    function complain(why) { print $1 ":" $2 ": " why; failed = 1 }
    BEGIN {
        for (i = split(layers, lines, "\n"); i > 0; i--)
            for (j = split(lines[i], names, " "); j > 0; j--) level[names[j]] = i
        rules = split(libraries, rule, "\n")
    }
    { split($3, words, /["<>]/); header = words[2]; from = folder($1); to = folder(header) }
    $1 ~ /^examples\// { if ($3 ~ /".*\//) complain("an example may use the public headers only"); next }
    from == "src" && $1 ~ /\/.*\// || !(from in level) { complain("this folder has no layer"); next }
    $3 ~ /</ {
        for (i = 1; i <= rules; i++)
            if (split(rule[i], parts, " ") && header ~ "^(" parts[1] ")" && $1 !~ "^(" parts[2] ")")
                complain(header " belongs to " parts[2])
        next
    }
    header ~ /\// && from != to && !(level[to] < level[from]) { complain(from " may not depend on " to) }
    END { exit failed }'
