"""What a person entered in a form or an address."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import parse_qsl

from fastapi import Depends, Request

from dashboards.access.visit import signed
from standards.errors import InputError

_MOST_FIELDS = 1000


class Entered(dict[str, str]):
    """Trimmed text by name, and empty where absent. Boxes of one name give a list of words."""

    def __missing__(self, _name: str) -> str:
        return ""

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, str]]) -> "Entered":
        entered = cls()
        for name, text in pairs:
            # PostgreSQL cannot even search for a NUL.
            entered[name] = f"{entered[name]} {text}".strip().replace("\0", "\ufffd")
        return entered


async def _queried(request: Request) -> Entered:
    return Entered.of(request.query_params.multi_items())


async def _posted(request: Request) -> Entered:
    body = (await request.body()).decode(errors="replace")
    try:
        form = Entered.of(parse_qsl(body, keep_blank_values=True, max_num_fields=_MOST_FIELDS))
    except ValueError:
        raise InputError(f"the form has more than {_MOST_FIELDS:,} fields") from None
    form["who"] = signed(form["who"])
    return form


Queried = Annotated[Entered, Depends(_queried)]
Posted = Annotated[Entered, Depends(_posted)]


def whole_number(text: str) -> int:
    """0 for any text that is not a record's or a page's number."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0


@dataclass(frozen=True)
class Leaf:
    """One page of a long list, counted from 1."""

    number: int
    total: int
    size: int

    @classmethod
    def nearest(cls, asked: str, total: int, size: int = 50) -> "Leaf":
        return cls(max(1, min(whole_number(asked), -(-total // size))), total, size)

    @property
    def skip(self) -> int:
        return (self.number - 1) * self.size

    @property
    def end(self) -> int:
        return min(self.total, self.skip + self.size)
