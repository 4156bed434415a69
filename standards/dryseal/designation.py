"""Dryseal designations: 3/8-18 NPTF-1."""

import re

from standards.dryseal.tables import nptf_sizes
from standards.dryseal.thread import DrysealThread
from standards.errors import InputError
from standards.inch_size import listed_tpi, size_and_tpi
from standards.spelling import Spelling
from standards.terms import Side
from standards.thread import Standard, Thread

_NPT = r"n\.? ?p\.? ?t\.?"
_PLAIN_NPT = re.compile(rf"{_NPT}(?![a-z])", re.IGNORECASE)
# A figure after the series is its class, unless the size has yet to come: NPTF 1/8.
_NPTF = re.compile(
    rf"(?P<before>.+?)?{_NPT} ?f\.?(?(before)(?:[ -]?(?:class ?)?(?P<class>\d)$)?)(?P<after>.*)",
    re.ASCII | re.IGNORECASE,
)


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    match = _NPTF.fullmatch(re.sub("dryseal", "", spelling.body, flags=re.IGNORECASE).strip())
    if not match:
        if _PLAIN_NPT.search(spelling.body):
            raise InputError("NPT is not supported; it is another thread than the Dryseal NPTF")
        return ()
    # NPTF-1 1/4 could be class 1 or size 1 1/4.
    if (match["before"] and match["after"]) or re.match("-[12][ -]", match["after"]):
        raise InputError("write a Dryseal thread like 3/8-18 NPTF-1, with nothing after the class")
    if match["class"] not in (None, "1"):
        raise InputError(f"NPTF-{match['class']} is not supported, only NPTF-1")
    size, tpi = size_and_tpi(match["before"] or match["after"])
    listed_tpi("NPTF", {name: basic.tpi for name, basic in nptf_sizes().items()}, size, tpi)
    return tuple(DrysealThread(size, side, "1", spelling.left_hand) for side in Side)


DRYSEAL = Standard("NPTF", "3/8-18 NPTF-1", _read)
