#!/usr/bin/env python3
"""Asks `find-for` for the outer existential variables of elimination problems, and has z3 check its witnesses.

A witness is checked by substitution: at a point of each of some cases, and at some small values of the parameters, where
z3 must also agree that there is a solution.
"""

import argparse
import itertools
import random
import re
import subprocess
import time
from collections import Counter
from pathlib import Path

Tree = str | list["Tree"]

CHECKED_CASES = 5
CHECKED_POINTS = 4
VALUES = ["0.0", "1.0", "(- 1.0)", "2.0", "(- 2.0)", "0.5", "3.0"]


def parse(text: str) -> list[Tree]:
    stack: list[list[Tree]] = [[]]
    for token in re.findall(r'\|[^|]*\||"[^"]*"|;.*|[()]|[^\s();]+', text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif not token.startswith(";"):
            stack[-1].append(token)
    return stack[0]


def show(tree: Tree) -> str:
    return tree if isinstance(tree, str) else f"({' '.join(map(show, tree))})"


def run(command: list[str], script: str, limit: float) -> str:
    try:
        return subprocess.run(command, input=script, capture_output=True, text=True, timeout=limit, check=False).stdout
    except subprocess.TimeoutExpired:
        return "unknown"


def check(options: argparse.Namespace, head: str, names: list[str], formula: str, stated: str, at: str) -> str:
    """Whether the point that `stated` gives `at` some parameters is a solution, or else there is none."""
    script = f"{head}(assert {stated})(assert {at})(check-sat)(get-value ({' '.join(names)}))"
    answer, *rest = parse(run([options.nucad, "--algebraic", "root-obj"], script, 2)) or ["unknown"]
    if answer == "sat":
        at = f"(and {' '.join(f'(= {show(pair[0])} {show(pair[1])})' for pair in rest[0])})"
        formula = f"(not {formula})"
    elif answer != "unsat" or at == "true":
        return "unknown"
    verdict = run([options.z3, "-in"], f"{head}(assert {at})(assert {formula})(check-sat)", 2).strip()
    return {"unsat": "solution" if answer == "sat" else "empty", "sat": "WRONG"}.get(verdict, "unknown")


def measure(options: argparse.Namespace, path: Path) -> str | None:
    commands = parse(path.read_text())
    head = "".join(show(own) for own in commands if show(own[0]).startswith(("declare", "define", "assert")))
    parameters = [show(own[1]) for own in commands if show(own[0]).startswith("declare")]
    whole = body = next(own[1] for own in commands if own[0] == "get-qe")
    unknowns: list[str] = []
    while isinstance(body, list) and body[0] == "exists":
        unknowns, body = unknowns + [show(own[0]) for own in body[1]], body[2]
    if not unknowns or run([options.nucad], f"{head}(get-qe {show(whole)})", options.limit).startswith("unknown"):
        return None
    head += "".join(f"(declare-const {name} Real)" for name in unknowns if name not in parameters)
    start = time.monotonic()
    reply = run([options.nucad], f"{head}(find-for ({' '.join(unknowns)}) {show(body)})", options.limit)
    seconds = time.monotonic() - start
    if not reply or reply.startswith(("unknown", "(error")):
        print(f"{path.name}: {reply.strip() or 'CRASH'}", flush=True)
        return "none"
    dice = random.Random(path.name)
    cases = parse(reply)[0][1:] if reply.count("\n") > 1 else parse(reply)
    trials = [(show(case), "true") for case in dice.sample(cases, min(len(cases), CHECKED_CASES))]
    for _ in range(CHECKED_POINTS if parameters else 1):
        trials.append((reply, f"(and true {' '.join(f'(= {name} {dice.choice(VALUES)})' for name in parameters)})"))
    names = list(dict.fromkeys(itertools.chain(parameters, unknowns)))
    verdicts = Counter(check(options, head, names, show(body), *trial) for trial in trials)
    print(f"{path.name}: {len(cases)} cases, {len(reply)} bytes, {seconds:.2f} s, {dict(verdicts)}", flush=True)
    if verdicts["WRONG"]:
        return "WRONG"
    return "no solution" if cases == ["false"] else "checked" if verdicts["solution"] else "unchecked"


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("nucad")
    cli.add_argument("files", nargs="+", type=Path)
    cli.add_argument("--z3", default="z3")
    cli.add_argument("--limit", type=float, default=10, help="seconds for the elimination, and for the witnesses")
    options = cli.parse_args()
    outcomes = Counter(filter(None, (measure(options, path) for path in options.files)))
    print(f"of {outcomes.total()}: {dict(outcomes)}")
    raise SystemExit(outcomes["WRONG"] > 0)


if __name__ == "__main__":
    main()
