"""Basic sizes and tolerances of the Whitworth form (BS 84:2007, Annex B). Inches."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from standards.exact import exact, from_fraction, rounded
from standards.limits import Range
from standards.terms import Side

_TENTH = Decimal("0.0001")
LARGEST_WITH_ALLOWANCE = Fraction(3, 4)
_SHARE_OF_MEDIUM = {"close": 2 / 3, "medium": 1.0, "free": 1.5, "normal": 1.5}


class Diameters(NamedTuple):
    major: Range
    pitch: Range
    minor: Range


class Tolerances(NamedTuple):
    """The allowance is how far an external thread's maxima lie under the basic sizes."""

    allowance: Decimal
    major: Decimal | None  # an internal thread has none
    pitch: Decimal
    minor: Decimal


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


def _flank_tolerance(size: Fraction, tpi: Fraction, thread_class: str, engagement: float) -> float:
    medium = medium_tolerance(float(size), engagement, float(1 / tpi))
    return medium * _SHARE_OF_MEDIUM[thread_class]


def computed_tolerances(
    size: Fraction, tpi: Fraction, side: Side, thread_class: str, engagement: Fraction
) -> Tolerances:
    """Annex B. `engagement` is one diameter for BSW and BSF, and otherwise ten pitches."""
    pitch = float(1 / tpi)
    flank = _flank_tolerance(size, tpi, thread_class, float(engagement))
    if side is Side.INTERNAL:
        crest = 0.2 * pitch + (0.004 if tpi >= 26 else 0.005 if tpi >= 22 else 0.007)
        return Tolerances(Decimal(0), None, _tenths(flank), _tenths(crest))
    allowance = 0.0
    if thread_class != "close" and size <= LARGEST_WITH_ALLOWANCE:
        allowance = 0.3 * medium_tolerance(max(float(size), 0.25), float(engagement), pitch)
    crest = flank + 0.01 * pitch**0.5
    root = flank + (0.013 if thread_class == "close" else 0.02) * pitch**0.5
    return Tolerances(_tenths(allowance), _tenths(crest), _tenths(flank), _tenths(root))


def toleranced(size: Fraction, tpi: Fraction, tolerances: Tolerances) -> Diameters:
    """External threads from the maximum down, internal ones from the minimum up."""
    major, effective, minor = (basic - tolerances.allowance for basic in basic_sizes(size, tpi))
    if tolerances.major is None:
        return Diameters(
            Range.of(major, None),
            Range.of(effective, effective + tolerances.pitch),
            Range.of(minor, minor + tolerances.minor),
        )
    return Diameters(
        Range.of(major - tolerances.major, major),
        Range.of(effective - tolerances.pitch, effective),
        Range.of(minor - tolerances.minor, minor),
    )


def engaged_tolerance(
    size: Fraction, tpi: Fraction, thread_class: str, engagement: float
) -> Decimal:
    """The effective diameter's tolerance for a real length of engagement."""
    return _tenths(_flank_tolerance(size, tpi, thread_class, engagement))


def truncation(tpi: Fraction) -> Decimal:
    """U = 0.147835P, which the truncated form takes off the crests' diameter (Annex A)."""
    return _tenths(0.147835 / tpi)


def truncated_crest(full: Diameters, tpi: Fraction, side: Side) -> Range:
    """The crests' limits in the truncated form, from those of the full form (Annex A)."""
    if side is Side.INTERNAL:
        assert full.minor.min is not None
        return Range(float(exact(full.minor.min) + truncation(tpi)), full.minor.max)
    assert full.major.max is not None
    most = exact(full.major.max) - truncation(tpi)
    return Range.of(most - _tenths((0.2 - 0.147835) / tpi + 0.003), most)
