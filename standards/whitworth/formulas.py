"""Basic sizes and tolerances of the Whitworth form (BS 84:2007, Annex B). Inches."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from standards.exact import exact, from_fraction, rounded
from standards.limits import Range
from standards.terms import Side

_TENTH = Decimal("0.0001")
_SHARE_OF_MEDIUM = {"close": 2 / 3, "medium": 1.0, "free": 1.5, "normal": 1.5}


class Diameters(NamedTuple):
    major: Range
    pitch: Range
    minor: Range


def _tenths(length: float) -> Decimal:
    return rounded(exact(length), _TENTH)


def basic_sizes(size: Fraction, tpi: Fraction) -> tuple[Decimal, Decimal, Decimal]:
    """Major, effective and minor diameter, from the depth h = 0.640327P.

    >>> [float(diameter) for diameter in basic_sizes(Fraction(1, 4), Fraction(20))]
    [0.25, 0.218, 0.186]
    """
    # Halves go to the even digit, as in the printed tables: 9/32 is 0.2812.
    major, depth = from_fraction(round(size, 4)), _tenths(0.640327 / tpi)
    return major, major - depth, major - 2 * depth


def medium_tolerance(diameter: float, engagement: float, pitch: float) -> float:
    """T = 0.002∛d + 0.003√Le + 0.005√P, on the effective diameter.

    >>> round(medium_tolerance(1, 1, 1 / 8), 4)
    0.0068
    """
    return float(0.002 * diameter ** (1 / 3) + 0.003 * engagement**0.5 + 0.005 * pitch**0.5)


def computed_limits(size: Fraction, tpi: Fraction, side: Side, thread_class: str) -> Diameters:
    """Limits for an engagement of one diameter, for sizes above ¾ in, which have no allowance."""
    major, effective, minor = basic_sizes(size, tpi)
    pitch = float(1 / tpi)
    flank = medium_tolerance(float(size), float(size), pitch) * _SHARE_OF_MEDIUM[thread_class]
    if side is Side.INTERNAL:
        crest = 0.2 * pitch + (0.004 if tpi >= 26 else 0.005 if tpi >= 22 else 0.007)
        return Diameters(
            Range.of(major, None),
            Range.of(effective, effective + _tenths(flank)),
            Range.of(minor, minor + _tenths(crest)),
        )
    crest = flank + 0.01 * pitch**0.5
    root = flank + (0.013 if thread_class == "close" else 0.02) * pitch**0.5
    return Diameters(
        Range.of(major - _tenths(crest), major),
        Range.of(effective - _tenths(flank), effective),
        Range.of(minor - _tenths(root), minor),
    )
