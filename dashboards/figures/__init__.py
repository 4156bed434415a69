"""Figures, drawn with matplotlib's object API: one drawing for screen, PNG and SVG."""
