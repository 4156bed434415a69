"""Field types for readings and plans, and their complaints in shop words."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from numbers import Real
from typing import Annotated, Generic, TypeVar

from pydantic import BeforeValidator, ValidationError

from standards.terms import Side, Stage, Unit
from standards.wording import either, shown

W = TypeVar("W", bound=StrEnum)

MAX_TEXT = 200
_MAX_NUMBER = 10**9
_MAX_NESTING = 16
_YEARS = range(1900, 3000)

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_TIME = re.compile(
    r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?+)?+(?:Z|[+-]\d\d(?::?\d\d)?+)?+", re.ASCII
)
_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)


def storable(text: str) -> str:
    """Text that every database and every encoding can hold."""
    if len(text) > MAX_TEXT:
        raise ValueError(f"is longer than {MAX_TEXT} characters")
    if not text.isprintable() and _UNSTORABLE.search(text):
        raise ValueError("holds a character that is not text (NUL or half a surrogate pair)")
    return text


def check_unknown(value: object, depth: int = 0) -> None:
    """Hold a field that is only kept, whatever its shape, to the limits of the known ones."""
    if depth > _MAX_NESTING:
        raise ValueError(f"is nested more than {_MAX_NESTING} deep")
    if isinstance(value, str):
        storable(value)
    elif isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"must be a finite number, not {shown(value)}")
    elif isinstance(value, Mapping):
        check_unknown([*value, *value.values()], depth)
    elif isinstance(value, list | tuple):
        for item in value:
            check_unknown(item, depth + 1)


def text(value: object) -> str:
    if isinstance(value, str):
        value = value.strip()
        return value if len(value) <= MAX_TEXT and value.isprintable() else storable(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) < 10**MAX_TEXT:
        raise ValueError(f"must be text, not {shown(value)}")
    # A spreadsheet hands over the serial 123 as 123.0.
    return storable(str(value).removesuffix(".0"))


def number(value: object) -> float:
    if type(value) is float and -_MAX_NUMBER < value < _MAX_NUMBER:
        return value
    found = value
    if isinstance(value, str) and _NUMBER.fullmatch(digits := text(value).replace("−", "-")):
        found = float(digits)
    elif isinstance(value, Decimal):
        found = float(value)
    if isinstance(found, bool) or not isinstance(found, Real):
        raise ValueError(f"must be a number, not {shown(value)}")
    if not found < _MAX_NUMBER or found <= -_MAX_NUMBER:
        raise ValueError(f"must be a finite number under a billion, not {shown(value)}")
    return float(found)


def positive(value: object) -> float:
    if (found := number(value)) <= 0:
        raise ValueError(f"must be above zero, not {found:g}")
    return found


def not_negative(value: object) -> float:
    if (found := number(value)) < 0:
        raise ValueError(f"cannot be below zero, but is {found:g}")
    return found


def count(value: object) -> int:
    if not (found := positive(value)).is_integer():
        raise ValueError(f"must be a whole number, not {found:g}")
    return int(found)


def flag(value: object) -> bool:
    if isinstance(value, str):
        if (found := _FLAGS.get(value.strip().lower())) is not None:
            return found
    elif isinstance(value, int | float) and value in (0, 1):
        return bool(value)
    raise ValueError(f"must be true or false, not {shown(value)}")


def _moment(value: object) -> datetime:
    found = value
    if isinstance(value, str) and _TIME.fullmatch(written := text(value).upper()):
        try:
            found = datetime.fromisoformat(written)
        except ValueError as error:
            raise ValueError(f"{shown(value)} does not exist: {error}") from None
    if not isinstance(found, datetime):
        raise ValueError(f"must be written like 2026-03-02T06:15:00Z, not {shown(value)}")
    if found.year not in _YEARS:
        raise ValueError(f"must lie between the years {_YEARS[0]} and {_YEARS[-1]}")
    return found


class Words(Generic[W]):
    """Reads one word of a fixed list, in any letter case."""

    def __init__(self, words: type[W], **others: W) -> None:
        self._choices = either(words)
        self._words = {word.value.lower(): word for word in words} | others

    def __call__(self, value: object) -> W:
        if isinstance(value, str):
            found = self._words.get(value) or self._words.get(
                re.sub("[ /-]", "_", value[:MAX_TEXT].strip().lower())
            )
            if found:
                return found
        raise ValueError(f"must be {self._choices}, not {shown(value)}")


def complaint(error: ValidationError) -> str:
    """The first few faults, each as the field's name followed by what is wrong with it."""
    faults = []
    for fault in error.errors(include_url=False, include_input=False)[:3]:
        name = ".".join(part for part in fault["loc"] if isinstance(part, str))
        if fault["type"] == "missing":
            wrong = "is missing"
        elif fault["type"] == "value_error":
            wrong = str(fault["ctx"]["error"])
        else:
            wrong = fault["msg"].removeprefix("Input ")
        faults.append(f"{name} {wrong}".strip())
    return "; ".join(faults)


Text = Annotated[str, BeforeValidator(text)]
Number = Annotated[float, BeforeValidator(number)]
Positive = Annotated[float, BeforeValidator(positive)]
NotNegative = Annotated[float, BeforeValidator(not_negative)]
Count = Annotated[int, BeforeValidator(count)]
Flag = Annotated[bool, BeforeValidator(flag)]
Moment = Annotated[datetime, BeforeValidator(_moment)]
SideWord = Annotated[Side, BeforeValidator(Words(Side))]
UnitWord = Annotated[Unit, BeforeValidator(Words(Unit, inch=Unit.IN, inches=Unit.IN))]
StageWord = Annotated[
    Stage,
    BeforeValidator(
        Words(Stage, before_plating=Stage.BEFORE_COATING, after_plating=Stage.AFTER_COATING)
    ),
]
