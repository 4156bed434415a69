"""Whitworth threads to BS 84:2007. Inches."""
