"""Sends the results of `get-qe` scripts through ordinary notation and through SymPy, and compares them with z3.

python/tests/round_trip.py target/release/nucad FOLDER
"""

import operator
import re
import subprocess
import sys
from functools import reduce
from pathlib import Path
from typing import Any

import z3

import nucad

OPERATORS = {"+": operator.add, "*": operator.mul, "and": nucad.And, "or": nucad.Or, "=": operator.eq}
OPERATORS |= {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def translate(term: z3.ExprRef) -> Any:
    """A result as a term of the package."""
    if z3.is_rational_value(term):
        return nucad.RealVal(term.as_fraction())
    name, operands = term.decl().name(), [translate(child) for child in term.children()]
    if name in ("not", "-"):
        return nucad.Not(*operands) if name == "not" else operator.neg(*operands)
    return reduce(OPERATORS[name], operands) if operands else nucad.Real(name)


def differs(declarations: str, first: str, second: str) -> bool:
    """Whether z3 fails to show the two equivalent."""
    # Expanded, the two have the same atoms, and linear reasoning is enough.
    expand = z3.With("simplify", som=True, expand_power=True, max_degree=64, arith_lhs=True, sort_sums=True)
    solver = z3.Then(expand, expand, "smt").solver()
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
        # A very long result has no comment.
        read = nucad.parse(comment or str(translate(z3.parse_smt2_string(f"{declarations}(assert {result})")[0])))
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
