"""Pitch diameter over three wires (JIS B 0261:2020)."""

from standards.wires.geometry import WireGeometry, wire_geometry
from standards.wires.reverse import OverWires, over_wires_limits

__all__ = ["OverWires", "WireGeometry", "over_wires_limits", "wire_geometry"]
