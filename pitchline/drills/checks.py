"""What must hold after any drill."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

MOST_MEMORY = 512 * 2**20

Piece = tuple[str, int]
"""A station, and the number that it gave a reading."""


@dataclass(frozen=True)
class Evidence:
    owed: Collection[Piece]
    """All that collectors took, and what plain publishers sent to a broker that stayed up."""
    answered: Collection[Piece]
    stored: Sequence[Piece]
    failed: Collection[Piece]
    alarms: Sequence[tuple[str, Piece]]
    """Each alarm's kind, and the reading that raised it."""
    memory: Mapping[str, int]


def breaches(seen: Evidence) -> Iterator[str]:
    stored = set(seen.stored)
    alarmed = {piece for kind, piece in seen.alarms if kind == "out_of_tolerance"}
    found = {
        "with a verdict, but not stored": set(seen.answered) - stored,
        "sent, but not stored": set(seen.owed) - stored,
        "stored twice": {piece for piece, times in Counter(seen.stored).items() if times > 1},
        "with a doubled alarm": {a[1] for a, times in Counter(seen.alarms).items() if times > 1},
        "failed without an alarm": set(seen.failed) - alarmed,
    }
    for what, pieces in found.items():
        if pieces:
            station, number = min(pieces)
            yield f"{len(pieces):,} {what}, first reading {number} of {station}"
    for name, peak in seen.memory.items():
        if peak > MOST_MEMORY:
            yield f"{name} took {peak >> 20} MiB of memory; the bound is {MOST_MEMORY >> 20}"
