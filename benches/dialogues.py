"""Shows how time and memory grow with the length of a dialogue of easy checks.

    python3 benches/dialogues.py target/release/nucad

Each round bounds the next state of a small piecewise linear system, and takes the bounds back.
"""

from __future__ import annotations

import argparse
import os
import random
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterator

STATES = 4
RUNS = 3


def system() -> Iterator[str]:
    yield "(set-logic QF_LRA)"
    for index in range(STATES):
        yield f"(declare-const now{index} Real)(declare-const next{index} Real)"
    for index in range(STATES):
        own, other = f"now{index}", f"now{(index + 1) % STATES}"
        yield f"(assert (and (<= 0 {own}) (<= {own} 9)))"
        yield f"(assert (= next{index} (ite (< {own} {other}) (* 0.5 (+ {own} {other})) (- {own} {other}))))"


def scoped(_: int, bounds: list[str]) -> str:
    return f"(push 1)(assert (and {' '.join(bounds)}))(check-sat)(pop 1)"


def guarded(number: int, bounds: list[str]) -> str:
    names = [f"guard{number}_{index}" for index in range(len(bounds))]
    before = "".join(f"(declare-const {name} Bool)(assert (=> {name} {bound}))" for name, bound in zip(names, bounds))
    after = "".join(f"(assert (not {name}))" for name in names)
    return f"{before}(check-sat-assuming ({' '.join(names)})){after}"


def measure(solver: list[str], style: Callable[[int, list[str]], str], rounds: int) -> tuple[float, float]:
    """The least CPU time of some runs, in seconds, and the most memory of that run, in MB."""
    dice, results = random.Random(0), []
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as script:
        script.writelines(system())
        for number in range(rounds):
            bounds = [f"({dice.choice('<>')} next{index} {dice.randrange(90) / 10})" for index in range(STATES)]
            print(style(number, bounds), file=script)
        script.flush()
        for _ in range(RUNS):
            process = subprocess.Popen([*solver, script.name], stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            if status != 0:
                raise SystemExit(f"the solver has failed with status {status}")
            results.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000))
    return min(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("solver", type=shlex.split, help="a command, to which the file is appended")
    parser.add_argument("--rounds", type=int, default=2000)
    arguments = parser.parse_args()
    for name, style in [("push and pop", scoped), ("activation literals", guarded)]:
        for rounds in [arguments.rounds, 10 * arguments.rounds]:
            seconds, memory = measure(arguments.solver, style, rounds)
            print(f"{name:20} {rounds:7} rounds {seconds:7.2f} s {memory:7.1f} MB")


if __name__ == "__main__":
    main()
