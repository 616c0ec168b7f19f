"""Runs a peer that is a Python library.

    runners.py cpsat|cpsat-max|cpmpy|toulbar2 FILE SECONDS

It prints competition lines, 'd START t' for the CPU time that reading took, and 'd SECONDS t' for the solver's own.
"""

from __future__ import annotations

import math
import sys
import threading
import time
from pathlib import Path
from typing import Any

from peers import CpSat, spell, to_wcsp
from xcsp2 import load


def run_cpsat(path: Path, seconds: float, maximise: bool) -> None:
    built = CpSat(load(path))
    met = [built.model.new_bool_var("") for _ in built.instance.constraints if maximise]
    for i, c in enumerate(built.instance.constraints):
        built.post(c, met[i : i + 1])
    if maximise:
        built.model.maximize(sum(met))
    solver = built.cp.CpSolver()
    if search(solver, built.model, seconds, maximise):
        print("v", *(solver.value(v) for v in built.x))


def start_clock() -> float:
    start = time.process_time()
    print("d START", start, flush=True)
    return start


def search(solver: Any, model: Any, seconds: float, optimises: bool) -> bool:
    """Runs CP-SAT on one worker, and says whether it has an assignment."""
    from ortools.sat.python import cp_model

    class Improvements(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            print("o", round(self.objective_value), flush=True)

    solver.parameters.num_workers = 1
    start = start_clock()

    def stop_in_time() -> None:  # its own limit is on the wall clock
        while time.process_time() - start < seconds:
            time.sleep(0.05)
        solver.stop_search()

    threading.Thread(target=stop_in_time, daemon=True).start()
    status = solver.status_name(solver.solve(model, Improvements() if optimises else None))
    print("d SECONDS", time.process_time() - start)
    found = "OPTIMUM FOUND" if optimises and status == "OPTIMAL" else "SATISFIABLE"
    words = {"OPTIMAL": found, "FEASIBLE": "SATISFIABLE", "INFEASIBLE": "UNSATISFIABLE"}
    print("s", words.get(status, "UNKNOWN"), flush=True)
    return status in ("OPTIMAL", "FEASIBLE")


def run_cpmpy(path: Path, seconds: float) -> None:
    """CP-SAT on XCSP3, through CPMpy and with the settings of its entry to the competition."""
    del sys.argv[1:]  # pycsp3 reads the command line on import
    from cpmpy import SolverLookup
    from cpmpy.tools.xcsp3 import globals as natives
    from cpmpy.tools.xcsp3 import load_xcsp3
    from cpmpy.transformations.normalize import toplevel_list

    model = load_xcsp3(path)
    native = {"no_overlap2d": natives.OrtNoOverlap2D, "subcircuit": natives.OrtSubcircuit}
    model.constraints = [native[c.name](c.args) if c.name in native else c for c in toplevel_list(model.constraints)]
    built = SolverLookup.get("ortools", model)
    settings = built.ort_solver.parameters
    settings.interleave_search, settings.use_rins_lns = True, False
    settings.num_violation_ls = int(not model.has_objective())
    if search(built.ort_solver, built.ort_model, seconds, model.has_objective()):
        own = [v for v in built.user_vars if not v.name.startswith(("IV", "BV", "B#"))]
        values = spell([built.ort_solver.value(built.solver_var(v)) for v in own])
        names = spell([v.name for v in own])
        print(f"v <instantiation><list>{names}</list><values>{values}</values></instantiation>", flush=True)


def run_toulbar2(path: Path, seconds: float) -> None:
    import pytoulbar2

    network, domains = pytoulbar2.CFN(verbose=0), None  # it then prints each new solution
    if path.suffix != ".wcsp":
        instance = load(path)
        domains = instance.domains
        path.with_suffix(".wcsp").write_text(to_wcsp(instance))
    start = start_clock()
    network.Read(str(path.with_suffix(".wcsp")))
    best = network.Solve(timeLimit=math.ceil(seconds))
    spent = time.process_time() - start
    print("d SECONDS", spent)
    print("s", "UNKNOWN" if not best else "OPTIMUM FOUND" if spent < 0.97 * seconds else "SATISFIABLE")
    if best:
        print("v", *(best[0] if domains is None else (domain[i] for domain, i in zip(domains, best[0], strict=True))))


if __name__ == "__main__":
    peer, file, limit = sys.argv[1], Path(sys.argv[2]), float(sys.argv[3])
    if peer == "toulbar2":
        run_toulbar2(file, limit)
    elif peer == "cpmpy":
        run_cpmpy(file, limit)
    else:
        run_cpsat(file, limit, maximise=peer == "cpsat-max")
