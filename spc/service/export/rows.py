"""A stored reading as one row of an export."""

import json
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from daq.files.exported import OTHER_FIELDS, OURS, survives_a_cell
from db.export import Stored
from db.reading_columns import COLUMNS as FLAT
from db.reading_columns import SEPARATOR, Type
from standards.reading import Reading, parse_reading
from standards.wording import one_line

_OWN = Reading.model_fields
_TYPES = {
    Type.TEXT: str,
    Type.INTEGER: int,
    Type.NUMBER: float,
    Type.BOOLEAN: bool,
    Type.TIME: datetime,
}
COLUMNS: dict[str, type] = {
    **{each.name: _TYPES[each.type] for each in FLAT if each.name in OURS or each.name in _OWN},
    "void_seq": int,
    **dict.fromkeys(("flank_errors", "gauge_flags", "from_register", "implied", OTHER_FIELDS), str),
}
"""The same in every table, whatever the readings hold."""

_TEXTS = frozenset(name for name in _OWN if COLUMNS[name] is str) - {"gauge", "flank_errors"}
_WORDS = frozenset(("unit", "side", "stage", "element", "crest", "root"))

as_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def record(stored: Stored, zone: ZoneInfo) -> dict[str, Any]:
    """The reading's fields in their proper types, with its verdict. Times are in `zone`."""
    row, sent = stored.row, json.loads(stored.row.sent)
    verdict = json.loads(row.verdict)
    reading = parse_reading(sent)
    found: dict[str, Any] = {"seq": row.seq}
    other = {}
    for name, value in sent.items():
        if name not in _OWN:
            other[name] = value
        elif name in reading.model_fields_set:
            value = value if name == "gauge" and type(value) is str else getattr(reading, name)
            found[name] = str(value) if name in _WORDS else value
    planned = {"unit": row.thread_unit} | {key: stored.plan.get(key) for key in ("thread", "side")}
    implied = {name: value for name, value in planned.items() if value and name not in found}
    found |= implied | {name: value for name, value in verdict.items() if name in OURS}
    found |= {
        "id": row.id,
        "station": row.station,
        "time": row.time.astimezone(zone),
        "part": row.part,
        "feature": row.feature,
        "kind": row.kind,
        "reason_codes": SEPARATOR.join(each["code"] for each in verdict["reasons"]),
        "received": row.received.astimezone(zone),
        "plan_revision": row.plan_revision,
        "version": row.version,
        "void": stored.void is not None,
        "implied": " ".join(implied),
        OTHER_FIELDS: other,
    }
    if void := stored.void:
        found |= {
            "void_seq": void.seq,
            "void_time": void.time.astimezone(zone),
            "void_by": void.operator,
            "void_reason": void.why,
        }
    return found


def cells(found: dict[str, Any]) -> dict[str, Any]:
    """A record as a table holds it: one plain value under each of its filled columns."""
    table = {}
    other = dict(found[OTHER_FIELDS])
    for name, value in found.items():
        if isinstance(value, str):
            if not survives_a_cell(value):
                if name in _TEXTS or name == "gauge":
                    other[name] = value
                value = "" if name == "gauge" else one_line(value)
        elif isinstance(value, list | tuple | dict):
            value = _listed(name, value)
        if value is not None and value != "":
            table[name] = value
    if other:
        table[OTHER_FIELDS] = _json_cell(other)
    return table


def _listed(name: str, value: Any) -> str:
    if not value or name == OTHER_FIELDS:
        return ""
    if name in ("reasons", "gauge_flags"):
        return one_line(SEPARATOR.join(each["text"] for each in value))
    return one_line(SEPARATOR.join(value)) if name == "notes" else _json_cell(value)


def _json_cell(value: object) -> str:
    text = as_json(value)
    return text if survives_a_cell(f"x{text}") else json.dumps(value).replace("_x", r"_\u0078")
