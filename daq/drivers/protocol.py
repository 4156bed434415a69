"""What a driver is: its keys in the station file, and a connection that gives frames."""

from abc import abstractmethod
from collections.abc import AsyncIterator, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Protocol, Self, TypeVar

from pydantic import BaseModel, ConfigDict


class Meaning(StrEnum):
    READING = "reading"
    FAULT = "fault"
    NOTICE = "notice"
    CANCEL = "cancel"
    UNREADABLE = "unreadable"


@dataclass(frozen=True)
class Frame:
    """One thing that an instrument said. A reading has a `value`; the others have `text`."""

    meaning: Meaning
    raw: bytes = b""
    channel: int | None = None
    value: Decimal | None = None
    text: str = ""


def unreadable(raw: bytes) -> Frame:
    return Frame(Meaning.UNREADABLE, raw, text="unreadable frame; check the driver and baud rate")


class Hookup(BaseModel):
    """Where one instrument is found: the keys of its `[[instrument]]` that the driver reads."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    channel: int | None = None

    @property
    @abstractmethod
    def source(self) -> str:
        """The port, host or folder. Instruments with one source share one connection."""

    def conflict(self, other: Self) -> str | None:
        """Why the two cannot share their source, if they cannot."""
        return "channel is the same" if self.channel == other.channel else None


H = TypeVar("H", bound=Hookup)


class Driver(Protocol[H]):
    @property
    def hookup(self) -> type[H]: ...

    def connect(self, hookups: Sequence[H]) -> AbstractAsyncContextManager[AsyncIterator[Frame]]:
        """Open the source that these share. OSError, then or later, has it opened again."""
