"""Pitch diameter over three wires (JIS B 0261:2020)."""

from standards.wires.geometry import WireGeometry, geometry_of
from standards.wires.reverse import OverWires, over_wires_limits

__all__ = ["OverWires", "WireGeometry", "geometry_of", "over_wires_limits"]
