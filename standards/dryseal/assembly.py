"""Which Dryseal threads go together, and how far (Tables 1 and 2, C.3)."""

from dataclasses import dataclass
from decimal import Decimal

from standards.dryseal.tables import OWN_SIZES, SPECIAL_SHORT, STANDARD, Series, sizes
from standards.dryseal.thread import DrysealThread
from standards.exact import from_fraction, rounded
from standards.wording import plain

# Pitches of engagement beyond L1, external thread first.
_BEYOND_L1 = {
    (Series.NPTF, Series.NPSI): Decimal(3),
    (Series.NPTF, Series.NPTF): Decimal("2.5"),
    (Series.NPTF, Series.NPSF): Decimal(2),
    (Series.NPTF, Series.SAE_SHORT): Decimal("1.5"),
    (Series.SAE_SHORT, Series.NPSI): Decimal(2),
    (Series.SAE_SHORT, Series.NPTF): Decimal("1.5"),
    (Series.SAE_SHORT, Series.NPSF): Decimal(1),
    (Series.SAE_SHORT, Series.SAE_SHORT): Decimal("0.5"),
}
_NOT_MEANT = {(Series.SAE_SHORT, Series.NPSF), (Series.SAE_SHORT, Series.SAE_SHORT)}


@dataclass(frozen=True)
class Engagement:
    """L1 and `beyond_l1` pitches, which come to `length` inches."""

    beyond_l1: float
    length: float


@dataclass(frozen=True)
class Assembly:
    engagement: Engagement | None
    objection: str | None  # why the standard does not pair the two
    note: str | None
    clause: str


def same_size(external: DrysealThread, internal: DrysealThread) -> bool:
    return external.basic.outside == internal.basic.outside


def assembly(external: DrysealThread, internal: DrysealThread) -> Assembly:
    """For two threads of one size, pitch and hand."""
    pair = (external.series, internal.series)
    if not SPECIAL_SHORT.isdisjoint(pair):
        objection = "the PTF-SPL short series mate only with tolerances held closer than standard"
        return Assembly(None, objection, None, f"{STANDARD}, C.3")
    if external.series in OWN_SIZES:
        note = (
            f"hand-tight engagement L1 is {external.basic.l1} in; "
            f"the assembly tables give no figure for {external.series}"
        )
        return Assembly(None, None, note, STANDARD)
    basic, beyond = sizes(Series.NPTF)[external.size], _BEYOND_L1[pair]
    length = rounded(basic.l1 + beyond / from_fraction(basic.tpi), Decimal("0.0001"))
    too_short = (
        f"{external.series} is not meant for {internal.series}: "
        f"L1 + {plain(beyond)}P leaves too little thread for wrench make-up"
    )
    return Assembly(
        Engagement(float(beyond), float(length)),
        too_short if pair in _NOT_MEANT else None,
        None,
        f"{STANDARD}, Tables 1 and 2",
    )
