"""Pitchline's speed beside its floors and peers. `python -m benchmarks --help` says how to run it.

A benchmark is a module here with a function `measure(runs: int) -> Iterable[Figure]`.
"""
