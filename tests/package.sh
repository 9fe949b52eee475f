#!/usr/bin/env bash
# package.sh BUILD_FOLDER
# Unpacks what ./dev package makes, and uses it from another folder as its users would.
set -euo pipefail
source=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$source/packaging/package.sh" "$1" "$scratch"
cd "$scratch"
dpkg-deb -x ebbwave_*.deb root
usr=$scratch/root/usr
examples=$usr/share/ebbwave/examples
export PATH=$usr/bin:$PATH
if readelf -d "$usr/bin/ebbwave" "$usr"/lib/*/libebbwave.so.0 | grep -E 'RPATH|RUNPATH' | grep -F "$source"; then
    exit 1
fi

echo '== A first map'
ebbwave --version | grep -E '^(MPI|SIMD|Features): .'
ebbwave init "$examples/cumberland.tif"
timeout 100 ebbwave run scene.yaml -o map --set budget=3e8 --quiet
grep -q '^base,north,.*,ok,' map/receivers.csv

echo '== The man page and the completion know every option'
# shellcheck source=/dev/null
. "$usr/share/bash-completion/completions/ebbwave"
COMP_WORDS=(ebbwave run --) COMP_CWORD=2
_ebbwave
[ "${#COMPREPLY[@]}" = "$(ebbwave --help | grep -c '^  -')" ]
manual=$(zcat "$usr/share/man/man1/ebbwave.1.gz" | sed 's/\\-/-/g')
for option in "${COMPREPLY[@]}"; do
    grep -qF -- "$option\\fR" <<<"$manual" || { echo "The man page lacks $option" && exit 1; }
    grep -qE -- "\`${option}[\` ]" "$usr"/share/doc/ebbwave/docs/*.md || { echo "The manual lacks $option" && exit 1; }
done

echo '== The schema has every key, takes our scenes, and refuses a slip'
schema=$usr/share/ebbwave/scene.schema.json
cat "$source"/src/scene/*.[ch] | tr -d '\n' |
    grep -oE 'value_check_keys\([^;]*WORDS\([^)]*\)|#define [A-Z_]*KEYS( *\\? *"[a-z_]*",?)*' |
    grep -oE '"[a-z_]+"' | sort -u | while read -r key; do
    grep -qF "$key: {" "$schema" || { echo "The schema lacks $key" && exit 1; }
done
validate() {
    /usr/bin/python3 -c 'import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)' |
        /usr/bin/python3 -W ignore -m jsonschema "$schema"
}
for scene in scene.yaml "$examples"/{cumberland,diffusion,lattice,new_hampshire,bauer_page/scene,wireless/hill/scene}.yaml \
    "$source"/tests/{scenes/town,fuzz/corpus/scene/merged}.yaml; do
    validate <"$scene"
done
if sed 's/power:/powre:/' scene.yaml | validate 2>/dev/null; then
    exit 1
fi

echo '== A model outside the tree: shared and static'
checksum() {
    timeout 100 "$@" --columns 9 --rows 9 --nests 40 --mice 30 --deer 2 --end 50 | grep Checksum
}
wanted=$(checksum "$usr/libexec/ebbwave/lyme")
libraries=$(dirname "$usr"/lib/*/libebbwave.a)
pc() {
    PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config "$@" ebbwave
}
sed -i "s|^prefix=.*|prefix=$usr|" "$libraries/pkgconfig/ebbwave.pc"
read -ra flags < <(pc --cflags --libs)
cc -O1 "$examples"/lyme/*.c -o shared "${flags[@]}"
[ "$(LD_LIBRARY_PATH=$libraries checksum ./shared)" = "$wanted" ]
read -ra flags < <(pc --cflags --libs --static)
cc -O1 "$examples"/lyme/*.c -o static "${flags[@]/#-lebbwave/-l:libebbwave.a}"
[ "$(checksum ./static)" = "$wanted" ]

echo '== Every header as C++17, and hosts built with pkg-config and with CMake'
read -ra flags < <(pc --cflags-only-I ebbwave-mpi)
for compiler in g++ clang++; do
    for header in "$usr"/include/ebbwave*.h; do
        "$compiler" -std=c++17 -Wall -Wextra -Wpedantic -Werror -fsyntax-only "${flags[@]}" \
            -xc++ - <<<"#include <${header##*/}>"
    done
done
phold=$(timeout 100 "$usr/libexec/ebbwave/phold" --lps 8 --remote 0 --end 5 | grep Checksum)
read -ra flags < <(pc --cflags --libs ebbwave-mpi)
clang++ -std=c++17 -DWITH_MPI "$source/tests/package/host.cpp" -o host "${flags[@]}"
[ "$(LD_LIBRARY_PATH=$libraries timeout 100 "${MPIRUN:-mpirun}" -n 2 ./host </dev/null)" = "$phold" ]
cmake -S "$source/tests/package" -B hosts -G Ninja -DCMAKE_PREFIX_PATH="$usr" >/dev/null
ninja -C hosts >/dev/null
for host in shared static with_mpi; do
    [ "$(timeout 100 "hosts/$host")" = "$phold" ]
done
if readelf -d hosts/static | grep libebbwave; then
    exit 1
fi

echo '== A model as a Meson subproject'
mkdir -p model/subprojects/ebbwave
tar -xzf ebbwave-*.tar.gz -C model/subprojects/ebbwave --strip-components=1
cp "$examples"/lyme/*.[ch] model
cat >model/meson.build <<'END'
project('model', 'c')
executable('lyme', 'ecology.c', 'main.c', 'report.c',
  dependencies: dependency('ebbwave', fallback: 'ebbwave'))
END
meson setup model/build model -Ddebug=false --force-fallback-for=ebbwave >/dev/null
ninja -C model/build lyme >/dev/null
[ "$(checksum model/build/lyme)" = "$wanted" ]
