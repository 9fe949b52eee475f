#!/usr/bin/env bash
# layers.sh [BUILD_FOLDER]
# Checks that dependencies point one way. A file may include its own folder, with all below that,
# and the folders of earlier lines. Folders on one line know nothing of each other.
#
# A folder that has an order.txt is ordered file by file too: a module may use only those that are
# listed after it. With a build folder, that is also checked for the calls in the object files.
set -euo pipefail
cd "$(dirname "$0")/.."

layers='base include
numa
perf/profile sync/transport sync/optimism sync/balance
sync/gvt sync/checkpoint
kernels sync/tiles sync/events
src/util
src/util/input src/util/output
src/runtime/engine src/util/gdal
src/runtime/profile src/scene
src/runtime
src/runtime/library src/geo/terrain
src/geo/clutter
src/geo/world
src/solvers/town
src/solvers src/solvers/wave
src/solvers/lattice src/solvers/lattice_scene src/solvers/march
src/radio
src/report
src/cli/bench src/cli/calibrate
src/cli'

# Libraries, and the only folders that may see them.
libraries='mpi.h|pnetcdf.h sync/transport|include/ebbwave_mpi.h|src/report/radio/field.c
gdal|ogr_|cpl_ src/(util/gdal|geo|report|cli/calibrate)/
cairo src/report/
libavutil src/solvers/march/fft.c
papi.h|sde_lib.h perf/profile/
numa.h|numaif.h numa/'

check_folders() {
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
        !(from in level) { complain("this folder has no layer"); next }
        $3 ~ /</ {
            for (i = 1; i <= rules; i++)
                if (split(rule[i], parts, " ") && header ~ "^(" parts[1] ")" && $1 !~ "^(" parts[2] ")")
                    complain(header " belongs to " parts[2])
            next
        }
        header ~ /\// && from != to && !(level[to] < level[from]) { complain(from " may not depend on " to) }
        END { exit failed }'
}

# uses FOLDER [BUILD_FOLDER]
# Prints "module USER USED" for each include and each call within the folder.
uses() {
    local file module object
    while read -r file; do
        module=${file%.?}
        echo "module $module $module"
        sed -n "s|^#include \"$1/\(.*\)\.h\"|module $module \1|p" "$1/$file"
        [[ -n ${2:-} && $file == *.c ]] || continue
        object=${1#sync/}/$file
        nm -g "$2/sync/libsync.a.p/${object//\//_}.o" |
            awk -v module="$module" '{ print ($1 == "U" ? "call" : "definition"), module, $NF }'
    done < <(find "$1" -name '*.[ch]' -printf '%P\n')
}

check_order() {
    uses "$@" | sort -k1,1r -s | awk -v order="$1/order.txt" '
        function check(user, used) {
            if (!(user in place))
                problem[order " lacks " user]
            else if (used in place && place[used] < place[user])
                problem[order ": " user " may not use " used ", which is above it"]
        }
        BEGIN { while ((getline line < order) > 0) if (split(line, words, " ") && line !~ /^[# ]/) place[words[1]] = ++count }
        $1 == "module" { check($2, $3) }
        $1 == "definition" { owner[$3] = $2 }
        $1 == "call" && $3 in owner { check($2, owner[$3]) }
        END { for (text in problem) { print text; failed = 1 } exit failed }'
}

# Of two functions with one name in static libraries, the linker takes one without a word.
check_symbols() {
    ! find "$1"/{base,numa,perf/profile,sync,src} -path '*.a.p/*.o' -exec nm -g --defined-only {} + |
        awk 'NF == 3 && $2 != "C" { print $3 }' | sort | uniq -d | sed 's/$/ is defined twice/' | grep .
}

status=0
[ $# = 0 ] || check_symbols "$1" || status=1
check_folders || status=1
for scheduler in sync/tiles sync/events; do
    check_order "$scheduler" "$@" || status=1
done
exit $status
