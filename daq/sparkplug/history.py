"""What the outlet needs of the plant's records."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class StoredReading:
    seq: int
    station: str
    part: str
    feature: str
    id: str
    time: datetime
    """When it was taken; but never later than it was received."""
    kind: str
    result: str
    pitch_diameter: float | None
    lower: float | None
    upper: float | None
    thread_unit: str
    serial: str | None
    lot: str | None


@dataclass(frozen=True, slots=True)
class Tally:
    """The readings of one feature at one station: the one taken last, and how many."""

    newest: StoredReading
    count: int


@dataclass(frozen=True)
class History:
    """Each may block or raise. A range of `seq` leaves out its first number."""

    last_seq: Callable[[], int]
    readings: Callable[[int, int, int], list[StoredReading]]
    """Those in a range, in order, up to a limit."""
    tallies: Callable[[int, int], list[Tally]]
    """Over a range."""
    online: Callable[[], dict[str, bool]]
    """By station, for those that report a status."""
    watermark: Callable[[], int]
    set_watermark: Callable[[int], None]
    connections: Callable[[], int]
    """How many the node has ever made."""
    set_connections: Callable[[int], None]
    claim: Callable[[], bool]
    """Become or stay the one publisher. False while another worker is."""
    release: Callable[[], None]


async def ask(call: Callable[..., T], *arguments: int) -> T:
    """Call in a thread. A cancellation waits for it, so that no claim lands after its release."""
    answer = asyncio.ensure_future(asyncio.to_thread(call, *arguments))
    try:
        return await asyncio.shield(answer)
    finally:
        await asyncio.wait([answer])
