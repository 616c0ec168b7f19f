"""Follows a search that runs on another thread, until its verdict, the time limit or Ctrl-C."""

import math
import os
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from arcwise._arcwise import Search

# The seconds for which Ctrl-C may go unnoticed.
PATIENCE = 0.05
MAX_THREADS = 256

Status = Literal["SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND", "UNKNOWN"]
Goal = Literal["solve", "max-csp", "all", "count"]


class InstanceError(ValueError):
    """The instance is malformed, or its numbers are too great. `line` is None where it is not known."""

    def __init__(self, message: str, file: str = "", line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line


class UnsupportedError(InstanceError):
    """The instance uses something that Arcwise does not read, or does not suit the goal."""


@dataclass(frozen=True)
class Solution:
    """For Max-CSP the objective is the number of violated constraints. It is a `Decimal` if the costs have decimals."""

    values: dict[str, int | str]
    objective: int | Decimal | None


@dataclass(frozen=True)
class Result:
    status: Status
    values: dict[str, int | str] = field(default_factory=dict)
    """Those of the last solution, by name. Empty if there is none."""
    objective: int | Decimal | None = None
    bound: int | Decimal | None = None
    """No solution is better than this."""
    count: int | None = None
    """The solutions found, for the goals "all" and "count"."""
    is_complete: bool = False
    """Whether the search came to its end, so that a count is exact."""
    statistics: dict[str, float] = field(default_factory=dict)


def solve(
    path: str | os.PathLike[str],
    time_limit: float | None = None,
    *,
    goal: Goal = "solve",
    on_solution: Callable[[Solution], object] | None = None,
    threads: int = 1,
    seed: int = 0,
    incomplete: bool = False,
) -> Result:
    """Solves an XCSP3, XCSP 2.x, .wcsp, .cfn or native file, within `time_limit` seconds on the wall clock.

    `on_solution` is called with each better solution, or with every one if the goal is "all". It stops the search by
    returning True. `incomplete` searches locally, and proves nothing.
    """
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit is {time_limit}: expected a number of seconds")
    if not 1 <= threads <= MAX_THREADS:
        raise ValueError(f"threads is {threads}: expected 1 to {MAX_THREADS}")
    if incomplete and goal in ("all", "count"):
        raise ValueError("an incomplete search neither lists nor counts")
    file, start = os.fsdecode(path), time.monotonic()
    os.stat(file)
    deadline = start + (math.inf if time_limit is None else time_limit)
    status: Status = "UNKNOWN"
    last, found, decimals = Solution({}, None), 0, 0
    with closing(Search(file, goal, seed, threads, incomplete)) as search:
        while (left := deadline - time.monotonic()) > 0:
            event = search.next(min(left, PATIENCE))
            if event is None:
                continue
            if event[0] == "loaded":
                _, names, symbols, labels, decimals = event
                words = labels or [symbols if is_symbolic else [] for _, is_symbolic in names]
            elif event[0] == "solution":
                triples = zip(names, words, event[1], strict=True)
                values = {name: own[value] if own else value for (name, _), own, value in triples}
                objective = event[3] if goal == "max-csp" else _scaled(event[2], decimals)
                last, found = Solution(values, objective), found + 1
                if on_solution is not None and on_solution(last) is True:
                    break
            elif event[0] == "refused":
                raise (UnsupportedError if event[3] else InstanceError)(event[1], file, event[2])
            else:
                status = event[1]
                break
        counts, (digits, lower_bound, units) = search.statistics(), search.findings()

    # `int` alone refuses thousands of digits.
    count = {"all": found, "count": int(Decimal(digits))}.get(goal)
    bound = _scaled(units, decimals)
    if status in ("OPTIMUM FOUND", "UNSATISFIABLE"):
        bound = last.objective
    elif goal == "max-csp":
        bound = lower_bound
    return Result(
        status="SATISFIABLE" if status == "UNKNOWN" and (found or count) else status,
        values=last.values,
        objective=last.objective,
        bound=bound,
        count=count,
        is_complete=status != "UNKNOWN",
        statistics={**counts, "seconds": time.monotonic() - start},
    )


def _scaled(units: int | None, decimals: int) -> int | Decimal | None:
    """The solver counts the costs of a .cfn file in units of their last decimal."""
    return Decimal(f"{units}e-{decimals}") if units is not None and decimals else units
