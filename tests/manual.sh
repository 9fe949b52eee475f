#!/usr/bin/env bash
# manual.sh BUILD_FOLDER
# Runs the `sh` blocks of each page of the manual, in a folder that looks like a built checkout. A
# block that starts with the comment "# NAME.yaml" is saved under that name. Then checks the links.
set -euo pipefail
source=$(realpath "$(dirname "$0")/..")
export BUILD
BUILD=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/bin"
printf '#!/bin/sh\nexec %s "$@"\n' "$(command -v "${MPIRUN:-mpirun}")" >"$scratch/bin/mpirun"
chmod +x "$scratch/bin/mpirun"
export PATH=$scratch/bin:$BUILD:$PATH

# The tutorial's are run with its C code, by the suite `models`.
for page in "$source"/docs/*.md; do
    if [ "$page" = "$source/docs/tutorial.md" ] || ! grep -q '^```sh$' "$page"; then
        continue
    fi
    echo "== $page"
    cd "$(mktemp -d -p "$scratch")"
    ln -s "$source/examples" examples
    ln -s "$BUILD" build
    awk '/^```/ { file = $0 == "```sh" ? "commands.sh" : ""; starts = $0 == "```yaml"; next }
         starts && /^# [a-z]*\.yaml$/ { file = $2 }
         { starts = 0 }
         file { print >>file }' "$page"
    timeout 200 bash -ex commands.sh </dev/null >log 2>&1 || {
        cat log
        exit 1
    }
done

for page in "$source"/*.md "$source"/docs/*.md "$source"/examples/README.md; do
    # shellcheck disable=SC2016
    grep -oE '\]\([^)]+\)|`(base|include|kernels|numa|packaging|perf|src|sync|tests)/[a-z_/.0-9-]*`' "$page" | while read -r link; do
        case $link in
        '](http'*) continue ;;
        ']('*) target=${link:2:-1} folder=$(dirname "$page") ;;
        *) target=${link:1:-1} folder=$source ;;
        esac
        file=${target%%#*}
        file=${file:+$folder/$file}
        [ -e "${file:=$page}" ] && { [[ $target != *'#'* ]] ||
            sed -n 's/^#* //p' "$file" | tr 'A-Z ' 'a-z-' | tr -d ",.:'" | grep -x -- "${target#*#}" >/dev/null; } && continue
        echo "$page: $link leads nowhere"
        exit 1
    done
done
