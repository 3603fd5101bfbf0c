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

# An arm of two links reaches for a point, past a disc.
BASE = """
(declare-const x Real) (declare-const y Real) (declare-const u Real) (declare-const v Real)
(assert (= (+ (* u u) (* v v)) 9))
(assert (= (+ (* (- x u) (- x u)) (* (- y v) (- y v))) 4))
(assert (> (+ (* (- u 2) (- u 2)) (* (- v 2) (- v 2))) 1))
(assert (or (> v 0) (> (* u x) 3)))
"""


def query(dice):
    """A small box for the hand. About half of them can be reached."""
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
    print(f"{label:18}{seconds:8.3f} s  {answers.count('sat')} sat, {answers.count('unsat')} unsat", flush=True)
    return answers


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--z3", help="the z3 to compare with")
    parser.add_argument("--rounds", type=int, default=1000)
    parser.add_argument("--print", action="store_true", help="only print the incremental script")
    options = parser.parse_args()
    dice, logic = random.Random(0), "(set-logic QF_NRA)"
    queries = [query(dice) for _ in range(options.rounds)]
    incremental = logic + BASE + "".join(f"(push 1){text}(pop 1)\n" for text in queries)
    afresh = "".join(f"{logic}{BASE}{text}(reset)\n" for text in queries)
    if options.print:
        return print(incremental)
    results = [measure("nucad", options.nucad, incremental), measure("nucad, afresh", options.nucad, afresh)]
    if options.z3:
        results.append(measure("z3", options.z3, incremental))
    if any(answers != results[0] for answers in results):
        sys.exit("the answers differ")


if __name__ == "__main__":
    main()
