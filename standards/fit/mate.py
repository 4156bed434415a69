"""The thread that usually goes with another."""

import re
from collections.abc import Iterator
from contextlib import suppress

from standards.catalog import read_typed
from standards.errors import InputError
from standards.fit import fit
from standards.limits import Limits
from standards.terms import Side
from standards.whitworth.pairs import RECOMMENDED_PAIRS

_UNIFIED = {"A": "B", "AG": "B", "B": "A"}


def usual_mate(typed: str, limits: Limits) -> str | None:
    """The other half of a fit that was typed whole, or else the class that is commonly paired.

    >>> from standards.catalog import limits
    >>> usual_mate("M10-6g", limits("M10-6g"))
    'M10x1.5-6H'
    """
    other = Side.INTERNAL if limits.side is Side.EXTERNAL else Side.EXTERNAL
    for text in _candidates(typed, limits, other):
        with suppress(InputError):
            mate = read_typed(text, other).only_thread().designation
            pair = {limits.side: limits.designation, other: mate}
            if not fit(pair[Side.EXTERNAL], pair[Side.INTERNAL]).reasons:
                return mate
    return None


def _candidates(typed: str, limits: Limits, other: Side) -> Iterator[str]:
    name, own = limits.designation.replace(f" {limits.side}", ""), limits.thread_class
    name = re.sub(" (before|after) coating", "", name)
    if limits.standard == "BS 84":
        bolts = {nut: bolt for bolt, nut in reversed(RECOMMENDED_PAIRS.items())}
        if paired := (RECOMMENDED_PAIRS if other is Side.INTERNAL else bolts).get(own):
            yield name.replace(f"({own})", f"({paired})")
        return
    yield typed
    if limits.standard == "ASME B1.1" and own[1:] in _UNIFIED:
        yield name.replace(f"-{own}", f"-{own[0]}{_UNIFIED[own[1:]]}")
    elif limits.standard == "ISO 228-1":
        yield name.replace(f" {own}", "") if own else re.sub(r"(?<=\d)(?=[ -]?LH$|$)", " A", name)
    elif limits.standard == "ISO 965-1":
        yield name.replace(f"-{own}", "")
    else:
        yield re.sub("NPS[FI]", "NPTF", name)
