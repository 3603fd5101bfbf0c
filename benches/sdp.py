"""Times the semidefinite solver beside CSDP, on the programs that nucad solves for some scripts.

    python3 benches/sdp.py target/release/nucad FILE...

CSDP gets each program in SDPA's format, and its time to start and to read the file is taken off.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

#: Shorter solves are lost in the noise of starting CSDP.
SHORTEST = 0.005


@dataclass
class Solve:
    seconds: float
    iterations: int


def log_of(nucad: str, script: str, level: str, limit: float) -> str:
    command = [nucad, "--methods", "sos,putinar", "--timeout", str(limit), script]
    environment = os.environ | {"RUST_LOG": f"nucad::sdp={level}"}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False).stderr


def own_solves(nucad: str, script: str, limit: float) -> list[tuple[str, Solve]]:
    """The programs come from a second run, since printing them is slow."""
    timings = re.findall(r"solved in (\S+) s, (\d+) iterations", log_of(nucad, script, "debug", limit))
    programs = re.findall(r"program\n([^\[]*)", log_of(nucad, script, "trace", 4 * limit))
    return [(text, Solve(float(seconds), int(count))) for text, (seconds, count) in zip(programs, timings)]


def csdp(program: str) -> Solve:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "program").write_text(program)

        def run(iterations: int) -> Solve:
            Path(folder, "param.csdp").write_text(f"maxiter={iterations}\n")
            start = time.perf_counter()
            done = subprocess.run(["csdp", "program"], cwd=folder, capture_output=True, text=True, check=False)
            return Solve(time.perf_counter() - start, done.stdout.count("Iter:") - 1)

        whole, start = run(100), run(0)
        return Solve(whole.seconds - start.seconds, max(1, whole.iterations - max(0, start.iterations)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("nucad")
    parser.add_argument("scripts", nargs="+")
    parser.add_argument("--limit", type=float, default=0.5, help="seconds for nucad on each script")
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    ratios, per_iteration = [], []
    for script in arguments.scripts:
        for program, own in own_solves(arguments.nucad, script, arguments.limit):
            if own.seconds >= SHORTEST and (peer := csdp(program)).seconds > 0:
                ratios.append(own.seconds / peer.seconds)
                # The last iteration ends after its predictor, and is not counted.
                per_iteration.append(ratios[-1] * peer.iterations / (own.iterations + 1))
                print(Path(script).name, program.split()[0], "equations", own, peer, flush=True)
    print(f"{len(ratios)} programs: {geometric_mean(ratios):.2f} of CSDP's time", end=", ")
    print(f"{geometric_mean(per_iteration):.2f} for an iteration")


if __name__ == "__main__":
    main()
