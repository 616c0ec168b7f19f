"""Importing this registers Arcwise with CPMpy, so that `model.solve(solver="arcwise")` works."""

import tempfile
from pathlib import Path
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import argval, is_num
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

import arcwise
from arcwise._decompositions import DECOMPOSITIONS
from arcwise._xcsp3 import GLOBALS, Document

STATUSES = {
    "SATISFIABLE": ExitStatus.FEASIBLE,
    "UNSATISFIABLE": ExitStatus.UNSATISFIABLE,
    "OPTIMUM FOUND": ExitStatus.OPTIMAL,
    "UNKNOWN": ExitStatus.UNKNOWN,
}


class CPM_arcwise(SolverInterface):  # type: ignore[misc]
    """Each call solves the whole model anew. Further keywords are those of `arcwise.solve`."""

    supported_global_constraints = GLOBALS

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return arcwise.__version__

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        self.document = Document()
        self.objective_: Any = None
        super().__init__(name="arcwise", cpm_model=cpm_model, subsolver=subsolver)

    @property
    def native_model(self) -> str:
        """The model as XCSP3."""
        return self.document.text()

    def solver_var(self, cpm_var: Any) -> Any:
        return cpm_var if is_num(cpm_var) else self.document.expression(cpm_var)

    def transform(self, cpm_expr: Any) -> Any:
        safe = no_partial_functions(toplevel_list(cpm_expr))
        return decompose_in_tree(safe, GLOBALS, csemap=self._csemap, decompose_custom=DECOMPOSITIONS)

    def add(self, cpm_expr: Any) -> "CPM_arcwise":
        get_variables(cpm_expr, collect=self.user_vars)
        self._post(cpm_expr)
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        if not (isinstance(expr, Expression) or is_num(expr)):
            raise NotSupportedError(f"Arcwise has integer objectives only, and {expr} is none")
        get_variables(expr, collect=self.user_vars)
        safe, guards = safen_objective(expr)
        decomposed, definitions = decompose_objective(
            safe, GLOBALS, csemap=self._csemap, decompose_custom=DECOMPOSITIONS
        )
        self._post(guards + definitions)
        self.document.optimise(decomposed, minimize)
        self.objective_ = expr

    def has_objective(self) -> bool:
        return self.objective_ is not None

    def solve(self, time_limit: float | None = None, display: Any = None, **options: Any) -> bool:
        def show(solution: arcwise.Solution) -> None:
            self._assign(solution.values)
            self.print_display(display)

        result = self._run(time_limit, on_solution=None if display is None else show, **options)
        self._assign(result.values)
        self.objective_value_ = argval(self.objective_) if result.values else None
        return bool(result.values)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        **options: Any,
    ) -> int:
        if self.has_objective():
            raise NotSupportedError("Arcwise does not list all the optimal solutions")
        # Solutions that differ only in the variables of a decomposition are one.
        names, seen = self.solver_vars(self.user_vars), set()

        def show(solution: arcwise.Solution) -> bool:
            own = tuple(solution.values[name] for name in names)
            if own not in seen:
                seen.add(own)
                self._assign(solution.values)
                self.print_display(display)
            return len(seen) == solution_limit

        result = self._run(time_limit, goal="all", on_solution=show, **options)
        if not seen:
            self._assign({})
        elif result.is_complete:
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL
        return len(seen)

    def _post(self, constraints: Any) -> None:
        for constraint in self.transform(constraints):
            self.document.add(constraint)

    def _run(self, time_limit: float | None, **options: Any) -> arcwise.Result:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("Time limit must be positive")
        self.solver_vars(self.user_vars)
        with tempfile.TemporaryDirectory() as directory:
            path = Path(directory, "model.xml")
            path.write_text(self.document.text())
            result = arcwise.solve(path, time_limit, **options)
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = STATUSES[result.status]
        self.cpm_status.runtime = self.cpm_status.solve_time = result.statistics["seconds"]
        return result

    def _assign(self, values: dict[str, int | str]) -> None:
        for variable in self.user_vars:
            value = values.get(self.document.names[variable.name])
            variable._value = bool(value) if value is not None and variable.is_bool() else value


# CPMpy's list of solvers is fixed, so it can only be wrapped.
_others = SolverLookup.base_solvers
SolverLookup.base_solvers = classmethod(lambda _: [*_others(), ("arcwise", CPM_arcwise)])
