"""Dryseal designations: 3/8-18 NPTF-2, 1/8-27 PTF-SAE SHORT, 1/2-27 SPL-PTF, OD 0.500."""

import re
from decimal import Decimal
from fractions import Fraction

from standards.dryseal.tables import STRAIGHT, Series, sizes
from standards.dryseal.thread import DrysealThread
from standards.errors import InputError
from standards.inch_size import listed_tpi, size_and_tpi
from standards.spelling import Spelling
from standards.terms import Side
from standards.thread import Standard, Thread
from standards.wording import either, mixed

_FLAGS = re.ASCII | re.IGNORECASE


def _name(series: Series) -> re.Pattern[str]:
    # Letters are spaced evenly or not at all: NPT F and NPT (F) mean a female NPT thread.
    words = (
        "(?:" + "|".join(gap.join(word) for gap in ("", r"\.", " ", r"\. ")) + r")\.?"
        for word in re.split("[ -]", series)
    )
    return re.compile(rf"(?<![a-z]){'[ -]?'.join(words)}(?![a-z])", _FLAGS)


_NAMES = {series: _name(series) for series in Series}
_NPT = re.compile(r"n\.? ?p\.? ?t", _FLAGS)
_CLASS = re.compile(r"[ -]?(?:class ?)?(\d)", _FLAGS)
_NUMBER = r'(\d*\.\d+|\d+)(?: ?(?:"|in))?'
_OUTSIDE = re.compile(rf"[ -]?(?:o\.? ?d\.? ?{_NUMBER}|{_NUMBER} ?o\.? ?d\.?)$", _FLAGS)


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    body = " ".join(re.sub("dry ?seal", " ", spelling.body, flags=_FLAGS).split())
    for series, name in _NAMES.items():
        if match := name.search(body):
            size, thread_class = _size_and_class(series, body[: match.start()], body[match.end() :])
            if series in STRAIGHT and spelling.side is Side.EXTERNAL:
                raise InputError(f"{series} is internal: Dryseal has no straight external thread")
            sides = (Side.INTERNAL,) if series in STRAIGHT else tuple(Side)
            return tuple(
                DrysealThread(series, size, side, thread_class, spelling.left_hand)
                for side in sides
            )
    if _NPT.search(body):
        raise InputError("NPT is not supported; it is another thread than the Dryseal NPTF")
    if "ptf" in body.lower() or "dryseal" in spelling.body.lower():
        raise InputError(f"the Dryseal series are {either(Series, 'and')}")
    return ()


def _size_and_class(series: Series, before: str, after: str) -> tuple[Fraction, str]:
    outside = _OUTSIDE.search(after) if series is Series.SPECIAL else None
    after = after[: outside.start()] if outside else after
    # A figure after the series is its class, unless the size has yet to come: NPTF 1/8.
    named = _CLASS.fullmatch(after) if before else None
    # NPTF-1 1/4 could be class 1 or size 1 1/4.
    if (before and after and not named) or re.match("-[12][ -]", after):
        raise InputError(
            "write a Dryseal thread like 3/8-18 NPTF-1, with only gauge limits after the class"
        )
    size, tpi = size_and_tpi(before or after)
    _check_size(series, size, tpi)
    listed = sizes(series)[size].outside
    if outside and Decimal(outside[1] or outside[2]) != listed:
        raise InputError(f"{mixed(size)} {series} is for tube of OD {listed}")
    if series is not Series.NPTF:
        if named:
            raise InputError(f"{series} has no classes")
        return size, ""
    if named and named[1] not in "12":
        raise InputError("the classes are NPTF-1 and NPTF-2")
    return size, named[1] if named else "1"


def _check_size(series: Series, size: Fraction, tpi: Fraction | None) -> None:
    try:
        listed_tpi(series, {name: basic.tpi for name, basic in sizes(series).items()}, size, tpi)
    except InputError as error:
        for other in (Series.NPTF, Series.FINE, Series.SPECIAL):
            if tpi and (basic := sizes(other).get(size)) and basic.tpi == tpi:
                raise InputError(f"{error}; {mixed(size)}-{mixed(tpi)} is {other}") from None
        raise


DRYSEAL = Standard("Dryseal", "3/8-18 NPTF-1", _read)
