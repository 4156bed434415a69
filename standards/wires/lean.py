"""Wires follow the helix and so ride high (JIS B 0261:2020, Annex B)."""

import math


def helix_slope(pitch_diameter: float, wire: float, lead: float, angle: float) -> float:
    """t = lead/(π·m), with m = d2 + w·sin a the diameter at the wires' centres."""
    return lead / (math.pi * (pitch_diameter + wire * math.sin(math.radians(angle / 2))))


def lean_correction(pitch_diameter: float, wire: float, lead: float, angle: float) -> float:
    """C1 = (w/2)·cot a·cos a·(1 + w·sin a/m)·t² − (w/8)·cot a·t⁴, to be subtracted.

    Lengths are in any one unit; `angle` is between the flanks. A series in t, for small t.

    >>> round(lean_correction(9.026, 0.866, 1.5, 60), 6)
    0.001729
    """
    half = math.radians(angle / 2)
    rise = wire * math.sin(half)
    slope = helix_slope(pitch_diameter, wire, lead, angle)
    first = math.cos(half) * (1 + rise / (pitch_diameter + rise)) * slope**2 / 2
    return wire / math.tan(half) * (first - slope**4 / 8)
