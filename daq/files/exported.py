"""Pitchline's own exports. Their cells are taken as written, and a verdict is no measurement."""

import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from daq.files.cells import parse_quantity, parse_truth
from daq.files.dates import Calendar
from daq.files.fields import QUANTITIES, TRUTHS
from standards.errors import InputError

OTHER_FIELDS = "other_fields"
OURS = frozenset(
    (
        *("seq", "local_time", "received", "plan_revision", "version", "from_register"),
        *("result", "marginal", "thread_unit", "pitch_diameter", "lower", "upper"),
        *("reason_codes", "reasons", "notes", "gauge_flags", "implied", OTHER_FIELDS),
        *("void", "void_seq", "void_time", "void_by", "void_reason"),
    )
)
"""The columns that are not the reading's own."""

_MARKS = frozenset(("result", "thread_unit", "plan_revision"))
_VOID = {"time": "void_time", "operator": "void_by", "reason": "void_reason"}
_FORMULA = ("=", "+", "-", "@")
_GUARDED = tuple(f"'{sign}" for sign in _FORMULA)
# Guards that readers take off, a workbook's escapes, and what would pass for a list.
_ALTERED = re.compile(r"""^(?:'|="|\[)|_x[0-9A-Fa-f]{4}_""")


@dataclass(frozen=True)
class Exported:
    """What an export says about a reading, beside the reading's own fields."""

    seq: int
    result: str
    from_register: Mapping[str, float | None]
    implied: frozenset[str]
    """Fields that the reading left to the plan."""
    void: Mapping[str, str] | None
    """The time, operator and reason of its void."""
    void_seq: int


def is_export(headings: Sequence[str]) -> bool:
    return _MARKS.issubset(headings)


def guarded(text: str) -> str:
    """A CSV cell that no spreadsheet takes for a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA) else text


def survives_a_cell(text: str) -> bool:
    """Whether a table's reader gives this text back unchanged."""
    return (
        text.isprintable()
        and text == text.strip()
        and unicodedata.is_normalized("NFC", text)
        and not _ALTERED.search(text)
    )


def read_exported(
    cells: Mapping[str, Any], typed: bool, calendar: Calendar
) -> tuple[dict[str, object], Exported]:
    """The reading's fields, and the rest. Cells are `typed` in JSON, and text in a table."""
    if not typed:
        cells = {name: _typed(name, cell, calendar) for name, cell in cells.items() if cell != ""}
    fields = {name: cell for name, cell in cells.items() if name not in OURS}
    fields |= _holding(cells, OTHER_FIELDS, dict)
    implied = frozenset(_holding(cells, "implied", str).split())
    if "unit" in implied and fields.get("unit") == cells.get("thread_unit"):
        fields.pop("unit", None)
    void = {key: text for key, name in _VOID.items() if (text := _holding(cells, name, str))}
    return fields, Exported(
        seq=_holding(cells, "seq", int),
        result=_holding(cells, "result", str),
        from_register=_holding(cells, "from_register", dict),
        implied=implied,
        void=void if _holding(cells, "void", bool) else None,
        void_seq=_holding(cells, "void_seq", int),
    )


def _holding(cells: Mapping[str, Any], name: str, kind: type) -> Any:
    value = cells.get(name)
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{name}: {str(value)[:60]!r} is not what an export holds there")
    return value or kind()


def _typed(name: str, cell: str, calendar: Calendar) -> object:
    try:
        if name in ("seq", "void_seq"):
            return int(parse_quantity(cell, None)[0])
        if name in TRUTHS or name == "void":
            return parse_truth(cell)
        if name in ("time", "void_time"):
            return calendar.parse(cell).isoformat()
        if name in QUANTITIES and name not in OURS:
            size, unit = parse_quantity(cell, None)
            if unit:
                raise InputError(f"write {cell!r} without its unit")
            return float(size)
        if name in (OTHER_FIELDS, "from_register") or (
            name in ("gauge", "flank_errors") and cell.startswith("[")
        ):
            return json.loads(cell)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: {cell[:60]!r} is not valid JSON") from None
    return cell[1:] if cell.startswith(_GUARDED) else str(cell)
