"""Threads, limits, readings, verdicts and scoring. Pure: no network, database or clock."""
