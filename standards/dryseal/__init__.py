"""Dryseal pipe threads to ANSI B1.20.3-1976. Inches."""
