"""Whitworth designations (BS 84:2007, clause 10): 1/4 in — 20 B.S.W. (medium) external thread."""

import re
from fractions import Fraction

from standards.errors import InputError
from standards.inch_size import listed_tpi, size_and_tpi, unified_hint
from standards.spelling import Spelling, take
from standards.terms import Side
from standards.thread import Standard, Thread
from standards.whitworth.tables import sizes
from standards.whitworth.thread import WhitworthThread
from standards.wording import mixed

_CLASSES = {
    Side.EXTERNAL: ("close", "medium", "free"),
    Side.INTERNAL: ("close", "medium", "normal"),
}
_CLASS_WORDS = {
    name: re.compile(rf"(?:class )?{name}(?: class| fit)?", re.IGNORECASE)
    for names in _CLASSES.values()
    for name in names
}
_SERIES = {
    name: re.compile(rf"b\.? ?s\.? ?{name[-1]}\.?", re.IGNORECASE) for name in ("BSW", "BSF")
}


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    rest, series = take(spelling.body, _SERIES, "series")
    if series is None:
        return ()
    if "trunc" in rest.lower():
        raise InputError("the truncated form is not supported")
    rest, named_class = take(rest, _CLASS_WORDS, "class")
    size, written_tpi = size_and_tpi(rest)
    try:
        tpi = listed_tpi(series, sizes(series), size, written_tpi)
    except InputError as error:
        hints = _sister_hint(size, written_tpi) + unified_hint(size, written_tpi)
        raise InputError(f"{error}{hints}") from None
    return tuple(
        WhitworthThread(series, size, tpi, side, thread_class, spelling.left_hand)
        for side, classes in _CLASSES.items()
        for thread_class in classes
        if named_class in (None, thread_class)
    )


def _sister_hint(size: Fraction, tpi: Fraction | None) -> str:
    for series in _SERIES:
        if (listed := sizes(series).get(size)) and tpi in (None, listed):
            return f"; {mixed(size)}-{mixed(listed)} is {series}"
    return ""


WHITWORTH = Standard("BSW and BSF", "1/4-20 BSW (medium) external", _read, has_default_class=False)
