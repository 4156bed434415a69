"""`python -m benchmarks [NAME...] [--runs N]`"""

import argparse
import os
import pkgutil
import platform
import re
import signal
import sqlite3
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path

import benchmarks
from benchmarks.figure import Figure, heading


def found() -> dict[str, Callable[[int], Iterable[Figure]]]:
    names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    modules = {name: import_module(f"benchmarks.{name}") for name in names if name != "__main__"}
    return {name: module.measure for name, module in modules.items() if hasattr(module, "measure")}


def hardware() -> str:
    described = Path("/proc/cpuinfo")
    model = described.exists() and re.search(r"model name\s*: (.*)", described.read_text())
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (
        f"{cores} cores of {model[1] if model else platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    )


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the servers are stopped
    known = found()
    parser = argparse.ArgumentParser("python -m benchmarks", description="Measure Pitchline.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(known)}")
    parser.add_argument("--runs", type=int, default=3, help="a figure is their median (3)")
    asked = parser.parse_args()
    if unknown := [name for name in asked.names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(known)}")
    if asked.runs < 1:
        parser.error("--runs must be at least 1")
    print(f"{hardware()}. Runs for each median: {asked.runs}.\n\n{heading()}", flush=True)
    for name in asked.names or known:
        for figure in known[name](asked.runs):
            print(figure.row(), flush=True)


if __name__ == "__main__":
    main()
