#!/usr/bin/env bash
#PBS -N ebbwave
#PBS -l select=4
#PBS -l walltime=01:00:00
#PBS -j oe
#
# qsub -v EBBWAVE=...,SCENE=...,FOLDER=...,NODES=4,CORES=32 pbs.sh
# For a Cray with ALPS: one rank on each node, with CORES threads. NODES must match `select`.
set -euo pipefail
cd "$PBS_O_WORKDIR"

# `-cc depth` gives a rank all its cores as one set, and ebbwave pins its threads within that.
export MPICH_MAX_THREAD_SAFETY=serialized
aprun -n "$NODES" -N 1 -d "$CORES" -cc depth \
    "$EBBWAVE" run "$SCENE" -o "$FOLDER" --threads "$CORES"
