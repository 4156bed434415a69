"""Any instrument that sends a line of text, laid out as the station file says."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from daq.drivers.lines import LONGEST_LINE, AskedPort, LineDriver
from daq.drivers.protocol import Frame, LengthUnit, Meaning, unreadable
from daq.drivers.results import CHECKS, TURNS, readings
from daq.files.cells import is_blank, parse_entry, parse_quantity, parse_truth
from daq.files.units import unit_named
from standards.errors import InputError
from standards.wording import refuse_unknown

_ENTRIES = ("go_enters", "nogo_enters")
_COUNTS = (*TURNS, "nogo_turns")
_RESULTS = ("value", *CHECKS, *_ENTRIES, *_COUNTS)
_LABELS = ("serial", "lot", "operator", "machine", "tool", "subgroup", "gauge")
_NAMES = (*_RESULTS, "unit", "channel", "fault", *_LABELS)
_LENGTH = re.compile(r"([-+]?) *(\d{1,9}(?:[.,]\d{1,9})?|[.,]\d{1,9}) *([^\d.,]*)")
_UNTESTED = ("nt", "not tested", "untested", "skip", "skipped")


class TextPort(AskedPort):
    columns: Annotated[tuple[str, ...], Field(strict=False)] = ("value",)
    separator: Annotated[str, Field(min_length=1)] = ","
    pattern: str | None = None
    terminator: Annotated[str, Field(pattern=r"^[\x00-\x7f]$")] = "\r"

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: tuple[str, ...]) -> tuple[str, ...]:
        _check_names(name for name in columns if name and not name.startswith("="))
        return columns

    @field_validator("pattern")
    @classmethod
    def _known_groups(cls, pattern: str) -> str:
        try:
            _check_names(re.compile(pattern).groupindex)
        except re.error as error:
            raise ValueError(f"is no regular expression: {error}") from None
        return pattern

    @model_validator(mode="after")
    def _one_layout(self) -> Self:
        if self.pattern and "columns" in self.model_fields_set:
            raise ValueError("give columns or pattern, not both")
        names = re.compile(self.pattern).groupindex if self.pattern else self.columns
        if ("channel" in names) != (self.channel is not None):
            raise ValueError("channel must be both a key and a part of the line, or neither")
        return self

    def tidy(self, data: bytes) -> bytes:
        return super().tidy(data).replace(self.terminator.encode(), b"\r")


def _check_names(names: Iterable[str]) -> None:
    given = list(names)
    refuse_unknown(given, _NAMES, "name")
    for name in given:
        if given.count(name) > 1 or (name in CHECKS and f"{name}_enters" in given):
            raise ValueError(f"{name} is given twice")
    if set(_RESULTS).isdisjoint(given):
        raise ValueError(f"needs at least one of {', '.join(_RESULTS)}")


def parse(line: bytes, port: TextPort) -> list[Frame]:
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("latin-1")
    cells = _cells(text, port) if len(line) < LONGEST_LINE else None
    if cells is None:
        return [unreadable(line)]
    try:
        return _frames(line, {name: cell for name, cell in cells.items() if not is_blank(cell)})
    except InputError as error:
        return [Frame(Meaning.UNREADABLE, line, text=f"unreadable frame: {error}")]


def _cells(text: str, port: TextPort) -> dict[str, str] | None:
    """The named parts of a line, if the whole line has the layout."""
    if port.pattern:
        match = re.fullmatch(port.pattern, text)
        return {name: cell.strip() for name, cell in match.groupdict("").items()} if match else None
    # A lone column is not split, so that its number may have a decimal comma.
    separator = None if port.separator == " " else port.separator
    parts = text.split(separator) if len(port.columns) > 1 else [text]
    if len(parts) != len(port.columns):
        return None
    cells = list(zip(port.columns, map(str.strip, parts), strict=True))
    if any(name.startswith("=") and cell != name[1:] for name, cell in cells):
        return None
    return dict(cells)


def _frames(line: bytes, cells: Mapping[str, str]) -> list[Frame]:
    if not re.fullmatch("[0-9]{1,6}", cells.get("channel", "0")):
        raise InputError("the channel is not a number")
    channel = int(cells["channel"]) if "channel" in cells else None
    if cells.get("fault", "").strip("0"):
        return [Frame(Meaning.FAULT, line, channel, text=f"fault {cells['fault']!a}")]
    labels = {name: cells[name] for name in _LABELS if name in cells}
    if not all(label.isprintable() for label in labels.values()):
        raise InputError("it holds control characters")
    tested = {name: cell for name, cell in cells.items() if cell.lower() not in _UNTESTED}
    value, unit = _length(tested["value"], cells.get("unit")) if "value" in tested else (None, None)
    shared = Frame(Meaning.READING, line, channel, unit=unit, fields=labels)
    return readings(shared, value, _results(tested))


def _length(cell: str, unit_cell: str | None) -> tuple[Decimal, LengthUnit | None]:
    match = _LENGTH.fullmatch(cell)
    if not match:
        raise InputError("the value is not a number")
    value = Decimal(match[1] + match[2].replace(",", "."))
    units = {unit_named(word) for word in (match[3], unit_cell) if word}
    if not units:
        return value, None
    unit = units.pop()
    if units or unit is None or unit.base not in ("mm", "in"):
        raise InputError("the unit is not one of length")
    value = value * unit.factor.numerator / unit.factor.denominator
    return value, "mm" if unit.base == "mm" else "in"


def _results(cells: Mapping[str, str]) -> dict[str, object]:
    results: dict[str, object] = {}
    for name, cell in cells.items():
        if name in CHECKS:
            try:
                results[f"{name}_enters"] = parse_entry(cell, name, name)
            except InputError:
                raise InputError(
                    f"{name} must be OK, NOK, pass or fail; "
                    f"where 1 or yes means that the gauge entered, call it {name}_enters"
                ) from None
        elif name in _ENTRIES:
            results[name] = parse_truth(cell)
        elif name in _COUNTS:
            turns, unit = parse_quantity(cell, None)
            if unit and unit.base != "turns":
                raise InputError(f"{name} is not in turns")
            results[name] = float(turns)
    return results


DRIVER = LineDriver(TextPort, parse, TextPort.asking)
