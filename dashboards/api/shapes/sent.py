"""Readings and events as they are sent."""

from typing import Any, get_args

from daq.message import MAX_READINGS
from db.reading_columns import COLUMNS, Column, Type
from spc.service.event import Event, EventKind
from standards.reading import Reading

_COLUMNS = {column.name: column for column in COLUMNS}
_TEXT = {"type": ["string", "number", "null"]}
_SPELLINGS = {
    Type.NUMBER: ["number", "string", "null"],
    Type.BOOLEAN: ["boolean", "string", "number", "null"],
    Type.TIME: ["string", "null"],
    Type.TEXT: _TEXT["type"],
}


def _as_sent(column: Column) -> dict[str, Any]:
    """The intake reads "8.93" as a number and "yes" as true, and keeps them as they came."""
    choices = f": {', '.join(column.choices)}" if column.choices else ""
    return {"type": _SPELLINGS[column.type], "description": column.meaning + choices}


READING_FIELDS = {name: _as_sent(c) for name, c in _COLUMNS.items() if name in Reading.model_fields}
READING_FIELDS |= {
    "thread": _TEXT | {"description": "the designation; needed until the plan knows the feature"},
    "unit": _TEXT | {"description": "mm or in, for all lengths; by default the thread's own"},
    "gauge": {"type": ["array", *_TEXT["type"]], "description": "a gauge's id, or a list"},
    "flank_errors": {"type": ["array", "string", "null"], "description": "two angles in degrees"},
}
SENT_READING = {
    "title": "Reading",
    "type": "object",
    "properties": READING_FIELDS,
    "required": ["part"],
    "additionalProperties": True,
    "examples": [{"id": "a1", "part": "stud-40", "thread": "M10x1.5-6g", "value": 8.93}],
}
SENT_EVENT = {
    "title": "Event",
    "type": "object",
    "properties": dict.fromkeys(("station", *Event.model_fields), _TEXT)
    | {
        "kind": {"type": "string", "enum": list(get_args(EventKind))},
        "reading": _TEXT | {"description": "the id of the reading that a void takes back"},
    },
    "required": ["kind"],
    "additionalProperties": True,
    "examples": [{"kind": "void", "reading": "a1", "operator": "op-17", "reason": "wrong part"}],
}


def one_or_many(schema: dict[str, Any]) -> dict[str, Any]:
    """The body of a route that reads its bytes itself, so that it can keep bad ones."""
    either = {"anyOf": [schema, {"type": "array", "items": schema, "maxItems": MAX_READINGS}]}
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": either}}}}
