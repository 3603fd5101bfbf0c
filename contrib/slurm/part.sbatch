#!/bin/sh
#SBATCH --job-name=nucad
#SBATCH --cpus-per-task=1
#SBATCH --mem=4G
# Solves one part of a split problem, and ends the others if that settles it: sbatch --array=1-N part.sbatch DIR
part="$1/part-$SLURM_ARRAY_TASK_ID.smt2"
nucad "$part" > "$part.out"
if nucad join "$1" > /dev/null; then scancel "$SLURM_ARRAY_JOB_ID"; fi
