"""Gauges as people write them: in TOML, or key by key."""

import re
from collections.abc import Mapping

from standards.calibration.gauge import Gauge
from standards.errors import InputError
from standards.toml import parse_toml
from standards.wording import shown


def parse_gauges(text: str) -> list[Gauge]:
    document = parse_toml(text, "the file")
    tables = document.pop("gauge", None)
    if document or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
        raise InputError("the file must hold only gauges, each starting with [[gauge]]")
    gauges: dict[str, Gauge] = {}
    for position, table in enumerate(tables, 1):
        try:
            gauge = Gauge.checked(table)
        except InputError as error:
            raise InputError(f"[[gauge]] {position}: {error}") from None
        if gauges.setdefault(gauge.id, gauge) is not gauge:
            raise InputError(f"[[gauge]] {position}: the id {shown(gauge.id)} comes twice")
    return list(gauges.values())


def typed_keys(typed: Mapping[str, str]) -> dict[str, object]:
    """From a form or a command line, where limits are two numbers in one text."""
    return {
        key: re.split(r"[,;\s]+", text.strip("[] ")) if key.endswith("limits") and text else text
        for key, text in typed.items()
    }
