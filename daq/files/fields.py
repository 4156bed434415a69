"""From a row's cells to the fields of a reading."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC
from fractions import Fraction
from functools import cache, lru_cache

from daq.files.cells import (
    check_calculated,
    clean,
    is_blank,
    parse_entry,
    parse_quantity,
    parse_truth,
)
from daq.files.dates import Calendar
from daq.files.headings import Column, spelling
from daq.files.options import DecimalMark, FileOptions
from daq.files.units import INCH, MM, MM_PER_INCH, Measure, unit_named
from standards.errors import InputError
from standards.gauge_ids import BETWEEN_IDS

_DIAMETERS = {"pitch_diameter": "pitch", "major_diameter": "major", "minor_diameter": "minor"}
_TURNS = ("l1", "l2", "l3", "l1_engaged", "l2_engaged", "l3_engaged")
_FLATS = ("crest_flat", "root_flat")
_GAUGED = ("go", "nogo", "go_enters", "nogo_enters", "nogo_turns")
MEASUREMENTS = frozenset(
    ("over_wires", "value", "crest", "root", "taper", *_DIAMETERS, *_TURNS, *_FLATS, *_GAUGED)
)

_LENGTHS = (
    "over_wires",
    "wire",
    "contact_length",
    "pitch_error",
    "uncertainty",
    "value",
    *_FLATS,
    *_DIAMETERS,
)
_BASE_UNITS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_LENGTHS, ("mm", "in")),
    **dict.fromkeys((*_TURNS, "l1_basic", "nogo_turns"), ("turns",)),
    "force": ("N",),
    "temperature": ("°C",),
    "taper": ("taper",),
}
QUANTITIES = frozenset(_BASE_UNITS)
TRUTHS = ("go_enters", "nogo_enters", "lean_correction")
_NAMES = ("id", "part", "feature", "operator", "station", "machine", "tool", "lot")
# A set-up value filled down a sheet, or given by a flag, belongs only to the rows that use it.
_NEEDS = {
    **dict.fromkeys(("wire", "force", "contact_length", "lean_correction"), ("over_wires",)),
    "l1_basic": _TURNS,
}
_WORDS = {  # Beyond those that a reading itself takes.
    "kind": {"gonotgo": "go_nogo", "wire": "wires", "3wire": "wires"},
    "side": {"ext": "external", "male": "external", "int": "internal", "female": "internal"},
    "element": {spelling(heading): element for heading, element in _DIAMETERS.items()},
}


@dataclass(frozen=True)
class _Length:
    size: Fraction
    unit: Measure


Filled = dict[str, tuple[Column, object]]


def check_supplied(options: FileOptions) -> None:
    """A mistyped flag is one error, not one for each row."""
    for field, text in options.supplied.items():
        try:
            _read(field, Column(field, field), text, None)
        except InputError as error:
            raise InputError(f"the flag for {field}: {error}") from None
    if "unit" in options.supplied:
        _length_unit(options.supplied["unit"])


def filled_cells(columns: Sequence[Column], cells: Iterable[object]) -> Filled:
    """The cells that hold a field, by field."""
    filled: Filled = {}
    for column, cell in zip(columns, cells, strict=False):
        if column.field and not is_blank(cell, name=column.field in _NAMES):
            other, earlier = filled.setdefault(column.field, (column, cell))
            if earlier is not cell and earlier != cell:
                raise InputError(
                    f"{other.heading!r} and {column.heading!r} both give {column.field}, and they "
                    "differ; rename one, or choose with --map"
                )
    return filled


def time_text(filled: Filled) -> str:
    """The date and the time of day, whether they have a column each or share one."""
    day = str(filled["date"][1]).strip() if "date" in filled else ""
    hour = str(filled["time"][1]).strip() if "time" in filled else ""
    if day and re.match(r"\d{1,2}:\d\d", hour):
        return f"{re.sub(r'[ T]0?0:00(:00)?$', '', day)} {hour}"
    return hour or day


def to_fields(
    columns: Sequence[Column], cells: Sequence[object], options: FileOptions, calendar: Calendar
) -> dict[str, object]:
    """Raises InputError for a cell that cannot be read, or could be read in two ways."""
    filled = filled_cells(columns, cells)
    fields = _kept(columns, cells) if len(filled) < len(cells) else {}
    flagged = [field for field in options.supplied if field not in filled and field != "unit"]
    for field in flagged:
        filled[field] = _flag_column(field), options.supplied[field]
    if "pitch_diameter" in filled and not filled.keys().isdisjoint(("over_wires", *_TURNS)):
        del filled["pitch_diameter"]  # The sheet's own arithmetic, which scoring does afresh.
    if when := time_text(filled):
        moment = calendar.parse(when)
        if moment.tzinfo is None and _is_headed_utc(filled):
            moment = moment.replace(tzinfo=UTC)
        fields["time"] = moment.isoformat()
    for field, (column, cell) in filled.items():
        if field in ("date", "time") or (field in _NEEDS and _is_idle(field, filled)):
            continue
        read = _read_text if isinstance(cell, str) else _read
        try:
            name, value = read(field, column, cell, None if field in flagged else options.decimal)
        except InputError as error:
            raise InputError(f"{column.heading}: {error}") from None
        if fields.setdefault(name, value) is not value:
            raise InputError(f"{column.heading} contradicts {name}")
    _settle_diameter(fields)
    _settle_unit(fields, options.supplied.get("unit"))
    return fields


@cache
def _flag_column(field: str) -> Column:
    return Column(field, field)


def _is_headed_utc(filled: Filled) -> bool:
    remarks = [filled[name][0].remark.upper() for name in ("date", "time") if name in filled]
    return "UTC" in remarks or "GMT" in remarks


def _kept(columns: Sequence[Column], cells: Sequence[object]) -> dict[str, object]:
    kept: dict[str, object] = {}
    for position, (column, cell) in enumerate(zip(columns, cells, strict=False), 1):
        if column.field is None and cell != "":
            repeated = column.heading in kept
            kept[f"{column.heading} (column {position})" if repeated else column.heading] = cell
    return kept


def _is_idle(field: str, filled: Filled) -> bool:
    if not filled.keys().isdisjoint(_NEEDS[field]):
        return False
    # A bare `value` beside a wire may be the size over wires: that doubt must come to light.
    return not MEASUREMENTS.isdisjoint(filled) and ("value" not in filled or "kind" in filled)


def _read(
    field: str, column: Column, cell: object, decimal: DecimalMark | None
) -> tuple[str, object]:
    if isinstance(cell, str):
        check_calculated(cell)
    if field in ("go", "nogo"):
        return f"{field}_enters", parse_entry(cell, column.heading, field)
    if field in TRUTHS:
        return field, parse_truth(cell)
    if field in _BASE_UNITS:
        return field, _quantity(field, column, cell, decimal)
    if not isinstance(cell, str):
        return field, cell
    cell = clean(cell)
    if field in _WORDS:
        return field, _WORDS[field].get(spelling(cell), cell)
    if field == "gauge" and BETWEEN_IDS.search(cell):
        return field, [name.strip() for name in BETWEEN_IDS.split(cell) if name.strip()]
    if field == "flank_errors":
        angles = re.split(r" *[;|] *|,? +|(?<=\.\d),|(?<=\.\d\d),", cell.strip("[]() "))
        return field, [float(parse_quantity(angle, decimal)[0]) for angle in angles]
    return field, cell


# Down a column, the same few parts, threads and sizes come again and again.
_read_text = lru_cache(maxsize=4096, typed=True)(_read)


def _quantity(field: str, column: Column, cell: object, decimal: DecimalMark | None) -> object:
    if column.remark:
        raise InputError(
            f'{column.remark!r} is no known unit; add --map "{column.heading}={field}" to take '
            f'the values as they are, or --map "{column.heading}=" to set them aside'
        )
    if not isinstance(cell, str):
        if column.unit is None:
            return cell
        cell, decimal = repr(cell), None
    size, written = parse_quantity(cell, decimal)
    if written and column.unit and written != column.unit:
        raise InputError(f"the unit of {cell!r} is not that of the heading")
    unit = written or column.unit
    if unit and unit.base not in _BASE_UNITS[field]:
        raise InputError(f"that is no unit for {field}")
    if field in _LENGTHS and unit:
        return _Length(size, unit)
    return float(unit.convert(size) if unit else size)


def _settle_diameter(fields: dict[str, object]) -> None:
    """A column such as `Major diameter` gives both `value` and `element`."""
    for heading, element in _DIAMETERS.items():
        if heading in fields:
            if "value" in fields or fields.setdefault("element", element) != element:
                raise InputError(
                    "a row is one reading, but this one gives several diameters; give each its "
                    'own row, or set a column aside with --map "HEADING="'
                )
            fields["value"] = fields.pop(heading)


def _settle_unit(fields: dict[str, object], supplied: str | None) -> None:
    """Bring the lengths whose heading or cell names a unit to the one unit of the reading."""
    lengths = {name: value for name, value in fields.items() if isinstance(value, _Length)}
    if not lengths and supplied is None and "unit" not in fields:
        return
    named = {length.unit.base for length in lengths.values() if length.unit in (MM, INCH)}
    bare = any(name in fields and name not in lengths for name in _LENGTHS)
    stated = fields.get("unit", supplied if bare or not lengths else None)
    unit = _length_unit(stated) if stated is not None else None
    if "unit" in fields and named and unit not in named:
        raise InputError(f"the unit is {unit}, but the heading or the value says {named.pop()}")
    if unit is None and lengths:
        bases = {length.unit.base for length in lengths.values()}
        if bare and len(named) != 1:
            raise InputError("only some lengths name their unit; give the others' with --unit")
        unit = named.pop() if bare else "mm" if "mm" in bases else "in"  # Inches to mm is exact.
    if unit:
        fields["unit"] = unit
    for name, length in lengths.items():
        size = length.unit.convert(length.size)
        if length.unit.base != unit:
            size = size * MM_PER_INCH if unit == "mm" else size / MM_PER_INCH
        fields[name] = float(size)


def _length_unit(word: object) -> str:
    unit = unit_named(str(word))
    if unit is None or unit not in (MM, INCH):
        raise InputError(f"unit: {str(word)[:60]!r} is neither mm nor in")
    return unit.base
