"""The basic profile: the sizes that a thread's tolerances start from."""

from dataclasses import dataclass
from decimal import Decimal

from standards.exact import rounded

# ISO 68-1, in pitches: how far the basic diameters lie below the major, and the depths h3 and H1.
TO_PITCH_DIAMETER = Decimal("0.649519")
TO_MINOR = Decimal("1.082532")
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
        pitch_diameter=rounded(major - TO_PITCH_DIAMETER * pitch, step),
        minor=rounded(major - TO_MINOR * pitch, step),
        external_depth=rounded(_EXTERNAL_DEPTH * pitch, step),
        internal_depth=rounded(_INTERNAL_DEPTH * pitch, step),
        clause="ISO 68-1",
    )
