#!/usr/bin/env bash
# run.sh EBBWAVE FOLDER [OPTION OF BENCH]...
# The experiments of Seal and Perumalla: three sizes, three send thresholds, stepped against
# optimistic, in every mix of ranks and threads. A threshold's speed is bought with an error:
# docs/performance.md has its size.
set -euo pipefail
program=$1 folder=$2
shift 2
for n in 30 80 130; do
    for threshold in -1 0.001 0.01; do
        echo "n = $n, send_threshold = $threshold"
        "$program" bench "$(dirname "$0")/n$n.yaml" -o "$folder/n${n}_threshold$threshold" \
            --set "send_threshold=$threshold" --sync stepped,optimistic --scaling strong "$@"
    done
done
