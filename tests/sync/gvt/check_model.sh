#!/usr/bin/env bash
# Checks the model of the threads' GVT exhaustively, and that each of three broken ones fails.
set -euo pipefail
model=$(realpath "$(dirname "$0")/fast_gvt.pml")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$model" model.pml

verify() {
    spin "-D$1" -a model.pml
    cc -O1 -w -DSAFETY -o pan pan.c
    ./pan -m1000000 >report
    echo "$1: $(grep -E 'errors:|states, stored' report | tr -s ' \n' ' ')"
}

verify CORRECT
grep -q 'errors: 0' report
if grep -qE 'too small|not completed|out of memory' report; then
    cat report
    exit 1
fi
for fault in SENDER_FORGETS LOOKS_LATE SENDER_LOOKS_EARLY; do
    verify "$fault"
    grep -q 'assertion violated *((*minimum<=' report
done
