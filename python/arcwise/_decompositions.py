"""Replaces those of CPMpy's decompositions that differ from `.value()`, or fail on odd arguments."""

import itertools
from collections.abc import Callable
from typing import Any

import cpmpy as cp
from cpmpy.expressions.utils import get_bounds, implies

# The constraints that stand for a global, and those that define their new variables whether it holds or not.
Decomposition = tuple[list[Any], list[Any]]


def no_overlap_optional(constraint: Any) -> Decomposition:
    """A task that is present has no negative length."""
    claims, definitions = constraint.decompose()
    tasks = zip(constraint.args[1], constraint.args[-1], strict=True)
    return claims + [implies(is_present, length >= 0) for length, is_present in tasks], definitions


def cumulative_optional(constraint: Any) -> Decomposition:
    """The capacity binds from the first start to the last end, even while no task is present."""
    claims, definitions = constraint.decompose("task")
    starts, lengths, *ends, _, capacity, _ = constraint.args
    ends = ends[0] if ends else [start + length for start, length in zip(starts, lengths, strict=True)]
    if get_bounds(capacity)[0] < 0:
        claims.append(cp.any([capacity >= 0, cp.max(ends) < cp.min(starts)]))
    return claims, definitions


def inverse(constraint: Any) -> Decomposition:
    forward, backward = constraint.args
    pairs = itertools.product(enumerate(forward), enumerate(backward))
    claims = [cp.all([first == j]) == cp.all([second == i]) for (i, first), (j, second) in pairs]
    return claims + [cp.all([item >= 0, item < len(forward)]) for item in forward], []


def circuit(constraint: Any) -> Decomposition:
    """From node 0, the successors lead through all the nodes and back."""
    last = len(constraint.args) - 1
    claims = [cp.all([successor >= 0, successor <= last]) for successor in constraint.args]
    successors, visits = ([cp.intvar(0, last) for _ in constraint.args] for _ in range(2))
    pairs = zip(successors, constraint.args, strict=True)
    definitions = [successor == cp.max([0, cp.min([last, stated])]) for successor, stated in pairs]
    definitions.append(visits[0] == successors[0])
    definitions += [after == cp.Element(successors, before) for before, after in itertools.pairwise(visits)]
    return [*claims, cp.AllDifferent(visits), visits[-1] == 0], definitions


def regular(constraint: Any) -> Decomposition:
    """A variable for the state after each item. A missing transition leads to a state that has none."""
    word, transitions, start, finals = constraint.args
    targets = {(source, value): target for source, value, target in transitions}
    numbers = {label: number for number, label in enumerate(dict.fromkeys([start, *targets.values(), None]))}
    state, definitions = cp.intvar(0, 0), []
    for item in word:
        low, high = get_bounds(item)
        steps = itertools.product(numbers.items(), range(int(low), int(high) + 1))
        rows = [[number, value, numbers[targets.get((label, value))]] for (label, number), value in steps]
        before, state = state, cp.intvar(0, len(numbers) - 1)
        definitions.append(cp.Table([before, item, state], rows))
    return [cp.any([state == numbers[final] for final in finals if final in numbers])], definitions


DECOMPOSITIONS: dict[str, Callable[[Any], Decomposition]] = {
    decompose.__name__: decompose for decompose in (no_overlap_optional, cumulative_optional, inverse, circuit, regular)
}
