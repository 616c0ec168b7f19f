"""Large, easy, satisfiable instances. Each function streams XML text; a `scale` of 1 is the stated limit."""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator

Text = Iterator[str]
TUPLE_BYTES = 500_000_000
BLOCK_ROWS = 10_000


def instance(domain: str, variables: int, section: str, definitions: Iterable[str], constraints: Iterable[str]) -> Text:
    yield '<instance>\n<presentation format="XCSP 2.1"/>\n'
    yield f'<domains><domain name="D">{domain}</domain></domains>\n<variables>\n'
    yield from (f'<variable name="x{i}" domain="D"/>\n' for i in range(variables))
    yield f"</variables>\n<{section}>\n"
    yield from definitions
    yield f"</{section}>\n<constraints>\n"
    yield from (f'<constraint name="C{i}" {rest}\n' for i, rest in enumerate(constraints))
    yield "</constraints>\n</instance>\n"


def constraint(reference: str, scope: Iterable[int], *, bind: bool = False) -> str:
    names = " ".join(f"x{i}" for i in scope)
    ending = f"><parameters>{names}</parameters></constraint>" if bind else "/>"
    return f'scope="{names}" reference="{reference}"{ending}'


def relation(name: str, arity: int, blocks: Iterable[str]) -> Text:
    yield f'<relation name="{name}" arity="{arity}" semantics="supports">'
    yield from ("|" * (i > 0) + block for i, block in enumerate(blocks))
    yield "</relation>\n"


def predicate(formals: Iterable[str], expression: str) -> Text:
    yield f'<predicate name="P"><parameters>{" ".join(f"int {formal}" for formal in formals)}</parameters>'
    yield f"<expression><functional>{expression}</functional></expression></predicate>\n"


def random_rows(count: int, arity: int) -> list[str]:
    """Rows over 0..99, so a value and its separator take 2.9 bytes on average."""
    dice = random.Random(1)
    return [" ".join(str(dice.randrange(100)) for _ in range(arity)) for _ in range(count)]


def blocks_in(size: float, arity: int) -> int:
    return max(1, round(size / (2.9 * arity * BLOCK_ROWS)))


def many_relations(scale: float) -> Text:
    count, rows = blocks_in(TUPLE_BYTES * scale, 6), random_rows(2 * BLOCK_ROWS, 6)
    tables = (relation(f"R{i}", 6, ["|".join(rows[i % BLOCK_ROWS :][:BLOCK_ROWS])]) for i in range(count))
    chain = (constraint(f"R{i}", range(5 * i, 5 * i + 6)) for i in range(count))
    return instance("0..99", 5 * count + 1, "relations", (text for table in tables for text in table), chain)


def one_relation(scale: float) -> Text:
    rows = random_rows(BLOCK_ROWS, 4)
    prefixes = random_rows(blocks_in(TUPLE_BYTES * scale, 7), 3)
    blocks = (f"{prefix} " + f"|{prefix} ".join(rows) for prefix in prefixes)
    return instance("0..99", 7, "relations", relation("R", 7, blocks), [constraint("R", range(7))])


def many_constraints(scale: float) -> Text:
    """Colours a graph of degree 20 with 21 colours."""
    count = max(200, round(100_000 * scale))
    edges = (constraint("P", (i, (i + k * k) % count), bind=True) for i in range(count) for k in range(1, 11))
    return instance("0..20", count, "predicates", predicate("xy", "ne(x,y)"), edges)


def wide_domains(scale: float) -> Text:
    width, count = max(10_000, round(1_000_000_000 * scale)), 50
    constraints = [constraint("P", (i, i + 1), bind=True) for i in range(count - 1)]
    constraints.append(constraint("global:allDifferent", range(count)))
    return instance(f"0..{width}", count, "predicates", predicate("xy", f"le(add(x,{width // 100}),y)"), constraints)


def deep_predicate(scale: float) -> Text:
    depth = max(1, round(5000 * scale))
    total = "add(" * depth + "p0" + "".join(f",p{i + 1})" for i in range(depth))
    definition = predicate((f"p{i}" for i in range(depth + 1)), f"eq({total},{4 * depth})")
    return instance("0..9", depth + 1, "predicates", definition, [constraint("P", range(depth + 1), bind=True)])


def large_all_different(scale: float) -> Text:
    count = max(2, round(5000 * scale))
    return instance(f"1..{count}", count, "relations", [], [constraint("global:allDifferent", range(count))])


def shared_relation(scale: float) -> Text:
    count = max(1, round(10_000 * scale))
    chain = (constraint("R", range(2 * i, 2 * i + 3)) for i in range(count))
    return instance("0..99", 2 * count + 1, "relations", relation("R", 3, random_rows(100_000, 3)), chain)


def xcsp3(domain: str, variables: int, constraints: Iterable[str]) -> Text:
    yield '<instance format="XCSP3" type="CSP">\n'
    yield f'<variables><array id="x" size="[{variables}]"> {domain} </array></variables>\n<constraints>\n'
    yield from constraints
    yield "</constraints>\n</instance>\n"


def xcsp3_tuples(scale: float) -> Text:
    """A chain of tables. The two brackets make a row one byte longer than in XCSP 2."""
    count = blocks_in(TUPLE_BYTES * scale * 17.4 / 18.4, 6)
    rows = [f"({row.replace(' ', ',')})" for row in random_rows(2 * BLOCK_ROWS, 6)]

    def table(i: int) -> str:
        tuples = "".join(rows[i % BLOCK_ROWS :][:BLOCK_ROWS])
        return f"<extension><list> x[{5 * i}..{5 * i + 5}] </list><supports> {tuples} </supports></extension>\n"

    return xcsp3("0..99", 5 * count + 1, map(table, range(count)))


def xcsp3_group(scale: float) -> Text:
    """The graph of `many_constraints`, as one group."""
    count = max(200, round(100_000 * scale))
    edges = (f"<args> x[{i}] x[{(i + k * k) % count}] </args>\n" for i in range(count) for k in range(1, 11))
    group = itertools.chain(["<group><intension> ne(%0,%1) </intension>\n"], edges, ["</group>\n"])
    return xcsp3("0..20", count, group)


CASES: dict[str, Callable[[float], Text]] = {
    "many-relations": many_relations,
    "one-relation": one_relation,
    "many-constraints": many_constraints,
    "wide-domains": wide_domains,
    "deep-predicate": deep_predicate,
    "large-alldifferent": large_all_different,
    "shared-relation": shared_relation,
    "xcsp3-tuples": xcsp3_tuples,
    "xcsp3-group": xcsp3_group,
}
