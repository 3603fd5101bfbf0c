#!/usr/bin/env bash
# Has Why3 prove goals.mlw with the entries of contrib/why3. The argument is the nucad binary.
set -euo pipefail
PATH=$(dirname "$(realpath "$1")"):$PATH
cd "$(dirname "$0")/../.."

# The prover, the number of goals, and the modules.
prove() {
    local prover=$1 count=$2 results
    shift 2
    # Why3 fails when a goal is not proved.
    results=$(why3 prove -C /dev/null --extra-config contrib/why3/why3.conf -P "$prover" -t 60 \
        tests/tools/goals.mlw "$@" | grep -E '^(Goal|Prover result)' | paste - - || true)
    echo "$results"
    test "$(grep -cP '^Goal (false\w*\.\tProver result is: Unknown|(?!false)\w+\.\tProver result is: Valid)' <<< "$results")" = "$count"
}

prove nucad 15 -T Polynomials -T Library -T Integers
prove nucad-sqrt 3 -T Roots

# Both drivers must see a time-out, and no failure of the prover.
for prover in nucad nucad-sqrt; do
    result=$(why3 prove -C /dev/null --extra-config contrib/why3/why3.conf -P $prover -t 1 tests/tools/goals.mlw -T Endless || true)
    grep 'Prover result is: Timeout' <<< "$result"
done
echo "Why3 proves the true goals and no false one"
