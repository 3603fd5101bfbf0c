"""Races nucad, with a gap, against SCIP on optimisation scripts: one run at a time, on the same core.

    pip install pyscipopt
    benches/scip.py target/release/nucad FOLDER...

A script is a conjunction of polynomial comparisons with one objective. SCIP's time is that of
`optimize()` alone; nucad's is that of the whole process.
"""

import argparse
import math
import re
import subprocess
import time
from fractions import Fraction
from functools import reduce
from operator import add, mul
from pathlib import Path
from typing import Any, TypeAlias

import pyscipopt

Tree: TypeAlias = "str | list[Tree]"


def parse(text: str) -> list[Tree]:
    stack: list[list[Tree]] = [[]]
    for token in re.findall(r'\|[^|]*\||"[^"]*"|;.*|[()]|[^\s()]+', text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        elif not token.startswith(";"):
            stack[-1].append(token)
    return stack[0]


def value(tree: Tree, names: dict[str, Any]) -> Any:
    if isinstance(tree, str):
        return names[tree] if tree in names else float(Fraction(tree))
    head, *operands = tree
    if head == "let":
        bound = {str(name): value(term, names) for name, term in map(tuple, operands[0])}
        return value(operands[1], names | bound)
    first, *rest = (value(operand, names) for operand in operands)
    match head:
        case "+":
            return reduce(add, rest, first)
        case "*":
            return reduce(mul, rest, first)
        case "-":
            return first - reduce(add, rest) if rest else -first
        case "/":
            return first / rest[0]
        case "<=" | "<":
            return first - rest[0] <= 0
        case ">=" | ">":
            return first - rest[0] >= 0
        case "=":
            return first - rest[0] == 0
    raise ValueError(f"{head} is not supported")


def scip(path: Path, gap: float, limit: float) -> float | None:
    """The seconds that it takes to close the gap, if it does."""
    model, names = pyscipopt.Model(), {}
    model.hideOutput()
    model.setParams({"limits/gap": gap, "limits/absgap": gap, "limits/time": limit})
    for head, *operands in map(list, parse(path.read_text())):
        if head in ("declare-fun", "declare-const"):
            names[str(operands[0])] = model.addVar(lb=None)
        elif head == "assert":
            model.addCons(value(operands[0], names))
        elif head in ("minimize", "maximize"):
            model.setObjective(value(operands[0], names), head)
    start = time.perf_counter()
    try:
        model.optimize()
    except Exception:  # noqa: BLE001 - its numerical failures have no class of their own
        return None
    return time.perf_counter() - start if model.getStatus() in ("optimal", "gaplimit") else None


def nucad(program: str, path: Path, gap: float, limit: float) -> float | None:
    start = time.perf_counter()
    command = [program, f"--gap={gap}", f"--timeout={limit}", str(path)]
    reply = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return time.perf_counter() - start if reply.startswith("sat") else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--gap", type=float, default=1e-6)
    parser.add_argument("--limit", type=float, default=5.0)
    arguments = parser.parse_args()
    rows = []
    for path in sorted(path for folder in arguments.folders for path in folder.rglob("*.smt2")):
        row = nucad(arguments.program, path, arguments.gap, arguments.limit), scip(path, arguments.gap, arguments.limit)
        print(f"{path.stem:24}", *(f"{seconds:8.3f}" if seconds else "       -" for seconds in row), flush=True)
        rows.append(row)
    ratios = [math.log(ours / theirs) for ours, theirs in rows if ours and theirs]
    ours, theirs = (sum(row[side] is not None for row in rows) for side in (0, 1))
    print(f"of {len(rows)} files, nucad closes {ours} and SCIP {theirs}")
    print(f"on the {len(ratios)} that both close, nucad takes {math.exp(sum(ratios) / len(ratios)):.2f} times as long")


if __name__ == "__main__":
    main()
