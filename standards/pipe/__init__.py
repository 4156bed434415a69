"""Parallel pipe threads, G, to ISO 228-1. Millimetres."""
