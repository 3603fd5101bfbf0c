#!/usr/bin/env python3
"""Times rounds of push, assert, check-sat and pop over a shared nonlinear base.

It prints the CPU time of nucad, of nucad with a reset before each round, and of z3.
The bases are those below, or the assertions of satisfiable SMT-LIB files.
"""
import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

DECLARATIONS = "(declare-const x Real) (declare-const y Real) (declare-const u Real) (declare-const v Real)"
BASES = {
    # An arm of two links reaches for (x, y), past a disc. Its projection costs next to nothing.
    "arm": """
(assert (= (+ (* u u) (* v v)) 9))
(assert (= (+ (* (- x u) (- x u)) (* (- y v) (- y v))) 4))
(assert (> (+ (* (- u 2) (- u 2)) (* (- v 2) (- v 2))) 1))
(assert (or (> v 0) (> (* u x) 3)))
""",
    # The point (x, y) lies on a normal of an ellipse, at distance 2 from its foot (u, v).
    "offset": """
(assert (= (+ (* 4 u u) (* u v) (* 9 v v)) 36))
(assert (= (+ (* (- x u) (- x u)) (* (- y v) (- y v))) 4))
(assert (= (* (- x u) (+ u (* 18 v))) (* (- y v) (+ (* 8 u) v))))
""",
    # The point (x, y) is the image of a point of a quartic region under a quadratic map.
    "image": """
(assert (< (+ (* u u u u) (* v v v v) (* u v)) 9))
(assert (= x (+ (* u u) (* u v) (- v) (- 2))))
(assert (= y (+ (* v v) (* 2 u) (- 1))))
""",
    # A sweep over x alone: do an ellipsoid, a saddle and a cubic surface that all move with x enclose a point?
    "sweep": """
(declare-const w Real)
(assert (< (+ (* 2 u u) (* u v) (* 3 v v) (* (- w x) (- w x))) 9))
(assert (> (- (* u v) (* w w)) (- 1 (* x u))))
(assert (> (+ (* u u w) (* x v)) 2))
""",
}


def box(dice):
    """A small box for (x, y)."""
    def bounds(name):
        low = dice.randint(0, 1100)
        return f"(assert (< (/ {low} 100) (+ {name} 5.5) (/ {low + dice.randint(5, 60)} 100)))"

    return bounds("x") + bounds("y")


def built_in(name, rounds):
    dice = random.Random(0)
    return name, f"(set-logic QF_NRA){DECLARATIONS}{BASES[name]}", [box(dice) for _ in range(rounds)]


def from_file(path, rounds):
    """Each round bounds one of the file's real constants from one side."""
    base = path.read_text(encoding="latin-1").split("(check-sat)")[0]
    base = re.sub(r"\(set-info\s+:status\s+\w+\s*\)", "", base)
    names = re.findall(r"\(declare-(?:fun|const)\s+(\|[^|]*\||\S+)\s+(?:\(\s*\)\s*)?Real\s*\)", base)
    dice = random.Random(0)
    bound = lambda: f"(assert ({dice.choice('<>')} (+ {dice.choice(names)} 4) (/ {dice.randint(0, 800)} 100)))"
    return path.stem, base, [bound() for _ in range(rounds)]


def measure(command, script, limit):
    """The answers given within the limit, and the CPU seconds."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2", encoding="latin-1") as file:
        file.write(script)
        file.flush()
        process = subprocess.Popen([command, file.name], stdout=subprocess.PIPE, text=True)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        answers = process.stdout.read().split()
        timer.cancel()
        usage = os.wait4(process.pid, 0)[2]
    return answers, usage.ru_utime + usage.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="take the bases from these files")
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--z3", help="the z3 to compare with")
    parser.add_argument("--rounds", type=int, default=1000)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each script")
    parser.add_argument("--base", choices=BASES, action="append", help="without files; the default is each of them")
    options = parser.parse_args()
    problems = [from_file(path, options.rounds) for path in options.files]
    gains = []
    print(f"{'base':40}{'sat':>6}{'nucad':>12}{'afresh':>12}{'z3' if options.z3 else '':>12}{'gain':>8}")
    for name, base, queries in problems or [built_in(name, options.rounds) for name in options.base or BASES]:
        incremental = base + "".join(f"(push 1){text}(check-sat)(pop 1)\n" for text in queries)
        afresh = "".join(f"{base}{text}(check-sat)(reset)\n" for text in queries)
        runs = [(options.nucad, incremental), (options.nucad, afresh)]
        if options.z3:
            runs.append((options.z3, incremental))
        answers, seconds = zip(*(measure(command, script, options.limit) for command, script in runs))
        # A run that was cut off is compared as far as it got.
        longest = max(answers, key=len)
        if any(replies != longest[: len(replies)] for replies in answers):
            sys.exit(f"{name}: the answers differ")
        finished = [sum(map(replies.count, ("sat", "unsat"))) == len(queries) for replies in answers]
        times = "".join(f"{'' if done else '>'}{time:.3f}".rjust(12) for done, time in zip(finished, seconds))
        row = f"{name[:39]:40}{answers[0].count('sat'):6}{times:36}"
        if all(finished[:2]):
            gains.append(seconds[1] / seconds[0])
            row += f"{gains[-1]:8.1f}"
        print(row, flush=True)
    if gains:
        print(f"gain, in geometric mean over {len(gains)} bases: {statistics.geometric_mean(gains):.1f}")


if __name__ == "__main__":
    main()
