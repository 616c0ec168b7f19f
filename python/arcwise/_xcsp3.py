"""Writes CPMpy's expressions as XCSP3."""

from collections.abc import Iterable, Sequence
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal
from cpmpy.expressions.globalfunctions import Maximum
from cpmpy.expressions.utils import get_bounds, is_num
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

COMPARISONS = {"==": "eq", "!=": "ne", "<=": "le", "<": "lt", ">=": "ge", ">": "gt"}
OPERATORS = COMPARISONS | {"->": "imp", "sum": "add", "-": "neg"}
SAME_OPERATORS = {"and", "or", "not", "sub", "min", "max", "abs", "mul", "div", "mod", "pow"}
# Of a single operand, these are that operand.
FOLDS = {"add", "and", "or", "min", "max"}
# The globals that are written whole. CPMpy decomposes the others, and all that stand inside an expression.
FUNCTIONS = {"min", "max", "abs", "mul", "div", "mod", "pow", "element", "count", "nvalue"}
TABLES = {"table": "supports", "short_table": "supports", "negative_table": "conflicts"}
RESOURCES = {"cumulative", "cumulative_optional", "no_overlap", "no_overlap_optional"}
CONSTRAINTS = {"alldifferent", "alldifferent_except_n", "circuit", "inverse", "regular", *RESOURCES}
GLOBALS = frozenset({*FUNCTIONS, *TABLES, *CONSTRAINTS})


def element(tag: str, attributes: str = "", **children: object) -> str:
    return f"<{tag}{attributes}>{''.join(f'<{name}> {text} </{name}>' for name, text in children.items())}</{tag}>"


def call(operator: str, operands: Sequence[str]) -> str:
    return operands[0] if operator in FOLDS and len(operands) == 1 else f"{operator}({','.join(operands)})"


def not_negative(expression: Any) -> Any:
    if get_bounds(expression)[0] >= 0:
        return expression
    return 0 if is_num(expression) else Maximum([expression, 0])


class Document:
    def __init__(self) -> None:
        self.variables: list[str] = []
        self.constraints: list[str] = []
        self.objective = ""
        # The XCSP3 name of each of CPMpy's variables, and of each value that a constraint defines.
        self.names: dict[str, str] = {}
        self.defined: dict[tuple[str, ...], str] = {}

    def text(self) -> str:
        variables = "\n".join(self.variables) or '<var id="none"> 0 </var>'
        head = f'<instance format="XCSP3" type="{"COP" if self.objective else "CSP"}">'
        body = ["<variables>", variables, "</variables>", "<constraints>", *self.constraints, "</constraints>"]
        return "\n".join([head, *body, self.objective, "</instance>"])

    def optimise(self, expression: Any, minimise: bool) -> None:
        tag = "minimize" if minimise else "maximize"
        value = self.variable(expression) if is_num(expression) else self.expression(expression)
        self.objective = f"<objectives><{tag}> {value} </{tag}></objectives>"

    def declare(self, expression: Any) -> str:
        """A new variable that can take all the expression's values."""
        name, (low, high) = f"x{len(self.variables)}", get_bounds(expression)
        self.variables.append(f'<var id="{name}"> {int(low)}..{int(high)} </var>')
        return name

    def variable(self, expression: Any) -> str:
        """A variable that equals the expression."""
        text = self.expression(expression)
        if text.isidentifier():
            return text
        if (text,) not in self.defined:
            self.defined[text,] = name = self.declare(expression)
            self.claim(f"eq({name},{text})")
        return self.defined[text,]

    def scope(self, expressions: Iterable[Any]) -> str:
        return " ".join(map(self.variable, expressions))

    def items(self, expressions: Sequence[Any]) -> str:
        """All integers, or all variables."""
        return " ".join(map(self.expression if all(map(is_num, expressions)) else self.variable, expressions))

    def expression(self, expression: Any) -> str:
        if isinstance(expression, BoolVal):
            return str(int(expression.value()))
        if is_num(expression):
            if expression != int(expression):
                raise NotSupportedError(f"Arcwise has integers only, and {expression} is none")
            return str(int(expression))
        if isinstance(expression, NegBoolView):
            return f"not({self.expression(expression._bv)})"
        if isinstance(expression, _NumVarImpl):
            if expression.name not in self.names:
                self.names[expression.name] = self.declare(expression)
            return self.names[expression.name]
        name = getattr(expression, "name", None)
        if name == "wsum":
            terms = zip(*expression.args, strict=True)
            return call("add", [call("mul", [self.expression(factor) for factor in term]) for term in terms])
        if name in OPERATORS or name in SAME_OPERATORS:
            return call(OPERATORS.get(name, name), [self.expression(operand) for operand in expression.args])
        if name in FUNCTIONS:
            return self.function(expression)
        raise NotSupportedError(f"Arcwise cannot state {expression}")

    def function(self, function: Any) -> str:
        """A variable for a function that XCSP3 has only as a constraint."""
        if function.name == "element":
            tag, parts = "element", {"list": self.items(function.args[0]), "index": self.variable(function.args[1])}
        elif function.name == "count":
            tag, parts = "count", {"list": self.scope(function.args[0]), "values": self.items(function.args[1:])}
        else:
            tag, parts = "nValues", {"list": self.scope(function.args)}
        key = (tag, *parts.values())
        if key not in self.defined:
            self.defined[key] = name = self.declare(function)
            self.constraints.append(element(tag, **parts, condition=f"(eq,{name})"))
        return self.defined[key]

    def claim(self, predicate: str) -> None:
        self.constraints.append(f"<intension> {predicate} </intension>")

    def add(self, constraint: Any) -> None:
        if constraint.name in TABLES or constraint.name in CONSTRAINTS:
            self.constraints.append(self.global_constraint(constraint.name, constraint.args))
        else:
            self.claim(self.expression(constraint))

    def global_constraint(self, name: str, arguments: Sequence[Any]) -> str:
        if name == "alldifferent":
            return element("allDifferent", list=self.scope(arguments))
        if name == "alldifferent_except_n":
            return element("allDifferent", list=self.scope(arguments[0]), **{"except": self.items(arguments[1])})
        if name == "circuit":
            return element("circuit", list=self.scope(arguments), size=len(arguments))
        if name == "inverse":
            return f"<channel>{''.join(f'<list> {self.scope(side)} </list>' for side in arguments)}</channel>"
        if name == "regular":
            return self.regular(*arguments)
        if name == "cumulative":
            *tasks, heights, limit = arguments
            condition = f"(le,{self.items([limit])})"
            return element("cumulative", **self.tasks(*tasks), heights=self.items(heights), condition=condition)
        if name == "cumulative_optional":
            return self.optional_tasks(arguments[:-3], *arguments[-3:])
        if name == "no_overlap_optional":
            return self.optional_tasks(arguments[:-1], [1] * len(arguments[-1]), 1, arguments[-1])
        if name == "no_overlap":
            return element("noOverlap", ' zeroIgnored="true"', **self.tasks(*arguments))
        cells = ([cell if isinstance(cell, str) else str(int(cell)) for cell in row] for row in arguments[1])
        rows = "".join(f"({','.join(row)})" for row in cells)
        return element("extension", list=self.scope(arguments[0]), **{TABLES[name]: rows})

    def tasks(self, origins: Sequence[Any], lengths: Sequence[Any], ends: Sequence[Any] = ()) -> dict[str, str]:
        for length in lengths:
            if get_bounds(length)[0] < 0:
                self.claim(f"ge({self.expression(length)},0)")
        for task in zip(origins, lengths, ends, strict=False):
            self.claim("eq(add({},{}),{})".format(*map(self.expression, task)))
        return {"origins": self.scope(origins), "lengths": self.items(lengths)}

    def optional_tasks(self, tasks: Sequence[Any], demands: Sequence[Any], limit: Any, presences: Sequence[Any]) -> str:
        """A cumulative in which an absent task has no height, and may have any length and end."""
        origins, lengths, *ends = tasks
        ends = ends[0] if ends else []
        if not origins:
            return "<intension> eq(0,0) </intension>"
        for presence, *task in zip(presences, origins, lengths, ends, strict=False):
            self.claim("imp({},eq(add({},{}),{}))".format(*map(self.expression, [presence, *task])))
        if get_bounds(limit)[0] < 0:
            # The limit binds from the first start to the last end, even while no task is present.
            ends = ends or [origin + length for origin, length in zip(origins, lengths, strict=True)]
            last, first = (call(op, [*map(self.expression, times)]) for op, times in (("max", ends), ("min", origins)))
            self.claim(f"or(ge({self.expression(limit)},0),lt({last},{first}))")
        lengths, demands = (list(map(self.size, sizes, presences)) for sizes in (lengths, demands))
        heights = " ".join(map(self.height, demands, presences))
        parts = {"origins": self.scope(origins), "lengths": self.items(lengths), "heights": heights}
        return element("cumulative", **parts, condition=f"(le,{self.items([not_negative(limit)])})")

    def size(self, size: Any, presence: Any) -> Any:
        """A length or a demand, which may be negative only while its task is absent."""
        if get_bounds(size)[0] < 0:
            self.claim(f"imp({self.expression(presence)},ge({self.expression(size)},0))")
        return not_negative(size)

    def height(self, demand: Any, presence: Any) -> str:
        """A variable that is the demand or 0. Propagators see more if its domain has nothing in between."""
        low, high = map(int, get_bounds(demand))
        if low == high == 1:
            return self.variable(presence)
        name, values = f"x{len(self.variables)}", f"0 {low}..{high}" if low > 0 else f"0..{high}"
        self.variables.append(f'<var id="{name}"> {values} </var>')
        self.claim(f"eq({name},mul({self.expression(presence)},{self.expression(demand)}))")
        return name

    def regular(self, word: Sequence[Any], transitions: Sequence[Any], start: Any, finals: Sequence[Any]) -> str:
        numbers: dict[Any, int] = {}

        def state(label: Any) -> str:
            return f"q{numbers.setdefault(label, len(numbers))}"

        # CPMpy's automata are deterministic: of two transitions on one state and value, the last counts.
        targets = {(source, int(value)): target for source, value, target in transitions}
        steps = "".join(f"({state(source)},{value},{state(target)})" for (source, value), target in targets.items())
        final = " ".join(map(state, finals))
        return element("regular", list=self.scope(word), transitions=steps, start=state(start), final=final)
