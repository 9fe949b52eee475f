#!/usr/bin/env bash
# shake.sh BUILD_FOLDER FIRST_SEED SEEDS
# Runs GVT alone, an event model, and each scene, under the seeded test transport. Each case has
# seeds of its own, and a share of SEEDS that suits its cost: six times SEEDS in all.
set -euo pipefail
build=$1 seed=$2 seeds=$3
mpirun=${MPIRUN:-mpirun}
scenes=$(dirname "$0")/../scenes
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# shake PERCENT_OF_SEEDS RANKS WANTED_SUMMARY COMMAND...
shake() {
    local count=$((($1 * seeds + 99) / 100)) ranks=$2 wanted=$3
    shift 3
    echo "Seeds $seed to $((seed + count - 1)): $mpirun -n $ranks $* $seed $count"
    if ! timeout -k 10 $((120 + 3 * count)) "$mpirun" -n "$ranks" "$@" "$seed" "$count" \
        >"$scratch/out" </dev/null; then
        echo "FAILED at $(grep '^seed' "$scratch/out" | tail -n 1)"
        exit 1
    fi
    tail -n 1 "$scratch/out"
    # A handful of seeds may all happen to draw a mode that has none.
    [[ $count -lt 20 && $* != *--deep* ]] || tail -n 1 "$scratch/out" | grep -q "$wanted"
    seed=$((seed + count))
}

# shake_scene PERCENT_OF_SEEDS RANKS WANTED_SUMMARY NAME [--deep]
shake_scene() {
    local scene=$scenes/$4.yaml checksum
    timeout 120 "$build/ebbwave" run "$scene" -o "$scratch/$4" --quiet --threads 1 --sync stepped
    checksum=$(sed -n 's/.*"checksum": "\(.*\)".*/\1/p' "$scratch/$4/summary.json")
    shake "$1" "$2" "$3" "$build/tests/shaken_scene" "${@:5}" "$scene" "$checksum"
}

rolled='^[1-9][0-9]* rollbacks'
moved="$rolled, [1-9][0-9]* migrations"
deep="$moved; with deep halos [1-9][0-9]* and [1-9]"
shake 45 3 '^[1-9]' "$build/tests/shaken_gvt"
shake 45 5 '^[1-9]' "$build/tests/shaken_gvt"
churned="$rolled, [1-9][0-9]* anti-messages, [1-9][0-9]* not resent, [1-9][0-9]* null messages, [1-9]"
shake 60 2 "$churned" "$build/tests/shaken_events"
shake 40 3 "$churned" "$build/tests/shaken_events"
shake_scene 60 2 "$rolled" raw
shake_scene 30 4 "$rolled" raw
shake_scene 10 8 "$deep" cube --deep
shake_scene 100 2 "$deep" sleepy
shake_scene 60 3 "$moved" sleepy
shake_scene 50 4 "$moved" sleepy
shake_scene 40 3 "$moved" diffusion
shake_scene 40 3 "$rolled" columns
[ -n "${LATTICES_ONLY:-}" ] || shake_scene 12 2 "$moved" radio
[ -n "${LATTICES_ONLY:-}" ] || shake_scene 8 2 "$rolled" town
[ -n "${LATTICES_ONLY:-}" ] || shake_scene 8 3 '' march
