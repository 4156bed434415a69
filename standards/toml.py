"""TOML as people write it: plans, gauges, calibrations, stations and settings."""

import tomllib
from typing import Any

from standards.errors import InputError


def parse_toml(text: str, name: object) -> dict[str, Any]:
    """Raises InputError, which calls the document by `name`."""
    try:
        return tomllib.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:  # also a number too long, or nesting too deep
        hint = "; write Windows paths in 'single quotes'" if "\\" in text else ""
        raise InputError(f"{name} is not valid TOML: {error}{hint}") from None
