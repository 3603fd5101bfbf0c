#!/usr/bin/env python3
"""Times rounds of push, assert, check-sat and pop over a shared nonlinear base.

It prints the CPU time of nucad, of nucad with a reset before each round, and of z3.
"""
import argparse
import os
import random
import subprocess
import sys
import tempfile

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


def query(dice):
    """A small box for (x, y)."""
    def bounds(name):
        low = dice.randint(0, 1100)
        return f"(assert (< (/ {low} 100) (+ {name} 5.5) (/ {low + dice.randint(5, 60)} 100)))"

    return bounds("x") + bounds("y") + "(check-sat)"


def measure(label, command, script):
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        file.write(script)
        file.flush()
        process = subprocess.Popen([command, file.name], stdout=subprocess.PIPE, text=True)
        answers = process.stdout.read().split()
        usage = os.wait4(process.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{label:24}{seconds:8.3f} s  {answers.count('sat')} sat, {answers.count('unsat')} unsat", flush=True)
    return answers


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--z3", help="the z3 to compare with")
    parser.add_argument("--rounds", type=int, default=1000)
    parser.add_argument("--base", choices=BASES, action="append", help="the default is each of them")
    options = parser.parse_args()
    dice = random.Random(0)
    queries = [query(dice) for _ in range(options.rounds)]
    for name in options.base or BASES:
        base = f"(set-logic QF_NRA){DECLARATIONS}{BASES[name]}"
        incremental = base + "".join(f"(push 1){text}(pop 1)\n" for text in queries)
        afresh = "".join(f"{base}{text}(reset)\n" for text in queries)
        runs = [("nucad", options.nucad, incremental), ("nucad, afresh", options.nucad, afresh)]
        runs += [("z3", options.z3, incremental)] if options.z3 else []
        results = [measure(f"{name:8}{label}", command, script) for label, command, script in runs]
        if any(answers != results[0] for answers in results):
            sys.exit("the answers differ")


if __name__ == "__main__":
    main()
