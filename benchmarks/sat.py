#!/usr/bin/env python3
"""Races the SAT solver in sat/ against CaDiCaL on generated formulas, and checks their answers."""

import argparse
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random
from statistics import geometric_mean

from ranking import SHIFT
from sat_formulas import SUITE, Formula

ANSWERS = {10: "SAT", 20: "UNSAT", -signal.SIGXCPU: None}


def solve(command: list[str], formula: Formula, limit: int) -> tuple[str | None, float]:
    """The answer and the CPU time. No answer counts twice the limit."""

    def set_limits() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 1))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=set_limits) as child:
        lines = child.stdout.readlines() if child.stdout else []
        _, status, usage = os.wait4(child.pid, 0)
    code = os.waitstatus_to_exitcode(status)
    if code not in ANSWERS:
        sys.exit(f"{command[0]} ended with {code} on {command[-1]}")
    model = {int(word) for line in lines if line.startswith("v") for word in line.split()[1:]}
    if ANSWERS[code] == "SAT" and any(model.isdisjoint(clause) for clause in formula.clauses):
        sys.exit(f"{command[0]} gave a wrong model of {command[-1]}")
    return ANSWERS[code], usage.ru_utime + usage.ru_stime if ANSWERS[code] else 2 * limit


def write(formula: Formula, path: Path) -> None:
    lines = "".join(f"{' '.join(map(str, clause))} 0\n" for clause in formula.clauses)
    path.write_text(f"p cnf {formula.variables} {len(formula.clauses)}\n{lines}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, help="holds examples/dimacs; without this, a release is built")
    parser.add_argument("--seconds", default=20, type=int, help="the limit of one run")
    parser.add_argument("--only", default="", help="run the formulas whose names contain this")
    args = parser.parse_args()
    if not shutil.which("cadical"):
        sys.exit("cadical is not installed; Debian has a package of that name")
    if not args.bin:
        subprocess.run(["cargo", "build", "--release", "--locked", "-p", "arcwise-sat", "--examples"], check=True)
    ours = str((args.bin or Path("target/release")) / "examples/dimacs")

    print("| Formula | Answer | Ours, s | CaDiCaL, s | Ratio |\n| --- | --- | ---: | ---: | ---: |")
    ratios = []
    with tempfile.TemporaryDirectory() as directory:
        for family, parameters, seed in ((f, p, seed) for f, p, seeds in SUITE for seed in range(seeds)):
            name = "-".join(map(str, (family.__name__, *parameters, seed)))
            if args.only not in name:
                continue
            formula, path = Formula(), Path(directory, f"{name}.cnf")
            family(formula, Random(seed), *parameters)
            write(formula, path)
            answer, seconds = solve([ours, str(path)], formula, args.seconds)
            peer_answer, peer_seconds = solve(["cadical", "-q", str(path)], formula, args.seconds)
            if answer and peer_answer and answer != peer_answer:
                sys.exit(f"{name}: we say {answer}, and CaDiCaL says {peer_answer}")
            if answer or peer_answer:
                ratios.append((seconds + SHIFT) / (peer_seconds + SHIFT))
                row = f"{name} | {answer or peer_answer} | {seconds:.2f} | {peer_seconds:.2f} | {ratios[-1]:.2f}"
                print(f"| {row} |", flush=True)
            else:
                print(f"| {name} | unsolved | | | |", flush=True)
    if not ratios:
        sys.exit("no formula was solved")
    print(f"\nOur time over CaDiCaL's, as a geometric mean of {len(ratios)}: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
