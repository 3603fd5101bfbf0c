#!/bin/sh
#SBATCH --job-name=nucad
#SBATCH --cpus-per-task=1
#SBATCH --mem=4G
# Solves one part of a split problem: sbatch --array=1-N part.sbatch DIR
part="$1/part-$SLURM_ARRAY_TASK_ID.smt2"
exec nucad "$part" > "$part.out"
