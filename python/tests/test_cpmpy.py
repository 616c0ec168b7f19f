"""The CPMpy adapter against CPMpy's own meaning: `.value()` on every assignment of seeded random constraints."""

import itertools
import random
import unittest

import arcwise.cpmpy
import cpmpy as cp
import numpy as np
from cpmpy.expressions.utils import argval
from cpmpy.transformations.get_variables import get_variables

SEEDS = 40


class Arguments:
    """Draws arguments over four variables: negative, zero, constant, repeated and compound ones, and empty lists."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        lows = [self.random.randint(-2, 1) for _ in range(3)]
        self.variables = [cp.intvar(low, low + self.random.randint(1, 3)) for low in lows]
        self.flag = cp.boolvar()

    def size(self, least=0):
        return self.random.randint(least, 3)

    def number(self):
        return self.random.randint(-1, 3)

    def numbers(self, size):
        return [self.number() for _ in range(size)]

    def integer(self):
        variable = self.random.choice(self.variables)
        return variable + 1 if self.random.random() < 0.2 else variable

    def expression(self):
        return self.truth() if self.random.random() < 0.1 else self.integer()

    def expressions(self, size):
        return [self.expression() for _ in range(size)]

    def item(self):
        return self.number() if self.random.random() < 0.3 else self.expression()

    def items(self, size):
        return [self.item() for _ in range(size)]

    def truth(self):
        return self.random.choice([self.flag, ~self.flag, self.variables[0] > 0])

    def truths(self, size):
        return [self.random.choice([self.truth(), self.truth(), True, False]) for _ in range(size)]

    def tasks(self, size):
        return self.items(size), self.items(size), self.items(size) if self.random.random() < 0.3 else None

    def table(self, kind, cell):
        width, height = self.size(1), self.random.randint(0, 6)
        rows = np.array([[cell() for _ in range(width)] for _ in range(height)], dtype=object)
        return kind(self.expressions(width), rows.reshape(height, width))

    def regular(self):
        def state():
            return self.random.randint(0, 2)

        transitions = [(state(), self.number(), state()) for _ in range(self.random.randint(1, 9))]
        return cp.Regular(self.expressions(self.size()), transitions, state(), [state() for _ in range(self.size())])


# For each global, a constraint that has it, from arguments and a size.
DRAW = {
    "alldifferent": lambda a, n: cp.AllDifferent(a.items(n)),
    "alldifferent_except_n": lambda a, n: cp.AllDifferentExceptN(a.items(n), a.numbers(a.size())),
    "circuit": lambda a, n: cp.Circuit(a.items(max(n, 2))),
    "inverse": lambda a, n: cp.Inverse(a.items(n), a.items(n)),
    "table": lambda a, n: a.table(cp.Table, a.number),
    "negative_table": lambda a, n: a.table(cp.NegativeTable, a.number),
    "short_table": lambda a, n: a.table(cp.ShortTable, lambda: a.random.choice(["*", a.number(), a.number()])),
    "regular": lambda a, n: a.regular(),
    "cumulative": lambda a, n: cp.Cumulative(*a.tasks(max(n, 1)), a.items(max(n, 1)), a.item()),
    "cumulative_optional": lambda a, n: cp.CumulativeOptional(
        *a.tasks(max(n, 1)), a.items(max(n, 1)), a.item(), a.truths(max(n, 1))
    ),
    "no_overlap": lambda a, n: cp.NoOverlap(*a.tasks(n)),
    "no_overlap_optional": lambda a, n: cp.NoOverlapOptional(*a.tasks(n), a.truths(n)),
    "min": lambda a, n: cp.Minimum([a.expression(), *a.items(n)]) == a.item(),
    "max": lambda a, n: cp.Maximum([a.expression(), *a.items(n)]) == a.item(),
    "abs": lambda a, n: cp.Abs(a.expression()) == a.item(),
    "mul": lambda a, n: a.integer() * a.integer() == a.item(),
    "div": lambda a, n: a.integer() // a.integer() == a.item(),
    "mod": lambda a, n: a.integer() % a.integer() == a.item(),
    "pow": lambda a, n: a.integer() ** n == a.item(),
    "element": lambda a, n: cp.Element(a.items(max(n, 1)), a.integer()) == a.item(),
    "count": lambda a, n: cp.Count(a.items(n), a.item()) == a.item(),
    "nvalue": lambda a, n: cp.NValue(a.items(max(n, 1))) == a.item(),
}


def by_value(constraint, variables):
    solutions = set()
    for values in itertools.product(*(range(variable.lb, variable.ub + 1) for variable in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = bool(value) if variable.is_bool() else value
        if argval(constraint):
            solutions.add(values)
    return solutions


def by_arcwise(constraint, variables):
    solutions = set()
    model = cp.Model(constraint)
    model.solveAll(solver="arcwise", display=lambda: solutions.add(tuple(int(it.value()) for it in variables)))
    return solutions


class Meaning(unittest.TestCase):
    def test_every_global_that_is_kept_whole_is_drawn(self):
        self.assertLessEqual(arcwise.cpmpy.CPM_arcwise.supported_global_constraints, set(DRAW))

    def test_each_global_has_the_solutions_that_its_value_gives(self):
        for (name, draw), seed in itertools.product(DRAW.items(), range(SEEDS)):
            arguments = Arguments(f"{name} {seed}")
            drawn = draw(arguments, arguments.size())
            for constraint in drawn, ~drawn, cp.boolvar().implies(drawn):
                with self.subTest(constraint=str(constraint)):
                    variables = get_variables(constraint)
                    self.assertEqual(by_arcwise(constraint, variables), by_value(constraint, variables))

    def test_a_task_of_no_length_may_lie_inside_another(self):
        start = cp.intvar(0, 15, shape=3)
        makespan = cp.max(start + np.array([4, 3, 0]))
        model = cp.Model(cp.NoOverlap(start, [4, 3, 0]), start[2] == 2, minimize=makespan)
        self.assertTrue(model.solve(solver="arcwise"))
        self.assertEqual(model.objective_value(), 7)

    def test_a_task_that_is_present_has_no_negative_length(self):
        start, length = cp.intvar(0, 5, shape=2), cp.intvar(-2, 3, shape=2)
        model = cp.Model(cp.NoOverlapOptional(start, length, is_present=[True, True]), minimize=cp.sum(length))
        self.assertTrue(model.solve(solver="arcwise"))
        self.assertEqual(model.objective_value(), 0)
