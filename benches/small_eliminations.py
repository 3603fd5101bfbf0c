"""Eliminates from small random problems, and lists the slowest ones and the longest results.

    python3 benches/small_eliminations.py target/release/nucad --count 1000

A problem has up to 3 parameters, 2 bound variables and 3 atoms of degree up to 3.
"""

from __future__ import annotations

import argparse
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass


@dataclass
class Run:
    seed: int
    seconds: float
    #: None if it did not finish.
    length: int | None


def problem(seed: int) -> str:
    dice = random.Random(seed)
    parameters, bound = dice.choice(["ab", "abc", "abc"]), dice.choice(["x", "xy", "xy"])

    def term(required: list[str]) -> str:
        factors = required + dice.choices(parameters + bound, k=dice.randint(0, 3 - len(required)))
        return f"(* {dice.choice(['1', '1', '(- 1)', '(- 1)', '2', '(- 2)', '3'])} {' '.join(factors) or '1'})"

    def atom() -> str:
        terms = [term([dice.choice(bound)])] + [term([]) for _ in range(dice.randint(1, 3))]
        return f"({dice.choice(['<', '<=', '=', '=', 'distinct', '>', '>='])} (+ {' '.join(terms)}) 0)"

    # Disjunctions under `exists`, and conjunctions under `forall`, would mostly give true or false.
    body = f"(and {' '.join(atom() for _ in range(dice.choice([2, 3, 3])))})"
    body = f"(exists (({bound[-1]} Real)) {body})"
    if len(bound) == 2:
        body = f"({dice.choice(['exists', 'exists', 'forall'])} ((x Real)) {body})"
    return "".join(f"(declare-const {name} Real)" for name in parameters) + f"\n(get-qe {body})\n"


def run(nucad: str, seed: int, limit: float) -> Run:
    start = time.perf_counter()
    command = [nucad, "--timeout", str(limit)]
    reply = subprocess.run(command, input=problem(seed), capture_output=True, text=True, check=True).stdout
    seconds = time.perf_counter() - start
    return Run(seed, seconds, None if reply.startswith("unknown") or seconds > limit else len(reply))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("nucad")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--limit", type=float, default=5, help="seconds for each problem")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--show", type=int, metavar="SEED", help="only print this problem")
    arguments = parser.parse_args()
    if arguments.show is not None:
        print(problem(arguments.show), end="")
        return
    seeds = range(arguments.first, arguments.first + arguments.count)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        runs = list(pool.map(lambda seed: run(arguments.nucad, seed, arguments.limit), seeds))
    lengths = sorted((one.length, one.seed) for one in runs if one.length is not None)
    print(f"{len(lengths)} of {len(runs)} finish; not seeds", *(one.seed for one in runs if one.length is None))
    slowest = sorted((one for one in runs if one.length is not None), key=lambda one: -one.seconds)[:10]
    print("slowest:", *(f"{one.seed} ({one.seconds:.1f} s)" for one in slowest))
    print("longest:", *(f"{seed} ({length})" for length, seed in reversed(lengths[-10:])))
    print(
        "characters, median and 99th percentile:", lengths[len(lengths) // 2][0], lengths[len(lengths) * 99 // 100][0]
    )


if __name__ == "__main__":
    main()
