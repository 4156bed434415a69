"""Where three wires lie in a thread, before any correction (JIS B 0261:2020)."""

import math
from dataclasses import dataclass
from decimal import Decimal

from standards.exact import convert, exact
from standards.limits import Limits
from standards.terms import Unit

# Wire diameters in pitches, by thread angle.
_POSSIBLE = {60.0: ("0.505", "1.010"), 55.0: ("0.506", "0.853")}
_USUAL = {60.0: ("0.56", "0.90")}


@dataclass(frozen=True)
class WireGeometry:
    """Formula (1), d2 = M − w(1 + 1/sin a) + P/(2 tan a), with a the half angle.

    A wire outside `possible` cannot both sit on the flanks and clear the crests.

    >>> round(wire_geometry(1.5, 60).pitch_diameter(Decimal("10.230"), Decimal("0.866")), 5)
    Decimal('8.93104')
    """

    wire_factor: Decimal
    pitch_term: Decimal
    best: Decimal
    possible: tuple[Decimal, Decimal]
    usual: tuple[Decimal, Decimal]

    def pitch_diameter(self, over_wires: Decimal, wire: Decimal) -> Decimal:
        return over_wires - wire * self.wire_factor + self.pitch_term

    def over_wires(self, pitch_diameter: Decimal, wire: Decimal) -> Decimal:
        return pitch_diameter + wire * self.wire_factor - self.pitch_term


def wire_geometry(pitch: float, angle: float) -> WireGeometry:
    """For a thread angle of 55° or 60°; lengths come out in the unit of `pitch`."""

    def lengths(pitches: tuple[str, str]) -> tuple[Decimal, Decimal]:
        return exact(pitch) * Decimal(pitches[0]), exact(pitch) * Decimal(pitches[1])

    half = math.radians(angle / 2)
    return WireGeometry(
        wire_factor=exact(1 + 1 / math.sin(half)),
        pitch_term=exact(pitch / (2 * math.tan(half))),
        best=exact(pitch / (2 * math.cos(half))),
        possible=lengths(_POSSIBLE[angle]),
        usual=lengths(_USUAL.get(angle, _POSSIBLE[angle])),
    )


def geometry_of(limits: Limits) -> WireGeometry:
    """From the tpi where there is one: a G thread's pitch in mm is rounded, by up to 0.3 µm."""
    pitch = convert(1 / exact(limits.tpi), Unit.IN, limits.unit) if limits.tpi else limits.pitch
    return wire_geometry(float(pitch), limits.angle)
