"""A reading as one flat, typed row: the columns of exports, DataFrames and the SQL view."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from db.scored import FROM_REGISTER
from standards.reading import Reading, StepPair, parse_reading
from standards.terms import Element, Kind, Result, Side, Stage, Unit

SEPARATOR = "; "
"""Between the members of a list that is given as one text."""


class Type(StrEnum):
    TEXT = "text"
    INTEGER = "integer"
    NUMBER = "number"
    BOOLEAN = "boolean"
    TIME = "time"


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    meaning: str
    choices: tuple[str, ...] = ()
    """Every value that it can have, where those are fixed."""


def _word(name: str, words: type[StrEnum], meaning: str) -> Column:
    choices = tuple(word.value for word in words if word is not Result.REJECTED)
    return Column(name, Type.TEXT, meaning, choices)


COLUMNS = (
    Column("seq", Type.INTEGER, "its number in the order of storage"),
    Column("id", Type.TEXT, "unique within the station"),
    Column("time", Type.TIME, "when it was taken"),
    Column("station", Type.TEXT, "where it was taken"),
    Column("part", Type.TEXT, "the part number"),
    Column("feature", Type.TEXT, "which thread of the part"),
    Column("thread", Type.TEXT, "the designation, in its canonical form"),
    _word("side", Side, "the side, if the reading stated it"),
    _word("kind", Kind, "how it was gauged"),
    _word("result", Result, "the verdict"),
    Column("pitch_diameter", Type.NUMBER, "null where the reading gives none"),
    Column("lower", Type.NUMBER, "the lower limit used"),
    Column("upper", Type.NUMBER, "the upper limit used"),
    _word("thread_unit", Unit, "the unit of pitch_diameter, lower and upper"),
    Column("marginal", Type.BOOLEAN, "a diameter lies within the uncertainty of a limit"),
    Column("reason_codes", Type.TEXT, "the codes of the reasons why it did not pass"),
    Column("reasons", Type.TEXT, "those reasons in words"),
    Column("notes", Type.TEXT, "corrections and assumptions"),
    Column("serial", Type.TEXT, "the piece"),
    Column("lot", Type.TEXT, "its lot"),
    Column("operator", Type.TEXT, "who gauged it"),
    Column("machine", Type.TEXT, "the machine that made it"),
    Column("tool", Type.TEXT, "the tool that cut it"),
    Column("subgroup", Type.TEXT, "the subgroup that the sender named"),
    Column("step", Type.TEXT, "the step of the job"),
    Column("gauge", Type.TEXT, "the ids of the gauges named, sorted"),
    _word("stage", Stage, "the stage, if the reading stated it"),
    _word("unit", Unit, "the unit of the lengths from here on"),
    Column("uncertainty", Type.NUMBER, "the expanded uncertainty that the reading stated"),
    Column("value", Type.NUMBER, "a diameter read directly"),
    _word("element", Element, "the diameter that was gauged, if stated"),
    Column("go_enters", Type.BOOLEAN, "the GO gauge entered"),
    Column("nogo_enters", Type.BOOLEAN, "the NOT GO gauge entered"),
    Column("nogo_turns", Type.NUMBER, "how far the NOT GO gauge entered"),
    Column("over_wires", Type.NUMBER, "the measurement over wires"),
    Column("wire", Type.NUMBER, "the mean diameter of the wires"),
    Column("force", Type.NUMBER, "the measuring force, in N"),
    Column("contact_length", Type.NUMBER, "the length of the wires' contact with the anvil"),
    Column("lean_correction", Type.BOOLEAN, "whether to correct for the lean of the wires"),
    Column("temperature", Type.NUMBER, "of the piece, in °C"),
    Column("pitch_error", Type.NUMBER, "the error of pitch, for the virtual size"),
    Column("flank_error_1", Type.NUMBER, "the first of flank_errors, in degrees"),
    Column("flank_error_2", Type.NUMBER, "the second of flank_errors, in degrees"),
    Column("l1", Type.NUMBER, "turns of the L1 gauge past its basic position"),
    Column("l2", Type.NUMBER, "turns of the L2 gauge past its basic position"),
    Column("l3", Type.NUMBER, "turns of the L3 gauge past its basic position"),
    Column("l1_engaged", Type.NUMBER, "counted turns of the L1 gauge"),
    Column("l2_engaged", Type.NUMBER, "counted turns of the L2 gauge"),
    Column("l3_engaged", Type.NUMBER, "counted turns of the L3 gauge"),
    Column("l1_basic", Type.NUMBER, "the L1 gauge's basic count"),
    _word("crest", StepPair, "the pair of steps of the 6-step crest gauge"),
    _word("root", StepPair, "the pair of steps of the 6-step root gauge"),
    Column("crest_flat", Type.NUMBER, "the width of the crest's flat"),
    Column("root_flat", Type.NUMBER, "the width of the root's flat"),
    Column("taper", Type.NUMBER, "diameter per length"),
    Column("received", Type.TIME, "when it reached Pitchline"),
    Column("plan_revision", Type.INTEGER, "the revision of the plan that scored it"),
    Column("version", Type.TEXT, "the version of Pitchline that scored it"),
    Column("void", Type.BOOLEAN, "it was taken back"),
    Column("void_time", Type.TIME, "when it was first voided"),
    Column("void_by", Type.TEXT, "who voided it"),
    Column("void_reason", Type.TEXT, "why it was voided"),
)

_EMPTY: dict[str, Any] = dict.fromkeys(column.name for column in COLUMNS)
_TIMES = tuple(column.name for column in COLUMNS if column.type is Type.TIME)
_SETTLED = {"id", "time", "station", "part", "feature", "thread"}
_AS_SENT = frozenset(Reading.model_fields) - _SETTLED
_AS_STORED = tuple(_EMPTY.keys() - _AS_SENT - {"flank_error_1", "flank_error_2"})


def flat(item: Mapping[str, Any]) -> dict[str, Any]:
    """An item of `db.listing` as `COLUMNS`, in their order. Times are in UTC.

    The values are those that were scored: "8.93" is a number, and a wire size from the gauge
    register takes the place of the sender's. The sender's own extra fields are left out.
    """
    sent = {name: item[name] for name in _AS_SENT.intersection(item)}
    given = parse_reading(sent | item.get(FROM_REGISTER, {})).as_dict()
    angles = given.pop("flank_errors", (None, None))
    row = _EMPTY | given | {name: item.get(name) for name in _AS_STORED}
    row["flank_error_1"], row["flank_error_2"] = angles
    row["unit"] = row["unit"] or row["thread_unit"]
    row["gauge"] = SEPARATOR.join(sorted(set(row["gauge"] or ()))) or None
    row["reason_codes"] = SEPARATOR.join(each["code"] for each in item["reasons"]) or None
    row["reasons"] = SEPARATOR.join(each["text"] for each in item["reasons"]) or None
    row["notes"] = SEPARATOR.join(item["notes"]) or None
    for name in _TIMES:
        if written := row[name]:
            row[name] = datetime.fromisoformat(written)
    return row
