#!/usr/bin/env python3
"""Measures nucad on SMT-LIB files: the gain from threads and from splitting."""
import argparse
import collections
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path


def run(options, *arguments):
    """The output, or None at the time limit; and the wall-clock seconds."""
    command = [options.nucad, "--timeout", str(options.limit), *map(str, arguments)]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, encoding="latin-1")
    output = None if re.search("^unknown", done.stdout, re.M) else done.stdout + done.stderr
    return output, time.perf_counter() - start


def kind(path):
    text = path.read_text("latin-1")
    marks = {"elimination": r"\(get-qe", "optimum": r"\((min|max)imize", "sentence": r"\((forall|exists)"}
    return next((name for name, mark in marks.items() if re.search(mark, text)), "check")


def threads(options):
    """Two threads against one, for each kind of query, where one takes over a second."""
    gains = collections.defaultdict(list)
    for path in options.files:
        output, alone = run(options, path)
        if output and alone > 1:
            alone = statistics.median([alone, *(run(options, path)[1] for _ in range(options.runs - 1))])
            together = statistics.median(run(options, "--threads", 2, path)[1] for _ in range(options.runs))
            gains[kind(path)].append(alone / together)
            print(f"{alone:6.2f} s {gains[kind(path)][-1]:5.2f}x {kind(path):12} {path.name}", flush=True)
    for name, found in gains.items():
        print(f"{name}: geometric mean over {len(found)} files: {statistics.geometric_mean(found):.2f}x")


def seconds_until_settled(options, folder):
    """Runs all parts at once on equal shares of one core. Returns the CPU time of the one that settles the problem."""
    core, running = {min(os.sched_getaffinity(0))}, {}
    for part in Path(folder).glob("*.smt2"):
        with open(f"{part}.out", "w") as output:
            process = subprocess.Popen([options.nucad, part], stdout=output, preexec_fn=lambda: os.sched_setaffinity(0, core))
        running[process.pid] = process
    while running:
        pid, _, usage = os.wait3(0)
        del running[pid]
        if subprocess.run([options.nucad, "join", folder], capture_output=True).returncode == 0:
            break
    for process in running.values():
        process.kill()
        process.wait()
    return usage.ru_utime + usage.ru_stime


def split(options):
    """The whole against eight parts: the time of split, and of the part that join has to wait for."""
    gains = []
    for path in options.files:
        output, whole = run(options, path)
        if output and whole > 3:
            with tempfile.TemporaryDirectory() as folder:
                start = time.perf_counter()
                subprocess.run([options.nucad, "split", path, "--parts", "8", "--by", options.by, "-o", folder], check=True, capture_output=True)
                gains.append(whole / (time.perf_counter() - start + seconds_until_settled(options, folder)))
            print(f"{whole:6.2f} s {gains[-1]:6.2f}x {kind(path):12} {path.name}", flush=True)
    print(f"geometric mean over {len(gains)} files: {statistics.geometric_mean(gains):.2f}x")


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (threads, split)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures, help=" ".join(f"{name}: {m.__doc__}" for name, m in measures.items()))
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--runs", type=int, default=1, help="threads takes the median of so many")
    parser.add_argument("--by", default="auto", help="passed on to split")
    parsed = parser.parse_args()
    measures[parsed.measure](parsed)
