"""Compares the results of a race: with each other, with the known answers, and over time."""

from __future__ import annotations

import math

from plot import Curve, Plot
from runs import PROOFS, Result

SHIFT = 0.1  # seconds added to both sides of a time ratio, so that start-up noise does not decide it
SAMPLES = 200  # of time, in a curve of quality
MAX_GAP = 20  # per cent, the top of the plot of gaps

Row = dict[str, Result]  # each solver's result on one instance


def known_cost(known: str, sign: int) -> int | None:
    return 0 if known == "SAT" else sign * int(known.lstrip("<>=")) if "=" in known else None


def cross_check(row: Row, known: str, sign: int) -> None:
    """`known` is SAT, UNSAT, an optimum (=N), or the best value seen (<=N, >=N). A refuted claim is a fault."""
    costs = [r.cost for r in row.values() if r.cost is not None and not r.fault]
    if (cost := known_cost(known, sign)) is not None:
        costs.append(cost)
    for r in row.values():
        if r.answer in PROOFS and costs and (r.cost is None or min(costs) < r.cost):
            r.fault = f"claims {r.answer}, but an assignment of value {sign * min(costs)} is known"
        elif known == "UNSAT" and r.answer == "SATISFIABLE" and r.cost == 0:
            r.fault = r.fault or "claims SATISFIABLE, but the known answer is UNSAT"
        r.solved &= not r.fault


def best_cost(row: Row) -> int | None:
    return min((r.cost for r in row.values() if r.cost is not None and not r.fault), default=None)


def relative_error(cost: int | None, best: int | None) -> float:
    if cost is None or best is None:
        return 1
    return min(1, max(0, cost - best) / max(abs(cost), abs(best), 1))


def points(r: Result, row: Row) -> float:
    """As in the XCSP3 competition: 1 for a proof or an unproved best value, half for a value that another proved."""
    if r.solved:
        return 1
    if r.fault or r.cost is None or r.cost != best_cost(row):
        return 0
    return 0.5 if any(other.solved for other in row.values()) else 1


def summarise(table: list[Row], optimises: bool, limit: float) -> None:
    def charged(r: Result) -> float:
        return r.seconds if r.solved else 2 * limit

    def merit(r: Result) -> tuple[float, bool, int]:
        return charged(r), r.cost is None or bool(r.fault), r.cost or 0

    columns = {solver: [row[solver] for row in table] for solver in table[0]}
    if len(rivals := [solver for solver in columns if solver != "ours"]) > 1:
        columns["best-peer"] = [min((row[solver] for solver in rivals), key=merit) for row in table]
    for name, column in columns.items():
        line = f"{name:10} solved {sum(r.solved for r in column)}/{len(table)}  PAR2 {sum(map(charged, column)):.1f} s"
        if optimises:
            runs = list(zip(column, table, strict=True))
            errors = [1 if r.fault else relative_error(r.cost, best_cost(row)) for r, row in runs if not r.solved]
            line += f"  points {sum(points(r, row) for r, row in runs):g}"
            line += f"  mean relative error {sum(errors) / len(table):.4f}"
        if name != "ours" and "ours" in columns:
            pairs = [(r, o) for r, o in zip(column, columns["ours"], strict=True) if r.solved or o.solved]
            logs = [math.log((charged(theirs) + SHIFT) / (charged(mine) + SHIFT)) for theirs, mine in pairs]
            line += f"  speed-up of ours {math.exp(sum(logs) / max(len(logs), 1)):.2f}x"
        print(line + f"  faults {sum(bool(r.fault) for r in column)}")


def cost_by(r: Result, seconds: float) -> int | None:
    """The last cost counts from the end of the run if no line announced it."""
    steps = [] if r.fault or r.cost is None else [*r.improvements, (r.seconds, r.cost)]
    return min((cost for at, cost in steps if at <= seconds), default=None)


def sampled_times(limit: float) -> list[float]:
    return [limit * 1e-4 ** (step / SAMPLES) for step in range(SAMPLES, -1, -1)]


def draw_quality(table: list[Row], limit: float) -> str:
    """Over the instances on which some solver found a solution."""
    rows = [(row, best) for row in table if (best := best_cost(row)) is not None]
    curves: dict[str, Curve] = {solver: [] for solver in table[0]}
    for solver, curve in curves.items():
        for seconds in sampled_times(limit):
            qualities = [1 - relative_error(cost_by(row[solver], seconds), best) for row, best in rows]
            if (percent := 100 * sum(qualities) / max(len(rows), 1)) > (curve[-1][1] if curve else 0):
                curve.append((seconds, percent))
    label = f"Quality in %, mean over {len(rows)} instances"
    return Plot("Quality of the best solution within a given time", label, 100, limit).draw(curves)


def draw_gap(rows: list[tuple[Row, int]], limit: float) -> str:
    """Each row has its best known cost. A gap is 100% without a solution, and never more."""

    def gap(cost: int | None, best: int) -> float:
        return 1 if cost is None else min(1, max(0, cost - best) / max(abs(best), 1))

    def percent(solver: str, seconds: float) -> float:
        return min(MAX_GAP, 100 * sum(gap(cost_by(row[solver], seconds), best) for row, best in rows) / len(rows))

    curves: dict[str, Curve] = {
        solver: [(seconds, percent(solver, seconds)) for seconds in sampled_times(limit)] for solver in rows[0][0]
    }
    label = f"Gap in %, mean over {len(rows)} runs"
    return Plot("Gap to the best known value within a given time", label, MAX_GAP, limit).draw(curves)
