#!/usr/bin/env python3
"""Measures what each technique is worth: solves a folder with all of them, and without each in turn."""

import argparse
import math
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ENGINES = ("tree", "learning", "local")
PREPROCESSING = ("symmetry", "cliques", "terms", "parity", "relaxation", "sac", "merging", "components")
TECHNIQUES = (*ENGINES, *PREPROCESSING, "throttling", "avx2")
SHIFT = 0.1  # seconds added to both sides of a ratio, as in the race


def seconds_to_solve(solver: Path, native: Path, limit: float, flags: list[str]) -> float | None:
    with subprocess.Popen([solver, native, str(limit), "--quiet", *flags], stdout=subprocess.PIPE, text=True) as child:
        output, usage = child.stdout.read() if child.stdout else "", os.wait4(child.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime if "SATISFIABLE" in output else None


def slowdown(times: list[float | None], baseline: list[float | None], limit: float) -> float:
    """Over the instances that either solved; an unsolved one counts twice the limit."""
    pairs = [(time, base) for time, base in zip(times, baseline, strict=True) if time or base]
    logs = [math.log(((time or 2 * limit) + SHIFT) / ((base or 2 * limit) + SHIFT)) for time, base in pairs]
    return math.exp(sum(logs) / max(len(logs), 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bin", default=Path("target/release"), type=Path, help="holds convert and solver")
    parser.add_argument("--seconds", default=20, type=float)
    parser.add_argument("--jobs", default=2, type=int)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory, ThreadPoolExecutor(args.jobs) as pool:
        subprocess.run([args.bin / "convert", args.folder, "--out-dir", directory, "--quiet"], check=True)
        natives = sorted(Path(directory).rglob("*.bin"))

        def measure(*flags: str) -> list[float | None]:
            return list(pool.map(lambda n: seconds_to_solve(args.bin / "solver", n, args.seconds, [*flags]), natives))

        baseline = measure()
        print(f"| Without | Solved of {len(natives)} | Slowdown |\n| --- | ---: | ---: |")
        for technique in ("Nothing", *TECHNIQUES):
            times = measure("--without", technique) if technique in TECHNIQUES else baseline
            solved = sum(time is not None for time in times)
            print(f"| {technique} | {solved} | {slowdown(times, baseline, args.seconds):.2f} |", flush=True)


if __name__ == "__main__":
    main()
