"""Collects variables and constraints, and writes them as strict XCSP 2.0."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

Row = tuple[int, ...]


class Relation(NamedTuple):
    arity: int
    semantics: str
    rows: tuple[Row, ...]


class Predicate(NamedTuple):
    formals: tuple[str, ...]
    expression: str


class Model:
    """Equal domains, relations and predicates are written once and shared."""

    def __init__(self, description: str) -> None:
        self.description = description
        self.domains: dict[Row, int] = {}
        self.variables: dict[str, int] = {}
        self.relations: dict[Relation, int] = {}
        self.predicates: dict[Predicate, int] = {}
        self.constraints: list[tuple[Sequence[str], str, str]] = []

    def variable(self, name: str, values: Iterable[int]) -> str:
        self.variables[name] = self.domains.setdefault(tuple(sorted(set(values))), len(self.domains))
        return name

    def table(self, scope: Sequence[str], semantics: str, rows: Iterable[Row]) -> None:
        """Posts the rows that lie within the domains of the scope: the strict format allows no others."""
        domains = list(self.domains)
        columns = [domains[self.variables[name]] for name in scope]
        within = {row for row in rows if all(value in column for value, column in zip(row, columns, strict=True))}
        relation = Relation(len(scope), semantics, tuple(sorted(within)))
        self.constraints.append((scope, f"R{self.relations.setdefault(relation, len(self.relations))}", ""))

    def require(self, expression: str, **arguments: str | int) -> None:
        """Posts a predicate; each keyword binds a formal parameter to a variable or a constant."""
        number = self.predicates.setdefault(Predicate(tuple(arguments), expression), len(self.predicates))
        scope = list(dict.fromkeys(name for name in arguments.values() if isinstance(name, str)))
        self.constraints.append((scope, f"P{number}", spell(arguments.values())))

    def all_different(self, scope: Sequence[str]) -> None:
        self.constraints.append((scope, "global:allDifferent", ""))

    def xml(self, name: str) -> str:
        arity = max(len(scope) for scope, _, _ in self.constraints)
        presentation = f'<presentation name="{name}" maxConstraintArity="{arity}" format="XCSP 2.0">'
        lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<instance>"]
        lines.append(f"{presentation}{self.description}</presentation>")
        lines += section("domains", [domain_xml(*item) for item in self.domains.items()])
        lines += section("variables", [f'<variable name="{v}" domain="D{d}"/>' for v, d in self.variables.items()])
        lines += section("relations", [relation_xml(*item) for item in self.relations.items()])
        lines += section("predicates", [predicate_xml(*item) for item in self.predicates.items()])
        lines += section("constraints", [constraint_xml(i, *item) for i, item in enumerate(self.constraints)])
        return "\n".join([*lines, "</instance>\n"])


def spell(items: Iterable[str | int]) -> str:
    return " ".join(map(str, items))


def section(tag: str, items: list[str]) -> list[str]:
    return [f'<{tag} nb{tag.capitalize()}="{len(items)}">', *items, f"</{tag}>"] if items else []


def domain_xml(values: Row, number: int) -> str:
    runs = ([value for _, value in run] for _, run in groupby(enumerate(values), lambda pair: pair[1] - pair[0]))
    text = spell(f"{run[0]}..{run[-1]}" if len(run) > 1 else run[0] for run in runs)
    return f'<domain name="D{number}" nbValues="{len(values)}">{text}</domain>'


def relation_xml(relation: Relation, number: int) -> str:
    sizes = f'arity="{relation.arity}" nbTuples="{len(relation.rows)}"'
    rows = "|".join(map(spell, relation.rows))
    return f'<relation name="R{number}" {sizes} semantics="{relation.semantics}">{rows}</relation>'


def predicate_xml(predicate: Predicate, number: int) -> str:
    parameters = f"<parameters>{spell(f'int {formal}' for formal in predicate.formals)}</parameters>"
    expression = f"<expression><functional>{predicate.expression}</functional></expression>"
    return f'<predicate name="P{number}">{parameters}{expression}</predicate>'


def constraint_xml(number: int, scope: Sequence[str], reference: str, arguments: str) -> str:
    opening = f'<constraint name="C{number}" arity="{len(scope)}" scope="{spell(scope)}" reference="{reference}"'
    return f"{opening}><parameters>{arguments}</parameters></constraint>" if arguments else f"{opening}/>"
