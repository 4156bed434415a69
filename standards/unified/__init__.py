"""Unified threads to ASME B1.1. Inches."""
