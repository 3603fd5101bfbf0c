#!/usr/bin/env bash
# Runs the `sh` blocks of docs/cluster.md: GNU Parallel with a killed part, and the Slurm job array without Slurm.
# The argument is the nucad binary.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
nucad=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
expect() { [ "$1" = "$2" ] || { printf 'expected:\n%s\nfound:\n%s\n' "$2" "$1"; exit 1; }; }
block() { awk -v wanted="$1" '/^```/ { inside = $0 == "```sh" && ++seen == wanted; next } inside' "$root/docs/cluster.md"; }
expect "$(block 3)" ""

mkdir bin
export PATH=$work/bin:$PATH PARALLEL=--will-cite
ln -s "$root/contrib" contrib
cp "$root/examples/scripts/schur.smt2" problem.smt2
# The second part kills itself, once.
cat > bin/nucad << END
#!/bin/sh
[ "\$1" != parts/part-2.smt2 ] || [ -e killed ] || { touch killed; kill -9 \$\$; }
exec "$nucad" "\$@"
END
cat > bin/sbatch << 'END'
#!/bin/sh
for task in $(seq "${2#--array=1-}"); do SLURM_ARRAY_TASK_ID=$task sh "$3" "$4"; done
END
chmod +x bin/*

nucad split problem.smt2 --parts 4 -o parts > /dev/null
block 1 | head -n 1 | bash 2> /dev/null || true
expect "$(nucad join parts)" $'unknown\n; part-2.smt2: its output is incomplete, or of another split'
expect "$(block 1 | tail -n +2 | bash -e)" unsat
expect "$(wc -l < parts/joblog)" 6

rm -r parts
expect "$(block 2 | bash -e)" unsat
echo "split and join work with GNU Parallel and the job script"
