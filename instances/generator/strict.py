#!/usr/bin/env python3
"""Checks that instances keep the rules of strict XCSP 2.0, which the organisers' validator enforces."""

import argparse
import lzma
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

SECTIONS = ["presentation", "domains", "variables", "relations", "predicates", "constraints"]
IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def is_ascending(items: Sequence[int] | Sequence[tuple[int, ...]]) -> bool:
    return len(set(items)) == len(items) and list(items) == sorted(items)


def values_of(domain: Element) -> list[int]:
    ranges = [word.split("..") for word in (domain.text or "").split()]
    return [value for ends in ranges for value in range(int(ends[0]), int(ends[-1]) + 1)]


def rows_of(relation: Element) -> list[tuple[int, ...]]:
    return [tuple(map(int, row.split())) for row in relation.text.split("|")] if relation.text else []


def outline_faults(root: Element) -> Iterator[str]:
    tags = [section.tag for section in root]
    if not set(tags) <= set(SECTIONS) or any(SECTIONS.index(a) >= SECTIONS.index(b) for a, b in pairwise(tags)):
        yield "the sections are not those of the format, in its order"
    if root[0].get("format") != "XCSP 2.0":
        yield "the format is not XCSP 2.0"
    arity = max(len(constraint.attrib["scope"].split()) for constraint in root.iter("constraint"))
    if root[0].get("maxConstraintArity") != str(arity):
        yield f"maxConstraintArity is not {arity}"
    for section in root[1:]:
        if section.get(f"nb{section.tag.capitalize()}") != str(len(section)):
            yield f"<{section.tag}> is miscounted"
    for name, uses in Counter(item.attrib["name"] for section in root[1:] for item in section).items():
        if uses > 1 or not IDENTIFIER.fullmatch(name):
            yield f"{name} is not a unique identifier"


def faults(root: Element) -> Iterator[str]:
    yield from outline_faults(root)
    domains = {domain.attrib["name"]: values_of(domain) for domain in root.iter("domain")}
    for domain in root.iter("domain"):
        values = domains[domain.attrib["name"]]
        if not is_ascending(values) or domain.get("nbValues") != str(len(values)):
            yield f"the values of {domain.attrib['name']} are out of order or miscounted"
    variables = {it.attrib["name"]: set(domains[it.attrib["domain"]]) for it in root.iter("variable")}
    relations = {relation.attrib["name"]: rows_of(relation) for relation in root.iter("relation")}
    for relation in root.iter("relation"):
        rows = relations[relation.attrib["name"]]
        if not is_ascending(rows) or relation.get("nbTuples") != str(len(rows)):
            yield f"the tuples of {relation.attrib['name']} are out of order or miscounted"
    for constraint in root.iter("constraint"):
        name, scope = constraint.attrib["name"], constraint.attrib["scope"].split()
        if len(set(scope)) != len(scope) or constraint.get("arity") != str(len(scope)):
            yield f"the scope of {name} repeats a variable or is miscounted"
        arguments = constraint.findtext("parameters")
        if arguments is not None and set(IDENTIFIER.findall(arguments)) != set(scope):
            yield f"the parameters of {name} are not the variables of its scope"
        for row in relations.get(constraint.attrib["reference"], []):
            if len(row) != len(scope) or any(row[i] not in variables[it] for i, it in enumerate(scope)):
                yield f"the tuple {row} lies outside the domains of {name}"
                break


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="plain or xz")
    status = 0
    for path in parser.parse_args().files:
        text = path.read_bytes()
        for fault in faults(fromstring(lzma.decompress(text) if path.suffix == ".xz" else text)):
            print(f"{path}: {fault}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
