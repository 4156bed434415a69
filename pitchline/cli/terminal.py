"""Printing text that came from outside."""

from standards.wording import one_line


def say(line: str) -> None:
    """Stored text is anybody's, and must not steer the terminal."""
    print(one_line(line))
