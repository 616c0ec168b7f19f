"""Models made of predicates."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations, pairwise

from dice import Dice
from model import Model


def frequencies(dice: Dice, links: int, channels: int, interferences: int) -> Model:
    """Satisfiable: no separation is wider than in a hidden frequency plan."""
    model = Model("Frequency assignment for duplex radio links. Synthetic data.")
    duplex = channels // 2
    names = [model.variable(f"link{end // 2}_{'ab'[end % 2]}", range(channels)) for end in range(2 * links)]
    hidden: list[int] = []
    for link in range(links):
        low = dice.below(duplex)
        hidden += dice.shuffled([low, low + duplex])
        model.require("eq(abs(sub(x,y)),gap)", x=names[2 * link], y=names[2 * link + 1], gap=duplex)
    posted = 0
    for a, b in dice.shuffled(combinations(range(2 * links), 2)):
        gap = dice.below(4)
        if a // 2 != b // 2 and abs(hidden[a] - hidden[b]) > gap and posted < interferences:
            model.require("gt(abs(sub(x,y)),gap)", x=names[a], y=names[b], gap=gap)
            posted += 1
    return model


def job_shop(dice: Dice, jobs: int, machines: int, deadline: int) -> Model:
    model = Model("Job-shop scheduling against a deadline. Synthetic data.")
    queues: list[list[tuple[str, int]]] = [[] for _ in range(machines)]
    for job in range(jobs):
        steps = []
        for machine in dice.shuffled(range(machines)):
            length = dice.between(1, 40)
            steps.append((model.variable(f"job{job}_machine{machine}", range(deadline - length + 1)), length))
            queues[machine].append(steps[-1])
        for (x, length), (y, _) in pairwise(steps):
            model.require("le(add(x,p),y)", x=x, p=length, y=y)
    for queue in queues:
        for (x, p), (y, q) in combinations(queue, 2):
            model.require("or(le(add(x,p),y),le(add(y,q),x))", x=x, p=p, y=y, q=q)
    return model


def require_sum(model: Model, terms: Sequence[tuple[int, str]], comparison: str, bound: int) -> None:
    total = reduce(lambda left, right: f"add({left},{right})", (f"mul(k{i},x{i})" for i in range(len(terms))))
    arguments: dict[str, str | int] = {}
    for i, (weight, name) in enumerate(terms):
        arguments |= {f"k{i}": weight, f"x{i}": name}
    model.require(f"{comparison}({total},bound)", **arguments, bound=bound)


def servers(dice: Dice, hosts: int, guests: int, resources: int) -> Model:
    """Satisfiable: each host's capacities are its load under a hidden placement."""
    model = Model("Placing virtual machines on hosts that have no capacity to spare. Synthetic data.")
    runs_on = [[model.variable(f"guest{g}_host{h}", (0, 1)) for h in range(hosts)] for g in range(guests)]
    hidden = dice.shuffled(guest % hosts for guest in range(guests))
    for choices in runs_on:
        require_sum(model, [(1, name) for name in choices], "eq", 1)
    for _ in range(resources):
        demands = [dice.between(1, 99) for _ in range(guests)]
        for host in range(hosts):
            capacity = sum(demand for demand, home in zip(demands, hidden, strict=True) if home == host)
            require_sum(model, [(demands[g], runs_on[g][host]) for g in range(guests)], "le", capacity)
    return model


def multipliers(dice: Dice, bits: int) -> Model:
    """Unsatisfiable: both circuits add up the same partial products, so no input tells them apart."""
    model = Model("Equivalence of two multiplier circuits with differently wired adders.")

    def wire() -> str:
        return model.variable(f"wire{len(model.variables)}", (0, 1))

    def circuit(left: list[str], right: list[str]) -> list[str]:
        columns: list[list[str]] = [[] for _ in range(2 * bits + 1)]
        for i, x in enumerate(left):
            for j, y in enumerate(right):
                columns[i + j].append(wire())
                model.require("eq(mul(x,y),z)", x=x, y=y, z=columns[i + j][-1])
        for weight in range(2 * bits):
            column = columns[weight] = dice.shuffled(columns[weight])
            while len(column) > 1:
                x, y, total, carry = column.pop(), column.pop(), wire(), wire()
                z: str | int = column.pop() if column else 0
                model.require("eq(add(add(x,y),z),add(s,mul(2,c)))", x=x, y=y, z=z, s=total, c=carry)
                column.append(total)
                columns[weight + 1].append(carry)
        return [column[0] for column in columns[: 2 * bits]]

    a, b = ([model.variable(f"{operand}{bit}", (0, 1)) for bit in range(bits)] for operand in "ab")
    differences = []
    for x, y in zip(circuit(a, b), circuit(b, a), strict=True):
        differences.append((1, wire()))
        model.require("eq(abs(sub(x,y)),z)", x=x, y=y, z=differences[-1][1])
    require_sum(model, differences, "ge", 1)
    return model
