#!/usr/bin/env python3
"""Measures nucad on SMT-LIB files: the two engines' cells, the gain from threads and from splitting, and who decides."""
import argparse
import collections
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path


def run(options, *arguments, script=None, log=None):
    """The output, or None at the time limit; and the wall-clock seconds."""
    command = [options.nucad, "--timeout", str(options.limit), *map(str, arguments)]
    start = time.perf_counter()
    environment = {**os.environ, "RUST_LOG": log} if log else None
    done = subprocess.run(command, input=script, capture_output=True, encoding="latin-1", env=environment)
    output = None if re.search("^unknown", done.stdout, re.M) else done.stdout + done.stderr
    return output, time.perf_counter() - start


def cells(options):
    """The paper's table, over the files that both engines decompose."""
    totals, finished = {"calc": collections.Counter(), "nucad": collections.Counter()}, 0
    for path in options.files:
        script, counts = path.read_text("latin-1").replace("(check-sat)", "(apply qe)"), {}
        for engine in totals:
            output, _ = run(options, "--engine", engine, "--qe-form", "cells", "--stats", script=script)
            if output is None:
                break
            counts[engine] = {name: float(value) for name, value in re.findall(r":([a-z-]+) ([\d.]+)", output[output.rindex("(:cells"):])}
        else:
            finished += 1
            for engine, found in counts.items():
                totals[engine].update(found)
    print(f"{finished} of {len(options.files)} files{'':12}{'CAlC':>12}{'NuCAD':>12}")
    for name in ("atoms", "cells", "intervals", "sections", "root-isolation-seconds", "total-seconds"):
        print(f"{name:28}" + "".join(f"{totals[engine][name]:12.7g}" for engine in totals))


def threads(options):
    """NuCAD with two threads against one, where one takes over a second."""
    gains = []
    for path in options.files:
        output, alone = run(options, "--engine", "nucad", path)
        if output and alone > 1:
            gains.append(alone / run(options, "--engine", "nucad", "--threads", 2, path)[1])
            print(f"{alone:6.2f} s {gains[-1]:5.2f}x {path.name}", flush=True)
    print(f"geometric mean over {len(gains)} files: {statistics.geometric_mean(gains):.2f}x")


def split(options):
    """Seconds for the whole; then for 2, 8 and 32 parts: to split, for all parts, and for the longest."""
    for path in options.files:
        print(f"{path.name}: {run(options, path)[1]:.2f}", flush=True)
        for count in (2, 8, 32):
            with tempfile.TemporaryDirectory() as folder:
                start = time.perf_counter()
                subprocess.run([options.nucad, "split", path, "--parts", str(count), "-o", folder], check=True, capture_output=True)
                splitting = time.perf_counter() - start
                parts = [run(options, part) for part in Path(folder).glob("*.smt2")]
            seconds, stopped = [part[1] for part in parts], sum(part[0] is None for part in parts)
            print(f"{len(parts):4} parts {splitting:6.2f} {sum(seconds):6.2f} {max(seconds):6.2f}, {stopped} at the limit", flush=True)


def methods(options):
    """Which method of the schedule has the answer first, by folder."""
    winners = collections.defaultdict(collections.Counter)
    for path in options.files:
        if output := run(options, path, log="nucad::smt::schedule=info")[0]:
            winners[["Simplification", *re.findall(r"decided by (\w+)", output)][-1]][path.parent.name] += 1
    for method, folders in winners.items():
        print(f"{method:16}{folders.total():4}  {dict(folders.most_common())}")


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (cells, threads, split, methods)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures, help=" ".join(f"{name}: {m.__doc__}" for name, m in measures.items()))
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parsed = parser.parse_args()
    measures[parsed.measure](parsed)
