#!/usr/bin/env python3
"""Draws a race as a cactus plot: how many instances each solver answers within a given time."""

import argparse
import csv
import math
from collections.abc import Sequence
from pathlib import Path

from plot import Curve, Plot


def solving_times(records: Sequence[Sequence[str]], limit: float) -> dict[str, list[float]]:
    """Each solver's sorted times over the instances that it solved, and those of the best peer on each."""
    times: dict[str, list[float]] = {}
    best: dict[str, float] = {}
    for instance, solver, _, _, seconds, solved, _ in records:
        times.setdefault(solver, [])
        if solved == "1" and float(seconds) <= limit:
            times[solver].append(float(seconds))
            if solver != "ours":
                best[instance] = min(float(seconds), best.get(instance, math.inf))
    if len(times.keys() - {"ours"}) > 1:
        times["best-peer"] = list(best.values())
    return {solver: sorted(column) for solver, column in times.items()}


def draw(records: Sequence[Sequence[str]], limit: float) -> str:
    """The SVG for the rows of a race's `--tsv` file."""
    instances = sum(record[1] == records[0][1] for record in records)
    curves: dict[str, Curve] = {
        solver: [(seconds, count) for count, seconds in enumerate(times, 1)]
        for solver, times in solving_times(records, limit).items()
    }
    return Plot("Instances solved within a given time", f"Instances solved, of {instances}", instances, limit).draw(
        curves
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsv", type=Path, help="written by the race's --tsv")
    parser.add_argument("svg", type=Path)
    parser.add_argument("--seconds", default=20, type=float, help="the limit of that race")
    args = parser.parse_args()
    try:
        records = list(csv.reader(args.tsv.read_text().splitlines(), delimiter="\t"))
        if not records or any(len(record) != 7 for record in records):
            parser.error(f"{args.tsv}: expected lines of seven tab-separated fields")
        args.svg.write_text(draw(records, args.seconds))
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
