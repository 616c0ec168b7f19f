#!/usr/bin/env python3
"""Draws a race as a cactus plot: how many instances each solver answers within a given time."""

import argparse
import csv
import math
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

WIDTH, HEIGHT = 760, 420
LEFT, RIGHT, TOP, BOTTOM = 60, 600, 20, 365
FASTEST = 0.01  # seconds; the race records nothing finer
LABEL_HEIGHT = 17
# The colours of Okabe and Ito, which colour-blind readers can tell apart.
STYLES = {
    "ours": ("Arcwise", "#d55e00"),
    "ace": ("ACE", "#0072b2"),
    "cosoco": ("cosoco", "#009e73"),
    "choco": ("Choco", "#cc79a7"),
    "cpsat": ("CP-SAT", "#e69f00"),
    "toulbar2": ("toulbar2", "#56b4e9"),
    "best-peer": ("best peer", "#555555"),
}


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


def text(x: float, y: float, content: str, anchor: str = "middle", colour: str = "#222222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(content)}</text>'


class Plot:
    """Time on a logarithmic axis across, instances up."""

    def __init__(self, instances: int, limit: float) -> None:
        self.instances, self.limit = instances, limit

    def x(self, seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(max(seconds, FASTEST) / FASTEST) / math.log(self.limit / FASTEST)

    def y(self, count: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * count / self.instances

    def axes(self) -> Iterable[str]:
        decades = [10.0**power for power in range(-2, 6) if 1.5 * 10.0**power < self.limit]
        for seconds in [*decades, self.limit]:
            yield f'<path d="M{self.x(seconds):.1f} {TOP}V{BOTTOM}" stroke="#e2e2e2"/>'
            yield text(self.x(seconds), BOTTOM + 18, f"{seconds:g}")
        step = next(k * 10**power for power in range(9) for k in (1, 2, 5) if self.instances <= 10 * k * 10**power)
        for count in range(0, self.instances + 1, step):
            yield f'<path d="M{LEFT} {self.y(count):.1f}H{RIGHT}" stroke="#e2e2e2"/>'
            yield text(LEFT - 8, self.y(count) + 4, str(count), "end")
        yield text((LEFT + RIGHT) / 2, BOTTOM + 42, "CPU seconds for each instance")
        label = text(-(TOP + BOTTOM) / 2, 20, f"Instances solved, of {self.instances}")
        yield f'<g transform="rotate(-90)">{label}</g>'

    def curves(self, times: dict[str, list[float]]) -> Iterable[str]:
        label_y = -math.inf
        for solver, column in sorted(times.items(), key=lambda item: -len(item[1])):
            name, colour = STYLES.get(solver, (solver, "#000000"))
            steps = "".join(f"H{self.x(seconds):.1f}V{self.y(i + 1):.1f}" for i, seconds in enumerate(column))
            pen = {"ours": 'stroke-width="3"', "best-peer": 'stroke-dasharray="5 3"'}.get(solver, "")
            yield f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" {pen}/>'
            label_y = max(self.y(len(column)) + 4, label_y + LABEL_HEIGHT)
            yield text(RIGHT + 10, label_y, f"{name}: {len(column)}", "start", colour)


def draw(records: Sequence[Sequence[str]], limit: float) -> str:
    """The SVG for the rows of a race's `--tsv` file."""
    plot = Plot(sum(record[1] == records[0][1] for record in records), max(limit, 10 * FASTEST))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}"',
        ' font-family="sans-serif" font-size="14" stroke-width="1.5">',
        "<title>Instances solved within a given time</title>",
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        *plot.axes(),
        *plot.curves(solving_times(records, limit)),
    ]
    return "\n".join([*lines, "</svg>\n"])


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
