"""What a driver is: its keys in the station file, and a connection that gives frames."""

from abc import abstractmethod
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import ClassVar, Literal, Protocol, Self, TypeVar

from pydantic import BaseModel, ConfigDict

LengthUnit = Literal["mm", "in"]


class Meaning(StrEnum):
    READING = "reading"
    FAULT = "fault"
    NOTICE = "notice"
    CANCEL = "cancel"
    UNREADABLE = "unreadable"
    CHECKPOINT = "checkpoint"
    """Ask for the next frame only when every reading before this one is in the outbox:
    the driver then forgets them."""


@dataclass(frozen=True)
class Frame:
    """One thing that an instrument said. A reading has `value` or `fields`; others `text`."""

    meaning: Meaning
    raw: bytes = b""
    channel: int | None = None
    value: Decimal | None = None
    text: str = ""
    unit: LengthUnit | None = None
    """Of `value` and of the lengths in `fields`, where the frame says."""
    fields: Mapping[str, object] = field(default_factory=dict)
    """Fields of a reading, as JSON values: `go_enters`, `l1`, `serial`, `time`."""
    id: str | None = None
    """The reading's id, from a driver that may give it again after a restart. Such a frame has
    its `time` among its `fields`, so that the repeat has the same content too."""


def unreadable(raw: bytes) -> Frame:
    return Frame(Meaning.UNREADABLE, raw, text="unreadable frame; check the driver and baud rate")


class Hookup(BaseModel):
    """Where one instrument is found: the keys of its `[[instrument]]` that the driver reads."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    names_part: ClassVar[bool] = False
    """Whether its frames can name their part, so that the station file need not."""
    sends_every_channel: ClassVar[bool] = False
    """Whether channels come unasked, so that one missing from the station file is no loss."""

    channel: int | None = None

    @property
    @abstractmethod
    def source(self) -> str:
        """The port, host or folder. Instruments with one source share one connection."""

    def placed(self, home: Path, outbox: Path) -> Self:
        """Called on loading: relative paths start at `home`, and state goes beside the outbox."""
        return self

    def conflict(self, other: Self) -> str | None:
        """Why the two cannot share their source, if they cannot."""
        return "channel is the same" if self.channel == other.channel else None


H = TypeVar("H", bound=Hookup)


class Driver(Protocol[H]):
    @property
    def hookup(self) -> type[H]: ...

    def connect(self, hookups: Sequence[H]) -> AbstractAsyncContextManager[AsyncIterator[Frame]]:
        """Open the source that these share. OSError, then or later, has it opened again."""
