"""Runs one build with several sets of flags on the same instances."""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from ranking import SHIFT


@dataclass(frozen=True)
class Timing:
    solved: bool
    cpu: float
    wall: float


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("paths", nargs="+", type=Path, help="instances, or folders of them")
    parser.add_argument("--bin", default=Path("target/release"), type=Path, help="holds convert and solver")
    parser.add_argument("--seconds", default=20, type=float)
    return parser


def run(solver: Path, native: Path, limit: float, flags: Sequence[str]) -> Timing:
    start = time.perf_counter()
    command = [str(solver), str(native), str(limit), "--quiet", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        lines, usage = child.stdout.read().splitlines() if child.stdout else [], os.wait4(child.pid, 0)[2]
    # A solution without a proof does not solve an instance with an objective.
    has_cost = any(line.startswith("o ") for line in lines)
    solved = "s OPTIMUM FOUND" in lines or "s UNSATISFIABLE" in lines or ("s SATISFIABLE" in lines and not has_cost)
    return Timing(solved, usage.ru_utime + usage.ru_stime, time.perf_counter() - start)


def measure(args: argparse.Namespace, variants: Sequence[Sequence[str]], jobs: int) -> dict[str, list[Timing]]:
    """Each instance's timings. They follow one another, so that a drift of the machine's speed touches all alike."""

    def row(native: Path) -> list[Timing]:
        return [run(args.bin / "solver", native, args.seconds, flags) for flags in variants]

    with tempfile.TemporaryDirectory() as directory, ThreadPoolExecutor(jobs) as pool:
        subprocess.run([args.bin / "convert", *args.paths, "--out-dir", directory, "--quiet"], check=True)
        natives = sorted(Path(directory).rglob("*.bin"))
        names = (str(native.relative_to(directory).with_suffix("")) for native in natives)
        return dict(zip(names, pool.map(row, natives), strict=True))


def slowdown(timing: Timing, baseline: Timing, limit: float) -> float:
    """The ratio of CPU times, in which an unsolved instance counts twice the limit."""
    charged, base = (run.cpu if run.solved else 2 * limit for run in (timing, baseline))
    return (charged + SHIFT) / (base + SHIFT)
