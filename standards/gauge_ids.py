"""Which gauges a plan names: the same for every check, or some for each."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import PlainSerializer, PlainValidator

from standards.terms import Check
from standards.validation import Words, text

BETWEEN_IDS = re.compile(r"[;|]|, ")
"""What parts the ids in a file's cell. A bare comma may be a decimal one, as in M8x1,25."""

check_word = Words(Check, wires=Check.PITCH_DIAMETER)


def gauge_ids(value: object) -> tuple[str, ...]:
    """One id, or a list of them."""
    ids = value if isinstance(value, list | tuple) else [value]
    return tuple(filter(None, map(text, ids)))


def spellings(gauge: str, ids: Iterable[str]) -> list[str]:
    """Those of the ids that name this gauge. People type an id in either letter case.

    >>> spellings("PG-1", ["pg-1", "PG-10", "PG-1"])
    ['pg-1', 'PG-1']
    """
    return [id_ for id_ in ids if id_.casefold() == gauge.casefold()]


@dataclass(frozen=True)
class NamedGauges:
    for_all: tuple[str, ...] = ()
    by_check: tuple[tuple[Check, tuple[str, ...]], ...] = ()

    @classmethod
    def read(cls, value: object) -> Self:
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping):
            return cls(gauge_ids(value))
        try:
            checks = [Check(check_word(key)) for key in value]
        except ValueError as error:
            raise ValueError(f"key {error}") from None
        return cls(by_check=tuple(zip(checks, map(gauge_ids, value.values()), strict=True)))

    def written(self) -> list[str] | dict[str, list[str]]:
        return {check.value: list(ids) for check, ids in self.by_check} or list(self.for_all)

    def making(self, checks: Iterable[Check]) -> tuple[str, ...]:
        named = dict(self.by_check)
        return self.for_all or tuple(dict.fromkeys(id for c in checks for id in named.get(c, ())))


PlanGauges = Annotated[
    NamedGauges, PlainValidator(NamedGauges.read), PlainSerializer(NamedGauges.written)
]
