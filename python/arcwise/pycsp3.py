"""Solves the current PyCSP3 model: `arcwise.pycsp3.solve()`."""

import sys
from typing import Any

import pycsp3
from pycsp3.solvers.external.external import ExternalProcess


def solve(time_limit: float | None = None, *, flags: str = "") -> Any:
    """Returns what PyCSP3's own `solve` does, after which `value`, `values` and `bound` work.

    `time_limit` is in CPU seconds, and `flags` are those of `arcwise solve`.
    """
    limit = "" if time_limit is None else f"--time-limit {time_limit}"
    process = ExternalProcess("arcwise", f"{sys.executable} -m arcwise solve {limit} {flags}")
    pycsp3._solver = process
    return process.solve(pycsp3.compile())
