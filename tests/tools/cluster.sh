#!/usr/bin/env bash
# Runs the flows of docs/cluster.md: GNU Parallel with a killed part, and the Slurm job script without Slurm.
# The argument is the nucad binary.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$(cd "$(dirname "$1")" && pwd):$PATH
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
expect() { [ "$1" = "$2" ] || { printf 'expected:\n%s\nfound:\n%s\n' "$2" "$1"; exit 1; }; }

nucad split "$root/examples/scripts/schur.smt2" --parts 4 -o parts > /dev/null
# The shell of the second part kills itself, once.
job='[ {/} != part-2.smt2 ] || [ -e killed ] || { touch killed; kill -9 $$; }; nucad {} > {}.out'
parallel --will-cite --joblog parts/joblog "$job" ::: parts/*.smt2 || true
expect "$(nucad join parts)" $'unknown\n; part-2.smt2: it has no output'
parallel --will-cite --joblog parts/joblog --resume-failed "$job" ::: parts/*.smt2
expect "$(nucad join parts)" unsat
expect "$(wc -l < parts/joblog)" 6

count=$(nucad split "$root/examples/scripts/schur.smt2" --parts 3 -o array)
for task in $(seq "$count"); do
    SLURM_ARRAY_TASK_ID=$task sh "$root/contrib/slurm/part.sbatch" array
done
expect "$(nucad join array)" unsat
echo "split and join work with GNU Parallel and the job script"
