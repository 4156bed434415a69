"""What a report says, apart from how it is laid out. All text is plain: none of it is markup."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Literal
from zoneinfo import ZoneInfo

from spc.service.clock import plant_time

if TYPE_CHECKING:  # the settings load this module, and must stay quick
    from matplotlib.figure import Figure

Tone = Literal["good", "plain", "warn", "bad"]
Paper = Literal["a4", "letter"]


@dataclass(frozen=True)
class Letterhead:
    """What all of a plant's documents share."""

    zone: ZoneInfo
    organisation: str = ""
    paper: Paper = "a4"

    def when(self, time: datetime) -> str:
        return plant_time(time, self.zone)

    def span(self, times: Sequence[datetime]) -> str:
        return " to ".join(dict.fromkeys(self.when(end(times)) for end in (min, max)))


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Banner:
    """A conclusion or a warning, in a tinted box."""

    text: str
    tone: Tone
    detail: str = ""


@dataclass(frozen=True)
class Facts:
    """Named values, two abreast where they are short. Empty ones are left out."""

    named: Mapping[str, str]


@dataclass(frozen=True)
class Toned:
    """A cell in colour. Its words must say as much as the colour does."""

    text: str
    tone: Tone


Cell = str | Toned


@dataclass(frozen=True)
class Table:
    """It wraps, and runs over pages under repeated headings. Empty columns are left out."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    numbers: Sequence[str] = ()
    """The headings of the columns that are set to the right."""


@dataclass(frozen=True)
class Picture:
    draw: Callable[[], "Figure"]
    heading: str = ""


@dataclass(frozen=True)
class Signatures:
    roles: Sequence[str]


Block = Heading | Text | Banner | Facts | Table | Picture | Signatures


@dataclass(frozen=True)
class Document:
    title: str
    subject: str
    blocks: Sequence[Block]
