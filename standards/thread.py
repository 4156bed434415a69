"""What a standard must offer in order to join the table in `catalog`."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from standards.gauges import DrawnTurns
from standards.limits import Limits
from standards.spelling import Spelling
from standards.terms import Side, Stage


@dataclass(frozen=True)
class Conditions:
    """What moves a thread's limits without being part of its name."""

    stage: Stage | None = None
    # Only BS 84 has rules for these. Lengths are in the thread's unit.
    engagement_length: float | None = None
    coating_thickness: float | None = None
    stainless: bool = False
    drawing: tuple[DrawnTurns, ...] = ()
    l1_basic: Decimal | None = None


class Thread(Protocol):
    """One thread, down to its side and class. A frozen value: equal means the same thread."""

    @property
    def designation(self) -> str:
        """The canonical form, which parses back to this thread with no side given."""

    @property
    def side(self) -> Side: ...

    @property
    def thread_class(self) -> str: ...

    def limits(self, conditions: Conditions) -> Limits: ...


@dataclass(frozen=True)
class Standard:
    """`read` gives every thread that a spelling may mean, on either side where it leaves that
    open; nothing if it is another standard's; and InputError if it is this one's, but wrong.
    """

    covers: str
    example: str
    read: Callable[[Spelling], tuple[Thread, ...]]
    has_default_class: bool = True
