"""One run of one solver, as the competition makes it, and the judgement of its output."""

from __future__ import annotations

import argparse
import math
import os
import re
import resource
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from tasks import RUNNERS, Invalid, Task, Xcsp3

BUILDS = ("ours", "base")
PROOFS = ("UNSATISFIABLE", "OPTIMUM FOUND")
MEMORY_MIB, GRACE_SECONDS, OUTPUT_LIMIT = 900, 2, 1 << 20
TRANSLATION_SECONDS = 40  # what a peer that is a library may spend on reading, free of charge
WALL_FACTOR = 5  # a run that sleeps is stopped after so many times its limit
STATUS = re.compile(r"^s (UNSATISFIABLE|SATISFIABLE|OPTIMUM FOUND|UNKNOWN|UNSUPPORTED)\b.*\n", re.MULTILINE)
IMPROVEMENT = re.compile(r"^(o|New solution:) +(-?\d+)")  # the second is toulbar2's, and always a cost

Lines = list[tuple[float, str]]  # each with the CPU time by which it had been printed


@dataclass
class Result:
    solved: bool = False
    seconds: float = 0.0
    answer: str = "UNKNOWN"
    cost: int | None = None  # of the best assignment; 0 for a solution of a CSP
    fault: str = ""
    improvements: list[tuple[float, int]] = field(default_factory=list)  # each cost, after its CPU time


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def execute(command: list[str], home: Path, limit: float, capped: bool) -> tuple[Lines, float, int]:
    """Output, CPU seconds and exit status; SIGTERM at the limit of CPU time, SIGKILL two seconds on."""

    def cap() -> None:
        if capped:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_MIB << 20,) * 2)

    env = os.environ | {"HOME": str(home), "TIMEOUT": str(math.ceil(limit)), "MEMLIMIT": str(MEMORY_MIB)}
    sizes = []  # of the output, each with the CPU time when it was seen
    with tempfile.TemporaryFile() as out:
        child = subprocess.Popen(command, cwd=home, env=env, stdout=out, stderr=subprocess.DEVNULL, preexec_fn=cap)
        start, kill_at = time.monotonic(), math.inf
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            sizes.append((os.fstat(out.fileno()).st_size, cpu_seconds(child.pid)))
            now = time.monotonic()
            if now > kill_at:
                os.kill(child.pid, signal.SIGKILL)
            elif kill_at == math.inf and (sizes[-1][1] > limit or now - start > WALL_FACTOR * max(limit, 1)):
                os.kill(child.pid, signal.SIGTERM)
                kill_at = now + GRACE_SECONDS
            time.sleep(min(0.05, 0.002 + (now - start) / 20))
        child.returncode = os.waitstatus_to_exitcode(ended[1])
        seconds = ended[2].ru_utime + ended[2].ru_stime
        out.seek(0)
        lines, end, seen = [], 0, 0
        for line in out:
            end += len(line)
            while seen < len(sizes) and sizes[seen][0] < end:
                seen += 1
            text = re.sub(r"\x1b\[[\d;]*m", "", line.decode(errors="replace"))
            lines.append((sizes[seen][1] if seen < len(sizes) else seconds, text))
    return lines, seconds, child.returncode


def run_build(folder: Path, task: Task, home: Path, flags: list[str], limit: float) -> tuple[Lines, float, str]:
    _, converting, status = execute([str(folder / "convert"), task.file], home, limit, True)
    if status:
        return [], converting, f"convert exited with {status}"
    (home / task.file).unlink()
    lines, solving, status = execute([str(folder / "solver"), "unknown", *flags], home, limit, True)
    fault = f"solver exited with {status}" if status else ""
    if sum(len(line) for _, line in lines) > OUTPUT_LIMIT and not isinstance(task, Xcsp3):
        fault = "more than 1 MiB of output"
    return [(converting + at, line) for at, line in lines], converting + solving, fault


def run_peer(name: str, task: Task, home: Path, limit: float) -> tuple[Lines, float]:
    command = task.peer(name, home, limit)
    is_library = RUNNERS in command  # it translates first, and times itself
    lines, seconds, _ = execute(command, home, limit + TRANSLATION_SECONDS * is_library, False)
    if is_library:
        own = {line.split()[1]: float(line.split()[2]) for _, line in lines if line.startswith("d ")}
        return [(at - own.get("START", 0), line) for at, line in lines], own.get("SECONDS", seconds)
    if not (isinstance(task, Xcsp3) and any("</instantiation>" in line for _, line in lines)):
        lines = [(at, line) for at, line in lines if not line.startswith("v ")]  # cut short, or of the translation
    return lines, seconds


def judge(lines: Lines, task: Task, result: Result, is_ours: bool) -> None:
    output = "".join(line for _, line in lines)
    statuses, values = STATUS.findall(output), re.findall(r"^v (.*)\n", output, re.MULTILINE)
    found = [(at, match) for at, line in lines if (match := IMPROVEMENT.match(line))]
    result.improvements = [(at, task.cost_of_o_line(int(m[2])) if m[1] == "o" else int(m[2])) for at, m in found]
    last = result.improvements[-1][1] if found else None
    result.answer = statuses[-1] if statuses else "UNKNOWN"
    has_assignment = result.answer in ("SATISFIABLE", "OPTIMUM FOUND")
    if isinstance(task, Xcsp3) and values:
        values = ["<instantiation" + " ".join(values).rpartition("<instantiation")[2]]
    try:
        checked = task.cost(values[-1]) if values else None
        result.cost = last if checked is None else checked
    except Invalid as error:
        result.fault = str(error)
    if has_assignment and not task.optimises and not result.fault:
        result.cost = 0
    if is_ours and not result.fault:
        if len(statuses) != 1:
            result.fault = f"{len(statuses)} 's' lines"
        elif len(values) != has_assignment:
            result.fault = f"{len(values)} 'v' lines with {result.answer}"
        elif task.optimises and has_assignment and last != result.cost:
            result.fault = "the last 'o' line does not match the assignment"
    result.solved = result.answer in (PROOFS if task.optimises else ("SATISFIABLE", "UNSATISFIABLE"))


def run(name: str, seed: int | None, task: Task, text: bytes, args: argparse.Namespace) -> Result:
    result = Result()
    with tempfile.TemporaryDirectory() as directory:
        home = Path(directory)
        (home / task.file).write_bytes(text)
        if name in BUILDS:
            flags = ["--max-csp"] * args.max_csp + ["--incomplete"] * args.incomplete + args.flags.split()
            flags += [] if seed is None else ["--seed", str(seed)]
            folder = args.bin if name == "ours" else args.base_bin
            lines, result.seconds, result.fault = run_build(folder, task, home, flags, args.seconds)
        else:
            lines, result.seconds = run_peer(name, task, home, args.seconds)
    judge(lines, task, result, name in BUILDS)
    result.solved &= result.seconds <= args.seconds
    return result
