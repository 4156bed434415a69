"""Which field of a reading a column holds, and in what unit."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from daq.files.units import Measure, unit_named
from standards.wording import refuse_unknown

# Beside a reading's own fields: `go` and `nogo` hold whether the check passed, `date` joins `time`,
# and the three diameters are a `value` whose heading names the element.
_SYNONYMS = {
    "id": "reading id, record id, measurement id",
    "time": "timestamp, date time, date and time, time of day, measured at, taken at",
    "date": "inspection date, measurement date",
    "station": "station id, station name, workstation",
    "part": "part number, part no, part nr, part id, pn, article",
    "feature": "characteristic, feature name",
    "thread": "designation, thread designation, thread size, thread spec, thread callout",
    "side": "thread side, internal external, int ext",
    "kind": "reading kind",
    "unit": "units, uom",
    "stage": "coating stage",
    "serial": "serial number, serial no, serial nr, sn, piece, piece no, piece number",
    "lot": "lot number, lot no, lot id, batch, batch number, batch no",
    "operator": "operator id, inspector, inspected by, checked by",
    "machine": "machine id, machine no, machine number",
    "tool": "tool id, tool no, tool number",
    "subgroup": "subgroup id, subgroup no",
    "step": "",
    "gauge": "gage, gauge id, gage id, gauge no, gage no, gauges, gages",
    "element": "",
    "go": "go gauge, go gage, go plug, go ring, go check, go result",
    "nogo": "not go, "
    + ", ".join(
        f"{no} go {what}"
        for no in ("no", "not")
        for what in ("gauge", "gage", "plug", "ring", "check", "result")
    ),
    "go_enters": "go entered",
    "nogo_enters": "not go enters, no go entered, not go entered",
    "nogo_turns": "not go turns",
    "over_wires": "over wire, measurement over wires, measure over wires, size over wires, mow, "
    "dimension over wires, diameter over wires, reading over wires",
    "wire": "wire diameter, wire dia, wire size, wire ø",
    "force": "measuring force",
    "contact_length": "",
    "lean_correction": "",
    "temperature": "temp",
    "uncertainty": "measurement uncertainty, expanded uncertainty",
    "pitch_error": "",
    "flank_errors": "",
    "l1": "l1 turns",
    "l2": "l2 turns",
    "l3": "l3 turns",
    "l1_engaged": "",
    "l2_engaged": "",
    "l3_engaged": "",
    "l1_basic": "",
    "crest": "",
    "root": "",
    "crest_flat": "",
    "root_flat": "",
    "taper": "",
    "value": "measured value, measurement, diameter",
    "pitch_diameter": "pitch dia, pitch ø, pd, effective diameter, effective dia",
    "major_diameter": "major dia, major ø, major",
    "minor_diameter": "minor dia, minor ø, minor",
}
FIELDS = tuple(_SYNONYMS)
_LONGEST = 200
_BRACKETS = re.compile(r"(.+?)\s*[(\[（]\s*(?:in )?([^()\[\]]+)[)\]）]")
_UNIT_PLACES = (_BRACKETS, re.compile(r"(.+?)[ _,/]+(?:in )?([^ _,/]+)"))


@dataclass(frozen=True, eq=False)  # Hashed for every cell, so by identity.
class Column:
    heading: str
    field: str | None
    """None for a column that is only kept with the reading."""
    unit: Measure | None = None
    remark: str = ""
    """What the heading has in brackets, where that is no unit."""


@lru_cache(maxsize=1024)
def spelling(heading: str) -> str:
    """A heading without its letter case, spaces and punctuation."""
    folded = unicodedata.normalize("NFKC", heading).casefold().replace("#", "no")
    return re.sub(r"[\W_]+", "", folded) or folded


_FIELD_BY_SPELLING = {
    spelling(name): field
    for field, synonyms in _SYNONYMS.items()
    for name in (field, *synonyms.split(", "))
    if name
}


@lru_cache(maxsize=1024)
def split_unit(heading: str) -> tuple[str, Measure | None]:
    """`Over wires (mm)`, `over_wires_mm` and `Over wires, mm` all give the name and millimetres."""
    if len(heading) <= _LONGEST:
        for place in _UNIT_PLACES:
            if (found := place.fullmatch(heading.strip())) and (unit := unit_named(found[2])):
                return found[1], unit
    return heading, None


@lru_cache(maxsize=1024)
def _recognise(heading: str) -> Column:
    name, unit = split_unit(heading)
    field = _FIELD_BY_SPELLING.get(spelling(heading)) or _FIELD_BY_SPELLING.get(spelling(name))
    if unit is None and len(heading) <= _LONGEST and (found := _BRACKETS.fullmatch(heading)):
        outside = _FIELD_BY_SPELLING.get(spelling(found[1]))
        if field in (None, outside):
            return Column(heading, outside, remark=found[2].strip())
    return Column(heading, field, unit)


def field_of(heading: str) -> str | None:
    return _recognise(heading).field


def field_named(name: str) -> str:
    """The field that a flag names."""
    field = _FIELD_BY_SPELLING.get(spelling(name), name)
    refuse_unknown([field], FIELDS, "field")
    return field


def is_headed(heading: str, name: str) -> bool:
    """Whether the user's `name` means this heading; its unit may be left off."""
    return spelling(name) in (spelling(heading), spelling(split_unit(heading)[0]))


def lay_out(headings: tuple[str, ...], mapped: Mapping[str, str]) -> tuple[Column, ...]:
    """Each heading's meaning. A flag outranks the field's own name, which outranks a synonym."""
    ranked = []
    for heading in headings:
        column = _recognise(heading)
        chosen = next((field for name, field in mapped.items() if is_headed(heading, name)), None)
        if chosen is not None:
            ranked.append((2, Column(heading, chosen or None, column.unit)))
        elif column.remark:
            ranked.append((-1, column))
        else:
            ranked.append((int(is_headed(heading, column.field or "")), column))
    best: dict[str | None, int] = {}
    for rank, column in ranked:
        best[column.field] = max(rank, best.get(column.field, rank))
    return tuple(
        column if column.field and rank == best[column.field] else _kept(column.heading)
        for rank, column in ranked
    )


def _kept(heading: str) -> Column:
    # Under a field's own name, the cell would be taken for that field after all.
    return Column(f"{heading} (unused)" if heading in _SYNONYMS else heading, None)
