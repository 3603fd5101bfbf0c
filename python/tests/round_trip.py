"""Sends the results of `get-qe` scripts through ordinary notation and through SymPy, and compares them with z3.

python/tests/round_trip.py target/release/nucad FOLDER
"""

import re
import subprocess
import sys
from pathlib import Path

import z3

import nucad


def differs(declarations: str, first: str, second: str) -> bool:
    """Whether z3 fails to show the two equivalent."""
    solver = z3.Solver()
    solver.set(timeout=20_000)
    solver.from_string(f"{declarations}(assert (xor {first} {second}))")
    return bool(solver.check() != z3.unsat)


def main() -> None:
    survived = failed = 0
    for path in sorted(Path(sys.argv[2]).rglob("*.smt2")):
        script = path.read_text()
        run = subprocess.run(
            [sys.argv[1], "--timeout=10", "infix=true", path], capture_output=True, text=True, check=False
        )
        if run.stdout.startswith("unknown"):
            continue
        result, _, comment = run.stdout.partition("\n; ")
        declarations = "".join(re.findall(r"\(declare-(?:const|fun) .*? Real\)", script))
        read = nucad.parse(comment)
        copies = read, nucad.from_sympy(nucad.to_sympy(read))
        if any(differs(declarations, result, copy.sexpr()) for copy in copies):
            print("differs:", path)
            failed += 1
        else:
            survived += 1
    print(f"{survived} results survive, {failed} do not")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
