#!/usr/bin/env bash
#SBATCH --job-name=ebbwave
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#
# sbatch [--nodes=N] [--ntasks-per-node=R] slurm.sh EBBWAVE SCENE FOLDER [OPTION]...
# A node's processors are shared out among its ranks, and ebbwave pins its threads within each share.
# Two minutes before the time limit the run saves itself. The same command then goes on from there.
# If srun's default plug-in does not suit the MPI, set SLURM_MPI_TYPE to pmix or pmi2.
set -euo pipefail
program=$1 scene=$2 folder=$3
shift 3
threads=$((SLURM_CPUS_ON_NODE / SLURM_NTASKS_PER_NODE))

# Since Slurm 22.05, srun does not take --cpus-per-task over from sbatch.
srun --cpus-per-task="$threads" --cpu-bind=cores --kill-on-bad-exit \
    "$program" run "$scene" -o "$folder" --threads "$threads" --resume "$@"
