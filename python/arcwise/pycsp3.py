"""Solves the current PyCSP3 model: `arcwise.pycsp3.solve()`."""

import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import IO, Any

import pycsp3
from pycsp3.solvers.external.external import ExternalProcess

# PyCSP3 cuts a command at every space, and drops its errors. So we run the solver, and it only reads the output.
_OUTPUT_VARIABLE = "ARCWISE_OUTPUT"
_REPLAY = f'sh -c cat<"${_OUTPUT_VARIABLE}"'


def solve(time_limit: float | None = None, *, flags: str = "") -> Any:
    """Returns what PyCSP3's own `solve` does, after which `value`, `values` and `bound` work.

    `time_limit` is in CPU seconds, and `flags` are those of `arcwise solve`, quoted as in a shell. After `--all` or
    `--count`, `n_solutions` works, and after `--all` so does `values(x, sol=i)`. Raises `RuntimeError` with the
    solver's message if it refuses the flags or the model.
    """
    model, has_objective = pycsp3.compile()
    limit = [] if time_limit is None else ["--time-limit", str(time_limit)]
    command = [sys.executable, "-m", "arcwise", "solve", *limit, *shlex.split(flags), "--", str(model)]
    process = pycsp3._solver = ExternalProcess("arcwise", _REPLAY)

    with tempfile.NamedTemporaryFile() as file:
        _run(command, file)
        output = Path(file.name).read_text(encoding="utf-8")
        if "s SATISFIABLE" in output and "<instantiation" not in output:
            process.status = pycsp3.SAT  # A count shows no solution.
        else:
            os.environ[_OUTPUT_VARIABLE] = file.name
            process.solve((None, has_objective), "limit=no")  # That makes it record every solution.
            del os.environ[_OUTPUT_VARIABLE]
    if count := re.search(r"^d SOLUTIONS(?:_SO_FAR)? (\d+)$", output, re.MULTILINE):
        process.n_solutions = int(count[1])
    return process.status


def _run(command: list[str], output: IO[bytes]) -> None:
    """Ctrl-C ends the search, and keeps its answer."""
    with subprocess.Popen(command, stdout=output, stderr=subprocess.PIPE, text=True) as solver:
        try:
            _, message = solver.communicate()
        except KeyboardInterrupt:
            solver.send_signal(signal.SIGINT)
            _, message = solver.communicate()
    if solver.returncode != 0:
        raise RuntimeError(message.strip() or f"arcwise ended with status {solver.returncode}")
