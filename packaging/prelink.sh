#!/bin/sh
# prelink.sh ARCHIVE OBJECT
# Joins the library into one object with only the public names, so that none of its own can clash
# with those of a model that links it statically.
set -eu
"${LD:-ld}" -r --whole-archive "$1" -o "$2"
"${OBJCOPY:-objcopy}" --wildcard --keep-global-symbol='ebb_*' "$2"
