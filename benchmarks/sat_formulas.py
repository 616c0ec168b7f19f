"""Seeded formulas in conjunctive normal form, random and structured, each a few seconds' work for a good solver."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from random import Random


class Formula:
    def __init__(self) -> None:
        self.variables = 0
        self.clauses: list[list[int]] = []

    def fresh(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def add(self, literals: Iterable[int]) -> None:
        self.clauses.append(list(literals))

    def exactly_one(self, literals: Sequence[int]) -> None:
        self.add(literals)
        self.at_most_one(literals)

    def at_most_one(self, literals: Sequence[int]) -> None:
        self.clauses += [[-a, -b] for a, b in combinations(literals, 2)]

    def both(self, a: int, b: int) -> int:
        [out] = self.fresh(1)
        self.clauses += [[-out, a], [-out, b], [out, -a, -b]]
        return out

    def differ(self, a: int, b: int) -> int:
        [out] = self.fresh(1)
        self.clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
        return out

    def multiply(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        """An array multiplier, lowest bit first."""
        [zero] = self.fresh(1)
        self.add([-zero])
        total = [zero] * (len(left) + len(right))
        for shift, factor in enumerate(right):
            carry = zero
            for place, bit in enumerate(left, shift):
                term = self.both(bit, factor)
                half = self.differ(total[place], term)
                total[place], carry = (
                    self.differ(half, carry),
                    -self.both(-self.both(total[place], term), -self.both(half, carry)),
                )
            total[shift + len(left)] = carry
        return total


def uniform(f: Formula, random: Random, width: int, variables: int, clauses: int) -> None:
    pool = f.fresh(variables)
    for _ in range(clauses):
        f.add(var * random.choice((1, -1)) for var in random.sample(pool, width))


def pigeons(f: Formula, _: Random, holes: int) -> None:
    rows = [f.fresh(holes) for _ in range(holes + 1)]
    f.clauses += rows
    for column in zip(*rows, strict=True):
        f.at_most_one(column)


def commutativity(f: Formula, _: Random, bits: int) -> None:
    """Two products in opposite orders differ."""
    a, b = f.fresh(bits), f.fresh(bits)
    f.add([f.differ(x, y) for x, y in zip(f.multiply(a, b), f.multiply(b, a), strict=True)])


def factors(f: Formula, random: Random, bits: int) -> None:
    """A prime is the product of two smaller numbers."""
    prime = random.getrandbits(2 * bits - 2) | 1 << 2 * bits - 2 | 1
    while any(prime % divisor == 0 for divisor in range(3, 1 << bits, 2)):
        prime += 2
    for place, bit in enumerate(f.multiply(f.fresh(bits), f.fresh(bits))):
        f.add([bit if prime >> place & 1 else -bit])


def parities(f: Formula, random: Random, variables: int) -> None:
    """The same variables, added up in two orders, have different parities."""
    pool, sums = f.fresh(variables), []
    for _ in range(2):
        total, *rest = random.sample(pool, variables)
        for var in rest:
            total = f.differ(total, var)
        sums.append(total)
    f.add([f.differ(*sums)])


def colouring(f: Formula, random: Random, nodes: int, edges: int, colours: int) -> None:
    rows = [f.fresh(colours) for _ in range(nodes)]
    for row in rows:
        f.exactly_one(row)
    for first, second in random.sample(list(combinations(rows, 2)), edges):
        f.clauses += [[-a, -b] for a, b in zip(first, second, strict=True)]


def latin_square(f: Formula, random: Random, size: int, holes: int) -> None:
    """The addition table of a cyclic group, with some cells of each row blanked."""
    span = range(size)
    cube = [[f.fresh(size) for _ in span] for _ in span]
    for i, j in product(span, span):
        f.exactly_one(cube[i][j])
        f.exactly_one([cube[i][k][j] for k in span])
        f.exactly_one([cube[k][i][j] for k in span])
    for row in span:
        f.clauses += [[cube[row][column][(row + column) % size]] for column in random.sample(span, size - holes)]


def progressions(f: Formula, _: Random, short: int, long: int, numbers: int) -> None:
    """Van der Waerden: two colours, without an arithmetic progression of the colour's length."""
    pool = f.fresh(numbers)
    for sign, length in ((1, short), (-1, long)):
        for start, step in product(range(numbers), range(1, numbers)):
            if start + (length - 1) * step < numbers:
                f.add(sign * pool[start + k * step] for k in range(length))


def job_shop(f: Formula, random: Random, size: int, horizon: int) -> None:
    """In the order encoding: `starts[t]` says that a task starts at t or later."""

    def precede(unless: list[int], first: list[int], duration: int, second: list[int]) -> None:
        f.clauses += [[*unless, -first[t], second[min(t + duration, horizon)]] for t in range(horizon)]

    machines: list[list[tuple[list[int], int]]] = [[] for _ in range(size)]
    for _ in range(size):
        tasks = [(f.fresh(horizon + 1), random.randint(1, 20)) for _ in range(size)]
        for (starts, duration), machine in zip(tasks, random.sample(machines, size), strict=True):
            f.clauses += [[starts[0]], [-starts[horizon - duration + 1]]]
            f.clauses += [[starts[t], -starts[t + 1]] for t in range(horizon)]
            machine.append((starts, duration))
        for (first, duration), (second, _) in zip(tasks, tasks[1:], strict=False):
            precede([], first, duration, second)
    for machine in machines:
        for (first, first_duration), (second, second_duration) in combinations(machine, 2):
            [order] = f.fresh(1)
            precede([-order], first, first_duration, second)
            precede([order], second, second_duration, first)


# Each family, its parameters, and how many seeds it is run with.
SUITE: list[tuple[Callable[..., None], tuple[int, ...], int]] = [
    (uniform, (3, 230, 1010), 3),
    (uniform, (3, 2000, 8100), 2),
    (uniform, (5, 55, 1230), 2),
    (pigeons, (8,), 1),
    (commutativity, (7,), 1),
    (factors, (16,), 2),
    (parities, (32,), 3),
    (colouring, (130, 930, 5), 2),
    (latin_square, (36, 15), 2),
    (progressions, (3, 10, 97), 1),
    (job_shop, (14, 220), 2),
]
