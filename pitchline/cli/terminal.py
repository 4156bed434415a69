"""Printing text that came from outside."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from standards.wording import one_line

if TYPE_CHECKING:
    from rich.progress import Progress


def say(line: str) -> None:
    """Stored text is anybody's, and must not steer the terminal."""
    print(one_line(line))


def say_table(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say((indent + "  ".join(map(str.ljust, row, widths))).rstrip())


def progress_bar() -> "Progress":
    """On standard error, and only where that is a terminal."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    return Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
