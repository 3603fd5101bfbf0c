#!/usr/bin/env python3
"""Repeats the paper's experiment: both engines decompose the whole space of each problem, under one order.

It prints the paper's two tables and one of ratios as Markdown, and draws its scatter plot.
"""

import argparse
import math
import re
import statistics
import subprocess
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ENGINES = {"calc": "CAlC", "nucad": "NuCAD"}
SPLITTINGS = ["plain", "improved", "auto"]
FAIR = ["--no-simplify", "--order", "pickering", "--qe-form", "roots", "--stats"]
#: The least time that the plot shows, in seconds.
FASTEST = 1e-4

Figures = dict[str, float]
#: For each splitting and engine, the figures of each problem. Only those of a finished run have `finished`.
Results = dict[tuple[str, str], list[Figures]]


def problems(paths: Iterable[Path]) -> list[str]:
    """Each different problem once, as an elimination in which all constants are parameters."""
    found: dict[str, str] = {}
    for path in paths:
        script = path.read_text("latin-1")
        bare = re.sub(r";.*|\(set-info[^|()]*(\|[^|]*\||\"[^\"]*\")?\s*\)", "", script)
        found.setdefault(" ".join(bare.split()), script.replace("(check-sat)", "(apply qe)"))
    return list(found.values())


def measure(command: list[str], script: str) -> Figures:
    output = subprocess.run(command, input=script, capture_output=True, encoding="latin-1", check=True).stdout
    reply, _, listed = output.rpartition("(:cells")
    figures = {key: float(value) for key, value in re.findall(r":([a-z-]+) ([\d.]+)", ":cells" + listed)}
    if "(error" in reply:
        raise SystemExit(reply)
    return figures if "unknown" in reply.splitlines() else figures | {"finished": 1}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def print_sums(results: Results, count: int) -> None:
    shared = [at for at in range(count) if all("finished" in runs[at] for runs in results.values())]
    sums = [{key: sum(runs[at].get(key, 0) for at in shared) for key in runs[shared[0]]} for runs in results.values()]
    closed = [sum(runs[at]["closed-share"] * runs[at]["sectors"] for at in shared) for runs in results.values()]
    row("", *(f"{splitting}, {ENGINES[engine]}" for splitting, engine in results))
    row(*["---"] * (len(results) + 1))
    row(f"finished, of {count}", *(sum("finished" in run for run in runs) for runs in results.values()))
    for key in ("atoms", "cells", "intervals", "sections"):
        row(key, *(f"{own[key]:,.0f}" for own in sums))
    row("sectors with a closed bound", *(f"{part / own['sectors']:.0%}" for part, own in zip(closed, sums, strict=True)))
    row("seconds", *(f"{own['total-seconds']:.2f}" for own in sums))
    for title, key in (("in root isolation", "root-isolation"), ("outside the algebra", "non-algebraic")):
        row(title, *(f"{own[key + '-seconds'] / own['total-seconds']:.0%}" for own in sums))
    print(f"\nThe sums are over the {len(shared)} problems that all six finish.\n")


def print_features(results: Results, splitting: str) -> None:
    pairs = list(zip(results[splitting, "calc"], results[splitting, "nucad"], strict=True))
    row("finished by", "problems", "nodes: median", "most", "degree: median", "most")
    row(*["---"] * 6)
    for title, outcome in {"both": (1, 1), "CAlC alone": (1, 0), "NuCAD alone": (0, 1), "neither": (0, 0)}.items():
        group = [pair[0] for pair in pairs if tuple(run.get("finished", 0) for run in pair) == outcome]
        features = [[run[key] for run in group] or [0] for key in ("nodes", "max-degree")]
        row(title, len(group), *(f"{pick:,.0f}" for own in features for pick in (statistics.median(own), max(own))))


def print_ratios(results: Results, splitting: str) -> None:
    """Large problems weigh most in a sum, so this weighs all alike."""
    runs = zip(results[splitting, "calc"], results[splitting, "nucad"], strict=True)
    pairs = [(calc, nucad) for calc, nucad in runs if "finished" in calc and "finished" in nucad]
    print()
    row("", "NuCAD / CAlC, geometric mean", "problems where NuCAD has under half", "where CAlC has")
    row(*["---"] * 4)
    for key in ("atoms", "cells", "intervals", "sections", "total-seconds"):
        ratios = [nucad[key] / calc[key] for calc, nucad in pairs if calc[key] and nucad[key]]
        wins = sum(2 * nucad[key] < calc[key] for calc, nucad in pairs), sum(2 * calc[key] < nucad[key] for calc, nucad in pairs)
        row(key.removeprefix("total-"), f"{statistics.geometric_mean(ratios):.2f}", *wins)


def scatter(results: Results, limit: float) -> str:
    """One square for each splitting, with the times of CAlC across and of NuCAD upwards."""
    side, margin, parts = 220, 50, []

    def offset(seconds: float) -> float:
        return (side - 15) * math.log(min(max(seconds, FASTEST), limit) / FASTEST) / math.log(limit / FASTEST)

    for index, splitting in enumerate(SPLITTINGS):
        parts.append(f'<g transform="translate({margin + index * (side + margin + 10)},{side + 25})">')
        parts.append(f'<path d="M0,0 h{side} v-{side} h-{side} z l{side},-{side}" fill="none" stroke="#999"/>')
        parts.append(f'<text x="{side / 2}" y="-{side + 8}">{splitting}</text><text x="{side / 2}" y="32">CAlC, seconds</text>')
        parts.append(f'<text transform="rotate(-90)" x="{side / 2}" y="-38">NuCAD, seconds</text>')
        ticks = [(f"{tick:g}", offset(tick)) for tick in (0.001, 0.01, 0.1, 1) if tick <= limit]
        for label, at in [*ticks, ("⊥", side)]:
            parts.append(f'<text x="{at:.0f}" y="15">{label}</text><text x="-18" y="{4 - at:.0f}">{label}</text>')
        for pair in zip(results[splitting, "calc"], results[splitting, "nucad"], strict=True):
            x, y = (offset(run["total-seconds"]) if "finished" in run else side for run in pair)
            parts.append(f'<circle cx="{x:.0f}" cy="{-y:.0f}" r="2.5" fill="#2166ac" fill-opacity="0.5"/>')
        parts.append("</g>")
    size = f'width="{3 * (side + margin + 10) + 5}" height="{side + 65}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11" text-anchor="middle">'
    return "\n".join([head, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="quantifier-free scripts with one check-sat or get-qe")
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--plot", type=Path, help="where to write the scatter plot, as SVG")
    options = parser.parse_args()
    scripts, results = problems(options.files), Results()
    with ThreadPoolExecutor(options.jobs) as pool:
        for splitting in SPLITTINGS:
            for engine in ENGINES:
                command = [options.nucad, *FAIR, f"--timeout={options.limit}", f"--engine={engine}", f"--splitting={splitting}"]
                results[splitting, engine] = list(pool.map(measure, [command] * len(scripts), scripts))
    print_sums(results, len(scripts))
    print_features(results, "improved")
    print_ratios(results, "improved")
    if options.plot:
        options.plot.write_text(scatter(results, options.limit), "utf-8")


if __name__ == "__main__":
    main()
