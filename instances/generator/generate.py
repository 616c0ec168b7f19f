#!/usr/bin/env python3
"""Writes the ten instances, the same text on every run."""

import argparse
import lzma
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from all_different import league, school
from dice import Dice
from extensional import configuration, exams, roster, stands
from intensional import frequencies, job_shop, multipliers, servers
from model import Model

SEED = 1

# Each name with its model, the model's arguments, and those of a miniature with the same answer.
CATALOGUE: dict[str, tuple[Callable[..., Model], tuple[Any, ...], tuple[Any, ...]]] = {
    "exams": (exams, (120, 4, 1750), (30, 3, 120)),
    "stands": (stands, (14, 4, 60), (7, 2, 6)),
    "configuration": (configuration, (26, 6, 54, 42), (10, 4, 10, 50)),
    "roster": (roster, (7, 14, (2, 2, 2)), (3, 5, (1, 1, 1))),
    "frequencies": (frequencies, (50, 32, 1000), (10, 32, 60)),
    "job-shop": (job_shop, (14, 14, 440), (3, 3, 70)),
    "servers": (servers, (8, 48, 3), (2, 8, 1)),
    "multipliers": (multipliers, (7,), (3,)),
    "league": (league, (24, 24), (8, 50)),
    "school": (school, (10, 20, 35), (4, 6, 60)),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="compare with the files there, and write nothing")
    mode.add_argument("--miniature", action="store_true", help="write tiny uncompressed versions, for quick tests")
    args = parser.parse_args()

    if not args.check:
        args.directory.mkdir(parents=True, exist_ok=True)
    for name, (build, full, miniature) in CATALOGUE.items():
        xml = build(Dice(SEED), *(miniature if args.miniature else full)).xml(name).encode()
        packed = args.directory / f"{name}.xml.xz"
        if args.miniature:
            packed.with_suffix("").write_bytes(xml)
        elif not args.check:
            packed.write_bytes(lzma.compress(xml))
        elif not packed.exists() or lzma.decompress(packed.read_bytes()) != xml:
            print(f"{packed} is not what the generator writes", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
