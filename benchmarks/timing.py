"""Timing two things in turn, and what a process has used."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Found = TypeVar("Found")


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(
    times: int, ours: Callable[[], Found], theirs: Callable[[], Found]
) -> tuple[list[Found], list[Found]]:
    pairs = [(ours(), theirs()) for _ in range(times)]
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def peak_megabytes(pid: int) -> float:
    """The most resident memory that a process has had; 0 once it has ended. Linux only."""
    peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(peak[1]) * 1024 / 1e6 if peak else 0.0
