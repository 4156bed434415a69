"""Metric designations: M10, M10x1.25-4g6g, M10-6H/6g, M16xPh3P1.5-6H-LH."""

import re
from decimal import Decimal

from standards.errors import InputError
from standards.metric import tables
from standards.metric.thread import MetricThread
from standards.spelling import Spelling
from standards.thread import Standard, Thread
from standards.wording import either, plain

_FLAGS = re.ASCII | re.IGNORECASE
_NUMBER = r"(?:\d*\.\d+|\d+)"
_CLASS = r"\d ?[a-z](?: ?\d ?[a-z])?"
_CLAIM = re.compile(r"m[ -]?\d", _FLAGS)
_FORM = re.compile(
    rf"m[ -]?(?P<diameter>{_NUMBER})(?: ?mm)?"
    rf"(?:(?: ?x ?|[ -])(?:ph ?(?P<lead>{_NUMBER})[ -]?p ?|p ?)?(?P<pitch>{_NUMBER})(?: ?mm)?)?"
    rf"(?:[ -](?:class )?(?P<classes>{_CLASS}(?:/{_CLASS})?))?"
    r"(?:[ -](?P<engagement>[snl]))?",
    _FLAGS,
)
_DEFAULT_CLASSES = "6g/6H"
# Beside those of ISO 965-1, the letters of loose and interference fits on special threads.
_POSITIONS = "abcdefghkmnprEFGH"
_MOST_STARTS = 20
_FINEST, _LARGEST = Decimal("0.05"), 1000


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    if not _CLAIM.match(spelling.body):
        return ()
    if not (match := _FORM.fullmatch(spelling.body)):
        raise InputError("write a metric thread like M10, M10x1.25-6g or M16xPh3P1.5-6H-LH")
    diameter = Decimal(match["diameter"])
    pitch = _pitch(diameter, match["pitch"])
    starts = _starts(Decimal(match["lead"] or pitch), pitch)
    engagement = (match["engagement"] or "").upper().replace("N", "")
    threads = tuple(
        MetricThread(diameter, pitch, starts, *_class(written), engagement, spelling.left_hand)
        for written in (match["classes"] or _DEFAULT_CLASSES).replace(" ", "").split("/")
    )
    if len({thread.side for thread in threads}) < len(threads):
        raise InputError("a fit pairs a capital (internal) with a small letter, as in 6H/6g")
    return threads


def _pitch(diameter: Decimal, written: str | None) -> Decimal:
    """A pitch that ISO 965-1 lacks makes a special thread, provided that it can be cut."""
    pitch = Decimal(written) if written else tables.coarse_pitch(diameter)
    if pitch is None:
        choices = either(map(plain, tables.pitches(diameter)))
        raise InputError(f"M{plain(diameter)} has no coarse pitch, so give the pitch: {choices}")
    if not (_FINEST <= pitch <= diameter / 3 and diameter <= _LARGEST):
        raise InputError(tables.tabulated_pitches(diameter))
    return pitch


def _starts(lead: Decimal, pitch: Decimal) -> int:
    if not pitch <= lead <= _MOST_STARTS * pitch or lead % pitch:
        raise InputError(f"the lead Ph must be 1 to {_MOST_STARTS} whole pitches")
    return int(lead / pitch)


def _class(written: str) -> tuple[str, int, int]:
    """The position, then the grades of the pitch diameter and of the crest."""
    if written[1] != written[-1]:
        raise InputError(f"both parts of class {written} must have the same letter, as in 4g6g")
    if written[1] not in _POSITIONS:
        raise InputError(
            f"there is no position {written[1]}: ISO 965-1 has e, f, g, h (external), G and H"
        )
    return written[1], int(written[0]), int(written[-2])


METRIC = Standard("ISO metric", "M10x1.5-6g", _read)
