"""Printing text that came from outside."""


def say(line: str) -> None:
    """Stored text is anybody's, and must not steer the terminal."""
    print("".join(c if c.isprintable() else repr(c)[1:-1] for c in line))
