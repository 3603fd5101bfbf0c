#!/usr/bin/env python3
"""Runs nucad without each method, and prints what is lost as a Markdown table.

    python3 benches/ablation.py target/release/nucad runs.jsonl FILE...

A first run with all methods shows which of them answer a query of each file, be it one that another method asks.
A method is then left out on just those files. The methods for an optimum build on each other's bounds, so each of
them is left out on all files on which one answers. Limits and times are CPU seconds.
"""

import argparse
import json
import re
import resource
import subprocess
from dataclasses import asdict, dataclass
from os import environ
from pathlib import Path

# The paper's algorithms and the lazy loop stay in any case.
CORE = {"complete", "decomposition"}


@dataclass
class Run:
    is_solved: bool
    seconds: float
    answering: list[str]


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Runs:
    """Makes each run once, and keeps it in a file, so that a measurement can be interrupted and resumed."""

    def __init__(self, nucad: str, limit: int, store: Path) -> None:
        self.nucad, self.limit, self.store = nucad, limit, store
        lines = store.read_text().splitlines() if store.exists() else []
        self.known = {key: Run(**run) for key, run in map(json.loads, lines)}

    def get(self, methods: str, path: Path) -> Run:
        key = f"{self.limit} {methods} {path}"
        if key not in self.known:
            self.known[key] = self.measure(methods, path)
            with self.store.open("a") as store:
                print(json.dumps([key, asdict(self.known[key])]), file=store)
        return self.known[key]

    def measure(self, methods: str, path: Path) -> Run:
        start = cpu_seconds_of_children()
        done = subprocess.run(
            [self.nucad, "--methods", methods, path],
            capture_output=True,
            encoding="latin-1",
            check=False,
            env=environ | {"RUST_LOG": "nucad::answers=debug"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (self.limit, self.limit)),
        )
        # The status is 1 if a script asks for a model after `unsat`.
        is_solved = done.returncode in (0, 1) and not re.search("^unknown", done.stdout, re.MULTILINE)
        answering = sorted(set(re.findall(r"(\S+) answers$", done.stderr, re.MULTILINE)))
        return Run(is_solved, cpu_seconds_of_children() - start, answering)


def listed_methods(nucad: str) -> list[tuple[str, str]]:
    """Each name with its kind of query."""
    listing = subprocess.run([nucad, "methods"], capture_output=True, text=True, check=True).stdout
    return [(name, kind) for name, kind, *_ in map(str.split, listing.splitlines())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("nucad")
    parser.add_argument("store", type=Path, help="keeps the runs, one to a line")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--limit", type=int, default=5, help="CPU seconds for each run")
    parser.add_argument("--enough", type=int, help="go on to the next method once so many files are lost")
    options = parser.parse_args()

    runs, methods = Runs(options.nucad, options.limit, options.store), listed_methods(options.nucad)
    solved = {path: run for path in options.files if (run := runs.get("auto", path)).is_solved}
    print(f"{len(solved)} of {len(options.files)} files are solved with all methods.\n")
    cooperating = {name for name, kind in methods if kind == "optimum"}

    def concerns(name: str) -> list[Path]:
        team = cooperating if name in cooperating else {name}
        paths = [path for path, run in solved.items() if not team.isdisjoint(run.answering)]
        # Losses are likeliest where the method itself has answered, and late.
        return sorted(paths, key=lambda path: (name not in solved[path].answering, -solved[path].seconds))

    print("| method | files run without it | lost | seconds for the rest, with it | without it |")
    print("|---|---|---|---|---|")
    for name in sorted({name for name, _ in methods} - CORE, key=lambda name: (len(concerns(name)), name)):
        lost, pairs = 0, []
        for path in concerns(name):
            if (run := runs.get(f"no-{name}", path)).is_solved:
                pairs.append((solved[path].seconds, run.seconds))
            elif (lost := lost + 1) == options.enough:
                break
        before, after = (sum(pair[side] for pair in pairs) for side in (0, 1))
        print(f"| `{name}` | {lost + len(pairs)} | {lost} | {before:.1f} | {after:.1f} |", flush=True)


if __name__ == "__main__":
    main()
