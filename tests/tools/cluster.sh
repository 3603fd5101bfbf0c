#!/usr/bin/env bash
# Runs the `sh` blocks of docs/cluster.md: GNU Parallel and the Slurm job array, with parts that die or never end.
# The first argument is the nucad binary. With `slurm` as the second, a private one-node Slurm is started, which
# needs root and the package slurm-wlm; otherwise sbatch and scancel are stand-ins.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
nucad=$(realpath "$1")
work=$(mktemp -d)
daemons=()
trap '[ ${#daemons[@]} = 0 ] || { kill "${daemons[@]}"; wait; }; rm -r "$work"' EXIT
cd "$work"
expect() { [ "$1" = "$2" ] || { printf 'expected:\n%s\nfound:\n%s\n' "$2" "$1"; exit 1; }; }
block() { awk -v wanted="$1" '/^```/ { inside = $0 == "```sh" && ++seen == wanted; next } inside' "$root/docs/cluster.md"; }
expect "$(block 3)" ""

mkdir bin
export PATH=$work/bin:$PATH PARALLEL="--will-cite --jobs 2"
ln -s "$root/contrib" contrib
cp "$root/examples/scripts/schur.smt2" problem.smt2
# With the file `dies`, the second part kills itself, once. With `hangs`, the problem is split by lanes, and only
# the second one ends.
cat > bin/nucad << END
#!/bin/sh
case \$1 in
    split) [ ! -e hangs ] || set -- "\$@" --by lanes ;;
    parts/part-2.smt2) [ ! -e dies ] || { rm dies; kill -9 \$\$; } ;;
    parts/*) [ ! -e hangs ] || exec sleep 600 ;;
esac
exec "$nucad" "\$@"
END

if [ "${2-}" = slurm ]; then
    export SLURM_CONF=$work/slurm.conf
    cat > slurm.conf << END
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=all Nodes=node Default=YES
END
    slurmctld -D > slurmctld.log 2>&1 & daemons+=($!)
    slurmd -D -N node > slurmd.log 2>&1 & daemons+=($!)
    timeout 30 sh -c 'until sinfo -h -o %t 2> /dev/null | grep -qx idle; do sleep 1; done' || { cat ./*.log; exit 1; }
else
    cat > bin/sbatch << 'END'
#!/bin/sh
exec setsid --wait sh -c 'seq "${1#--array=1-}" | SLURM_ARRAY_JOB_ID=$$ xargs -P2 -I@ env SLURM_ARRAY_TASK_ID=@ sh "$2" "$3"' "$@"
END
    printf '#!/bin/sh\nkill -TERM "-$1"\n' > bin/scancel
fi
chmod +x bin/*

touch dies
nucad split problem.smt2 --parts 4 --by regions -o parts > /dev/null
expect "$(block 1 | bash 2> /dev/null || true)" $'unknown\n; part-2.smt2: its output is incomplete, or of another split'
expect "$(block 1 | bash 2> /dev/null)" unsat

rm -r parts
touch hangs
nucad split problem.smt2 --parts 4 -o parts > /dev/null
expect "$(block 1 | timeout 60 bash 2> /dev/null)" unsat

rm -r parts
expect "$(block 2 | timeout 100 bash 2> /dev/null | tail -n 1)" unsat
expect "$(cat parts/*.out | grep -c '^unsat')" 1
echo "split and join work with GNU Parallel and ${2-the job script}, and stop at the first answer"
