"""Gauges, their limits, and their calibration to JIS B 0261:2020."""
