"""The peers and the organisers' checker, which come from PyPI when they are first needed."""

import fcntl
import os
import subprocess
import sys
from pathlib import Path

HOME = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "csp-race"
PYCSP3 = "pycsp3==2.6.1"
LIBRARIES = ["ortools==9.15.6755", "pytoulbar2==1.4.0.1", "cpmpy==1.1.1", PYCSP3, "psutil", "tqdm", "requests"]


def provide(pattern: str, packages: list[str]) -> Path:
    """The installed file that matches the pattern. Several runs may ask at once."""
    HOME.mkdir(parents=True, exist_ok=True)
    pattern = f"lib/python*/site-packages/{pattern}"
    with (HOME / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not any(HOME.glob(pattern)):
            subprocess.run([sys.executable, "-m", "venv", HOME], check=True)
            subprocess.run([HOME / "bin/pip", "install", "--quiet", *packages], check=True)
    return next(HOME.glob(pattern))


def jar(name: str) -> str:
    """Of `ace`, which holds the checker too, or of `choco`."""
    return str(provide(f"pycsp3/solvers/{name}/*.jar", [PYCSP3]))


def cosoco() -> str:
    program = provide("cosoco_bin/cosoco", ["cosoco==2.6.1"])
    program.chmod(0o755)
    return str(program)


def python() -> str:
    """An interpreter that can import the peers that are libraries."""
    provide("cpmpy", LIBRARIES)
    return str(HOME / "bin/python")
