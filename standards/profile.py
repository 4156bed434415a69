"""The basic profile: the sizes that a thread's tolerances start from."""

from dataclasses import dataclass
from decimal import Decimal

from standards.exact import rounded

ISO_68 = "ISO 68-1"
# In pitches: how far the basic diameters lie below the major, and the depths h3 and H1.
_TO_PITCH_DIAMETER = Decimal("0.649519")
_TO_MINOR = Decimal("1.082532")
_EXTERNAL_DEPTH = Decimal("0.61343")
_INTERNAL_DEPTH = Decimal("0.54127")


@dataclass(frozen=True)
class Profile:
    major: Decimal
    pitch_diameter: Decimal
    minor: Decimal
    external_depth: Decimal
    internal_depth: Decimal
    clause: str


def iso_68_profile(major: Decimal, pitch: Decimal, step: Decimal) -> Profile:
    """The 60° profile of metric and Unified threads, rounded to `step`.

    >>> found = iso_68_profile(Decimal(10), Decimal("1.5"), Decimal("0.001"))
    >>> float(found.pitch_diameter), float(found.minor)
    (9.026, 8.376)
    """
    return Profile(
        major=rounded(major, step),
        pitch_diameter=rounded(major - _TO_PITCH_DIAMETER * pitch, step),
        minor=rounded(major - _TO_MINOR * pitch, step),
        external_depth=rounded(_EXTERNAL_DEPTH * pitch, step),
        internal_depth=rounded(_INTERNAL_DEPTH * pitch, step),
        clause=ISO_68,
    )
