"""An XCSP 2.x instance in each peer's own terms: XCSP3, cost functions, or a CP-SAT model."""

from __future__ import annotations

import itertools
from typing import Any

from xcsp2 import COMPARE, Constraint, Instance, Predicate, Relation, Var, holds


def spell(item: Any) -> str:
    if isinstance(item, list):
        return " ".join(map(spell, item))
    return f"x[{item.index}]" if isinstance(item, Var) else str(item)


def xcsp3_expression(node: Any, formals: list[str]) -> str:
    if isinstance(node, tuple):
        return f"{node[0]}({','.join(xcsp3_expression(n, formals) for n in node[1:])})"
    return str(node) if isinstance(node, int) else f"%{formals.index(node)}"


def xcsp3_global(c: Constraint) -> str:
    p = c.parameters
    if c.reference == "alldifferent":
        return f"<allDifferent>{spell(p[0])}</allDifferent>"
    if c.reference == "weightedsum":
        coeffs, terms = (spell(list(column)) for column in zip(*p[0], strict=False))
        body = f"<list>{terms}</list><coeffs>{coeffs}</coeffs>"
        return f"<sum>{body}<condition>({p[1]},{p[2]})</condition></sum>"
    if c.reference == "element":
        # ACE and cosoco mishandle startIndex, so the list is padded instead.
        body = f"<list>{spell(p[1][:1] + p[1])}</list><index>{spell(p[0])}</index>"
        guard = f"<intension>ge({spell(p[0])},1)</intension>"
        return f"{guard}<element>{body}<value>{spell(p[2])}</value></element>"
    origins, lengths, _, heights = (spell(list(column)) for column in zip(*p[0], strict=False))
    body = f"<origins>{origins}</origins><lengths>{lengths}</lengths><heights>{heights}</heights>"
    return f"<cumulative>{body}<condition>(le,{p[1]})</condition></cumulative>"


def xcsp3_template(reference: Relation | Predicate, arity: int) -> str:
    if isinstance(reference, Predicate):
        return f"<intension>{xcsp3_expression(reference.body, reference.formals)}</intension>"
    tag = "supports" if reference.supports else "conflicts"
    shape = "{} " if arity == 1 else "({})"
    rows = "".join(shape.format(",".join(map(str, t))) for t in sorted(reference.tuples))
    slots = " ".join(f"%{i}" for i in range(arity))
    return f"<extension><list>{slots}</list><{tag}>{rows}</{tag}></extension>"


def to_xcsp3(instance: Instance) -> str:
    users: dict[int, list[int]] = {}
    for v, domain in enumerate(instance.domains):
        users.setdefault(id(domain), []).append(v)
    out = ['<instance format="XCSP3" type="CSP"><variables>']
    out.append(f'<array id="x" size="[{len(instance.domains)}]">')
    for members in users.values():
        d = instance.domains[members[0]]
        values = f"{d[0]}..{d[-1]}" if len(d) == d[-1] - d[0] + 1 > 1 else spell(d)
        out.append(f'<domain for="{spell([Var(v) for v in members])}">{values}</domain>')
    out.append("</array></variables><constraints>")
    groups: dict[Relation | Predicate, list[Constraint]] = {}
    for c in instance.constraints:
        if isinstance(c.reference, str):
            out.append(xcsp3_global(c))
        elif not isinstance(c.reference, Relation) or c.reference.supports or c.reference.tuples:
            groups.setdefault(c.reference, []).append(c)
    for reference, group in groups.items():
        out.append("<group>" + xcsp3_template(reference, len(group[0].scope)))
        out += [f"<args>{spell(c.parameters or [Var(v) for v in c.scope])}</args>" for c in group]
        out.append("</group>")
    return "\n".join([*out, "</constraints></instance>\n"])


def to_wcsp(instance: Instance) -> str:
    """Max-CSP as toulbar2's cost functions: each violated constraint costs 1."""
    sizes = [len(d) for d in instance.domains]
    count = len(instance.constraints)
    out = [f"maxcsp {len(sizes)} {max(sizes)} {count} {count + 1}", spell(sizes)]
    for c in instance.constraints:
        domains = [instance.domains[v] for v in c.scope]
        rows: dict[bool, list[str]] = {True: [], False: []}
        for choice in itertools.product(*map(enumerate, domains)):
            allowed = holds(c, {v: value for v, (_, value) in zip(c.scope, choice, strict=False)})
            rows[allowed].append(spell([i for i, _ in choice] + [int(not allowed)]))
        listed = len(rows[True]) < len(rows[False])
        out += [spell([len(c.scope), c.scope, int(listed), len(rows[listed])]), *rows[listed]]
    return "\n".join(out) + "\n"


class CpSat:
    """An instance as a CP-SAT model, with its native tables, globals and linear constraints."""

    def __init__(self, instance: Instance) -> None:
        from ortools.sat.python import cp_model

        self.cp, self.model, self.instance = cp_model, cp_model.CpModel(), instance
        domain = cp_model.Domain.from_values
        self.x = [self.model.new_int_var_from_domain(domain(d), "") for d in instance.domains]
        self.known: dict[Any, Any] = {}

    def fresh(self, low: int, high: int) -> tuple[Any, int, int]:
        return self.model.new_int_var(low, high, ""), low, high

    def integer(self, node: Any) -> tuple[Any, int, int]:
        """A linear expression with its bounds."""
        if isinstance(node, int):
            return node, node, node
        if isinstance(node, Var):
            domain = self.instance.domains[node.index]
            return self.x[node.index], domain[0], domain[-1]
        if node not in self.known:
            self.known[node] = self.arithmetic(node)
        bounded: tuple[Any, int, int] = self.known[node]
        return bounded

    def arithmetic(self, node: Any) -> tuple[Any, int, int]:
        name, m = node[0], self.model
        (a, al, ah), (b, bl, bh) = self.integer(node[-2 if len(node) > 2 else 1]), self.integer(node[-1])
        corners = [p * q for p in (al, ah) for q in (bl, bh)]
        size = max(abs(al), abs(ah))
        if name == "neg":
            return -a, -ah, -al
        if name == "add":
            return a + b, al + bl, ah + bh
        if name == "sub":
            return a - b, al - bh, ah - bl
        if name == "mul" and (isinstance(a, int) or isinstance(b, int)):
            return a * b, min(corners), max(corners)
        if name == "mul":
            result = self.fresh(min(corners), max(corners))
            m.add_multiplication_equality(result[0], [a, b])
        elif name == "abs":
            result = self.fresh(0, size)
            m.add_abs_equality(result[0], a)
        elif name in ("div", "mod"):
            result, dividend = self.fresh(-size, size), self.fresh(al, ah)[0]
            m.add(dividend == a)
            (m.add_division_equality if name == "div" else m.add_modulo_equality)(result[0], dividend, b)
        else:
            result = self.fresh(min(al, bl), max(ah, bh))
            if name == "if":
                test = self.literal(node[1])
                m.add(result[0] == a).only_enforce_if(test)
                m.add(result[0] == b).only_enforce_if(~test)
            else:
                {"min": m.add_min_equality, "max": m.add_max_equality}[name](result[0], [a, b])
        return result

    def literal(self, node: Any) -> Any:
        if node not in self.known:
            self.known[node] = truth = self.model.new_bool_var("")
            self.require(node, True, [truth])
            self.require(node, False, [~truth])
        return self.known[node]

    def require(self, node: Any, truth: bool, when: list[Any]) -> None:
        name, m = node[0], self.model
        opposite = {"eq": "ne", "ne": "eq", "ge": "lt", "lt": "ge", "gt": "le", "le": "gt"}
        if name == "not":
            self.require(node[1], not truth, when)
        elif name in COMPARE:
            compare = COMPARE[name if truth else opposite[name]]
            m.add(compare(self.integer(node[1])[0], self.integer(node[2])[0])).only_enforce_if(when)
        elif name in ("xor", "iff"):
            a, b = self.literal(node[1]), self.literal(node[2])
            m.add(a == b if (name == "iff") == truth else a != b).only_enforce_if(when)
        elif (name == "and") == truth:
            for child in node[1:]:
                self.require(child, truth, when)
        else:
            options = [self.literal(n) if truth else ~self.literal(n) for n in node[1:]]
            m.add_bool_or(options).only_enforce_if(when)

    def post(self, c: Constraint, when: list[Any]) -> None:
        m, ref, p = self.model, c.reference, c.parameters

        def term(item: Any) -> Any:
            return [term(i) for i in item] if isinstance(item, list) else self.integer(item)[0]

        def bind(node: Any, actual: dict[str, Any]) -> Any:
            if isinstance(node, tuple):
                return (node[0], *(bind(n, actual) for n in node[1:]))
            return actual.get(node, node)

        if isinstance(ref, Relation):
            table = m.add_allowed_assignments if ref.supports else m.add_forbidden_assignments
            table([self.x[v] for v in c.scope], sorted(ref.tuples)).only_enforce_if(when)
        elif isinstance(ref, Predicate):
            self.require(bind(ref.body, dict(zip(ref.formals, p, strict=False))), True, when)
        elif ref == "alldifferent":
            m.add_all_different(term(p[0])).only_enforce_if(when)
        elif ref == "weightedsum":
            m.add(COMPARE[p[1]](sum(k * term(v) for k, v in p[0]), p[2])).only_enforce_if(when)
        elif ref == "element":
            m.add_element(term(p[0]) - 1, term(p[1]), term(p[2])).only_enforce_if(when)
        else:
            spans = [m.new_fixed_size_interval_var(term(t[0]), t[1], "") for t in p[0]]
            m.add_cumulative(spans, [term(t[3]) for t in p[0]], p[1]).only_enforce_if(when)
