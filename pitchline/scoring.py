"""Scoring one reading from Python."""

from collections.abc import Mapping
from typing import Any

from standards import scoring
from standards.errors import InputError
from standards.plan import plan_from
from standards.reading import parse_reading
from standards.verdict import Verdict, rejected


def score(reading: Mapping[str, object]) -> Verdict:
    """Judge a reading against its own `thread`. What cannot be scored is `rejected`, not raised.

    A row of a DataFrame will do; its missing cells are absent fields.

    >>> score({"thread": "M10x1.5-6g", "over_wires": 10.230, "wire": 0.866}).pitch_diameter
    8.93104
    """
    reading = _plain(reading)
    try:
        parsed = parse_reading(reading)
        return scoring.score(parsed, plan_from(parsed))
    except InputError as error:
        given = reading.get("id") if isinstance(reading, Mapping) else None
        return rejected(str(error), id=None if given is None else str(given))


def _plain(reading: Any) -> Any:
    """Python's own types for those of pandas and numpy, without importing either."""
    if hasattr(reading, "dropna") and reading.ndim == 1:
        reading = reading.dropna().to_dict()
    if not isinstance(reading, Mapping):
        return reading
    return {
        name: value.tolist() if type(value).__module__ == "numpy" else value
        for name, value in reading.items()
    }
