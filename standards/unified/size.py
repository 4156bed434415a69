"""The size, tpi and series that the start of a Unified designation means."""

import re
from fractions import Fraction

from standards.errors import InputError
from standards.inch_size import size_and_tpi
from standards.unified.series import NUMBERED, listed, size_name, sizes, unified_series
from standards.whitworth import tables as whitworth
from standards.wording import either, mixed

_NUMBER_SIGN = re.compile(r"(?:#|no\.?|number) ?", re.IGNORECASE)
_INCH_MARK = re.compile(r'\d ?(?:"|in)', re.IGNORECASE)
_ROUNDING = Fraction(5, 10_000)  # 5/16 is written .312 or .313
_LARGEST, _FINEST = 24, 200


def read_size(text: str, series: str | None) -> tuple[Fraction, Fraction, str]:
    """Major diameter, tpi and series. With no series named, the size and tpi must settle it."""
    text = text.strip(" -")
    sign = _NUMBER_SIGN.match(text)
    text = text[sign.end() :] if sign else text
    size, tpi = size_and_tpi(text)
    if sign:
        if size not in NUMBERED:
            raise InputError(f"the numbered sizes are {either(map('#{}'.format, NUMBERED), 'and')}")
        major = NUMBERED[int(size)]
    elif size in NUMBERED and not _INCH_MARK.search(text) and not re.match(r"\d*\.", text):
        major = _number_or_inches(int(size), tpi, series)
    elif series == "UNS":
        major = size
    else:
        major = next((near for near, _ in listed() if abs(near - size) <= _ROUNDING), size)
    return major, *_pitch(major, tpi, series)


def _number_or_inches(size: int, tpi: Fraction | None, series: str | None) -> Fraction:
    numbered, inches = NUMBERED[size], Fraction(size)
    if tpi is not None:
        return numbered if not size or (tpi >= 24 and tpi * numbered >= 3) else inches
    known = sizes(series or "UNC")
    if numbered in known and inches in known:
        choices = (f"{size_name(major)}-{mixed(known[major])}" for major in (numbered, inches))
        raise InputError(f"{size} may be a number or inches: write {either(choices)}")
    return inches if inches in known else numbered


def _pitch(major: Fraction, tpi: Fraction | None, series: str | None) -> tuple[Fraction, str]:
    name = size_name(major)
    if series in ("UNC", "UNF", "UNEF"):
        known = sizes(series)
        if major not in known:
            nearest = sorted(sorted(known, key=lambda near: abs(near - major))[:2])
            choices = either((f"{size_name(near)}-{mixed(known[near])}" for near in nearest), "and")
            wrong = f"{series} has no such size: the nearest are {choices}"
        elif tpi in (None, known[major]):
            return known[major], series
        else:
            wrong = f"{name} {series} has {mixed(known[major])} tpi"
        raise InputError(wrong + _hint(major, tpi))
    others = [
        f"{name}-{mixed(other)} {row.series}"
        for (size, other), row in listed().items()
        if size == major
    ]
    advice = f": {name} comes as {either(others)}" if others else ""
    if tpi is None:
        raise InputError(f"the tpi is missing{advice}")
    if found := unified_series(major, tpi):
        if series == "UNS":
            raise InputError(f"{name}-{mixed(tpi)} is {found}, not a special thread")
        return tpi, found
    if not _can_be_cut(major, tpi):
        raise InputError(f"no Unified thread has this size and tpi{advice}")
    if series != "UNS":
        raise InputError(f"it is in no standard series{advice}{_hint(major, tpi)}")
    return tpi, series


def _can_be_cut(major: Fraction, tpi: Fraction) -> bool:
    return major <= _LARGEST and 1 <= tpi <= _FINEST and major * tpi >= 3


def _hint(major: Fraction, tpi: Fraction | None) -> str:
    """What the size and tpi are, if not what they were called."""
    if tpi is None or not _can_be_cut(major, tpi):
        return ""
    british = [series for series in ("BSW", "BSF") if whitworth.sizes(series).get(major) == tpi]
    names = filter(None, (unified_series(major, tpi), *british))
    return f"; {size_name(major)}-{mixed(tpi)} is {either([*names] or ['UNS'])}"
