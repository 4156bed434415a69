"""Whitworth designations (BS 84:2007, clause 10): 1/4 in — 20 B.S.W. (medium) external thread."""

import re
from fractions import Fraction

from standards.errors import InputError
from standards.inch_size import listed_tpi, size_and_tpi, unified_hint
from standards.spelling import Spelling, take
from standards.terms import Side
from standards.thread import Standard, Thread
from standards.whitworth.tables import (
    FASTENER_SERIES,
    NON_STANDARD,
    SELECTED,
    selected_sizes,
    sizes,
)
from standards.whitworth.thread import WhitworthThread, size_name
from standards.wording import either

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
    name: re.compile(rf"b\.? ?s\.? ?{name[-1]}\.?", re.IGNORECASE) for name in FASTENER_SERIES
}
_FORM = re.compile(r"whit(?:worth)?\.?(?P<selected>[ -]?s\.?)?(?: form)?", re.IGNORECASE)
_TRUNCATED = re.compile(r"trunc(?:ated)?\.?(?: form)?", re.IGNORECASE)
# What is taken for a non-standard thread. The standard sets no bounds; these catch slips.
_LARGEST, _COARSEST, _FINEST, _FEWEST_PITCHES_ACROSS = 100, 1, 100, 3


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    rest = spelling.body
    if form := _FORM.search(rest):
        rest = _FORM.sub(" ", rest, count=1)
    rest, series = take(rest, _SERIES, "series")
    if form and form["selected"]:
        if series:
            raise InputError("it names more than one series")
        series = SELECTED
    elif not series and not form:
        return ()
    rest, truncated = _TRUNCATED.subn(" ", rest)
    rest, named_class = take(rest, _CLASS_WORDS, "class")
    size, written_tpi = size_and_tpi(rest)
    series, tpi = _series_and_tpi(series, size, written_tpi)
    return tuple(
        WhitworthThread(series, size, tpi, side, thread_class, spelling.left_hand, truncated > 0)
        for side, classes in _CLASSES.items()
        for thread_class in classes
        if named_class in (None, thread_class)
    )


def _series_and_tpi(
    series: str | None, size: Fraction, tpi: Fraction | None
) -> tuple[str, Fraction]:
    if series is None:
        return _of_any_series(size, tpi)
    try:
        if series == SELECTED:
            return series, _selected_tpi(size, tpi)
        return series, listed_tpi(series, sizes(series), size, tpi)
    except InputError as error:
        sisters = [each for each in _listed(size, tpi) if each[0] != series]
        hint = "".join(f"; {_name(size, pitch)} is {name}" for name, pitch in sisters[:1])
        if series == SELECTED and tpi and not sisters:
            hint = f"; a non-standard thread is written {_name(size, tpi)} {NON_STANDARD}"
        raise InputError(f"{error}{hint}{unified_hint(size, tpi)}") from None


def _selected_tpi(size: Fraction, tpi: Fraction | None) -> Fraction:
    if not (listed := selected_sizes().get(size)):
        nearest = sorted(sorted(selected_sizes(), key=lambda other: abs(other - size))[:2])
        choices = either(map(size_name, nearest), "and")
        raise InputError(f"{SELECTED} has no such size: the nearest are {choices}")
    if tpi in listed or (tpi is None and len(listed) == 1):
        return tpi or listed[0]
    raise InputError(f"{size_name(size)} {SELECTED} has {either(listed)} tpi")


def _of_any_series(size: Fraction, tpi: Fraction | None) -> tuple[str, Fraction]:
    """Plain "Whit." names the form. A size and pitch that a series lists belong to that series."""
    listed = _listed(size, tpi)
    if tpi is None:
        choices = [f"{_name(size, pitch)} {series}" for series, pitch in listed]
        raise InputError(f"the tpi is missing, as in {either(choices or ['0.67-20 Whit.'])}")
    if listed:
        return listed[0]
    if size > _LARGEST or not _COARSEST <= tpi <= _FINEST:
        raise InputError(
            f"a non-standard thread may be up to {_LARGEST} in, with {_COARSEST} to {_FINEST} tpi"
        )
    if size * tpi < _FEWEST_PITCHES_ACROSS:
        raise InputError(f"the pitch is too coarse: at most 1/{_FEWEST_PITCHES_ACROSS} of the size")
    if max(size.denominator, tpi.denominator) > 10**6:
        raise InputError("give the size and tpi to at most 6 decimal places")
    return NON_STANDARD, tpi


def _listed(size: Fraction, tpi: Fraction | None) -> list[tuple[str, Fraction]]:
    """Each series and tpi that has this size, and this tpi if one is given."""
    found = [(series, sizes(series)[size]) for series in FASTENER_SERIES if size in sizes(series)]
    found += [(SELECTED, pitch) for pitch in selected_sizes().get(size, ())]
    return [each for each in found if tpi in (None, each[1])]


def _name(size: Fraction, tpi: Fraction) -> str:
    return f"{size_name(size)}-{size_name(tpi)}"


WHITWORTH = Standard(
    "BSW, BSF and Whit.", "1/4-20 BSW (medium) external", _read, has_default_class=False
)
