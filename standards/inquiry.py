"""What may be asked for beside a designation, checked without loading pydantic."""

import math
import re
from decimal import Decimal
from enum import StrEnum
from typing import TypedDict, TypeVar

from standards.errors import InputError
from standards.exact import exact
from standards.wording import either, shown

Word = TypeVar("Word", bound=StrEnum)

_SYNONYMS = {
    "inch": "in",
    "inches": "in",
    "before_plating": "before_coating",
    "after_plating": "after_coating",
}


class Options(TypedDict, total=False):
    """Each but `unit` means what the plan's key of that name does. Lengths are in `unit`."""

    unit: str | None
    stage: str | None
    engagement_length: float | str | None
    coating_thickness: float | str | None
    stainless: bool
    l1_basic: float | str | None


def word(name: str, typed: object, words: type[Word]) -> Word | None:
    if typed is None:
        return None
    spelt = re.sub("[ -]", "_", str(typed).strip().lower())
    try:
        return words(_SYNONYMS.get(spelt, spelt))
    except ValueError:
        raise InputError(f"{name} must be {either(words)}, not {shown(typed)}") from None


def amount(name: str, typed: float | str | None) -> Decimal | None:
    """A number above zero, which may be typed with a decimal comma."""
    if typed is None:
        return None
    try:
        number = float(str(typed).replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 < number < 10**9:
        raise InputError(f"{name} must be a number above zero, not {shown(typed)}")
    return exact(number)
