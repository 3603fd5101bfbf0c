#!/usr/bin/env python3
"""Times python-flint on kernel.txt, beside the results of `cargo bench --bench kernel`."""

import json
import re
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import flint

HERE = Path(__file__).parent


def parse(text, context):
    terms = {}
    for term in re.findall(r"[+-][^+-]+", text):
        powers = dict(re.findall(r"(x\d+)\^?(\d*)", term))
        exponents = tuple(int(powers.get(name, "0") or 1) for name in context.names())
        terms[exponents] = int(term.split("*")[0])
    return context.from_dict(terms)


def task(line):
    operation, index, *operands = line.split()
    names = sorted(set(re.findall(r"x\d+", line)), key=lambda name: -int(name[1:]))
    context = flint.fmpz_mpoly_ctx.get(names, "lex")
    f, *others = (parse(operand, context) for operand in operands)
    if operation in ("resultant", "discriminant"):
        return lambda: getattr(f, operation)(*others, f"x{index}")
    if len(names) == 1:
        f = flint.fmpz_poly([f[(i,)] for i in range(f.total_degree() + 1)])
    else:
        # Sorting the factors of an fmpz_mpoly overflows on large coefficients.
        f = flint.fmpq_mpoly_ctx.get(names, "lex").from_dict(f.to_dict())
    # python-flint cannot isolate the real roots alone.
    return f.factor if operation == "factor" else f.complex_roots


def seconds(run):
    times = []
    while len(times) < 20 and sum(times) < 0.2:
        start = time.thread_time()
        run()
        times.append(time.thread_time() - start)
    return min(times)


def main():
    ratios = defaultdict(list)
    print(f"{'case':18}{'nucad ms':>10}{'flint ms':>10}")
    for number, line in enumerate((HERE / "kernel.txt").read_text().splitlines(), 1):
        operation = line.split()[0]
        name = f"{operation}-{number}"
        estimates = HERE.parent / "target/criterion" / name / "new/estimates.json"
        if not estimates.exists():
            sys.exit("run `cargo bench --bench kernel` first")
        ours = json.loads(estimates.read_text())["median"]["point_estimate"] / 1e9
        theirs = seconds(task(line))
        ratios[operation].append(ours / theirs)
        print(f"{name:18}{ours * 1e3:10.3f}{theirs * 1e3:10.3f}")
    for operation, values in ratios.items():
        print(f"{operation}: {geometric_mean(values):.2f} of python-flint's time, in geometric mean")


if __name__ == "__main__":
    main()
