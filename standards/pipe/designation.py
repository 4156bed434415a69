"""G designations: G1/2 is internal; G1/2 A and G1/2 B are external."""

import re
from fractions import Fraction

from standards.errors import InputError
from standards.inch_size import listed_tpi, size_and_tpi
from standards.pipe.thread import PipeThread, sizes
from standards.spelling import Spelling, take
from standards.terms import Side
from standards.thread import Standard, Thread

_FLAGS = re.ASCII | re.IGNORECASE
_BSP = r"b\.? ?s\.? ?p\.?"
_BSPP = {True: re.compile(rf"{_BSP} ?[pf]\.?", _FLAGS)}
_G = re.compile(r"g[ -]?(?=\.?\d)", _FLAGS)
_TAPER = re.compile(rf"^r[cp]?[ -]?\d|{_BSP} ?t", _FLAGS)
_CLASS = re.compile(r"(?:class ?)?(?<![a-z])([a-z])$", _FLAGS)
_EXTERNAL_CLASSES = ("A", "B")


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    rest, _ = take(spelling.body, _BSPP, "series")
    if _TAPER.search(rest):
        raise InputError("R, Rc, Rp and BSPT (ISO 7-1) are not G threads, and are not covered")
    letter = _G.match(rest)
    if not letter and rest == spelling.body:
        if re.search(_BSP, rest, _FLAGS):
            raise InputError("BSP may be parallel or taper: write the parallel one like G1/2")
        return ()
    rest = rest[letter.end() if letter else 0 :].strip()
    if named := _CLASS.search(rest):
        if named[1].upper() not in _EXTERNAL_CLASSES:
            raise InputError("an external G thread is class A or B, and an internal one has none")
        rest, classes = rest[: named.start()], [named[1].upper()]
    elif letter and spelling.side is not Side.EXTERNAL:
        classes = [""]
    else:
        classes = ["", *_EXTERNAL_CLASSES]
    size, tpi = size_and_tpi(re.sub(_BSP, "", rest, flags=_FLAGS))
    listed_tpi("G", {name: Fraction(row["tpi"]) for name, row in sizes().items()}, size, tpi)
    return tuple(PipeThread(size, name, spelling.left_hand) for name in classes)


PIPE = Standard("G", "G1/2 A", _read)
