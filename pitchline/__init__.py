"""Gauge inspection data acquisition and SPC for screw threads."""

__version__ = "0.1.0"
