#!/usr/bin/env python3
"""Measures what each technique is worth: solves a folder with all of them, and without each in turn."""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

ENGINES = ("tree", "learning", "sat", "local", "lattice")
PRESOLVE = ("symmetry", "cliques", "terms", "parity", "sac", "merging", "components", "views", "dominance")
PROPAGATION = ("relaxation", "simplex", "orders", "energy", "short-tables", "circuit", "throttling", "avx2")
TECHNIQUES = (*ENGINES, *PRESOLVE, *PROPAGATION)
SHIFT = 0.1  # seconds added to both sides of a ratio, as in the race


def seconds_to_solve(solver: Path, native: Path, limit: float, flags: list[str]) -> float | None:
    with subprocess.Popen([solver, native, str(limit), "--quiet", *flags], stdout=subprocess.PIPE, text=True) as child:
        output, usage = child.stdout.read() if child.stdout else "", os.wait4(child.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime if "SATISFIABLE" in output else None


def slowdowns(times: Sequence[float | None], baseline: Sequence[float | None], limit: float) -> list[float]:
    """One for each instance that either solved; an unsolved one counts twice the limit."""
    pairs = [(time, base) for time, base in zip(times, baseline, strict=True) if time or base]
    return [((time or 2 * limit) + SHIFT) / ((base or 2 * limit) + SHIFT) for time, base in pairs]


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

        def measure(native: Path) -> list[float | None]:
            """An instance's runs follow one another, so that a drift of the machine's speed touches all alike."""
            variants = [[], *(["--without", technique] for technique in TECHNIQUES)]
            return [seconds_to_solve(args.bin / "solver", native, args.seconds, flags) for flags in variants]

        columns = list(zip(*pool.map(measure, natives), strict=True))
    print(f"| Without | Solved of {len(natives)} | Slowdown | Greatest slowdown |\n| --- | ---: | ---: | ---: |")
    for technique, times in zip(("Nothing", *TECHNIQUES), columns, strict=False):
        solved = sum(time is not None for time in times)
        ratios = slowdowns(times, columns[0], args.seconds) or [1]
        print(f"| {technique} | {solved} | {geometric_mean(ratios):.2f} | {max(ratios):.1f} |")


if __name__ == "__main__":
    main()
