"""One reading, as a station or a file gives it."""

import re
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from standards.errors import InputError
from standards.gauge_ids import gauge_ids
from standards.terms import Element, Kind
from standards.validation import (
    Flag,
    Moment,
    NotNegative,
    Number,
    Positive,
    SideWord,
    StageWord,
    Text,
    UnitWord,
    Words,
    check_unknown,
    complaint,
    storable,
    text,
)
from standards.wording import either, shown


class StepPair(StrEnum):
    """The pair of steps of a 6-step gauge that the part's face lies between."""

    MN = "MN"
    B = "B"
    MX = "MX"
    NONE = "none"


# Each kind's fields, those that give its result first.
_RESULT_FIELDS = {
    Kind.GO_NOGO: ("go_enters", "nogo_enters", "nogo_turns"),
    Kind.WIRES: ("over_wires",),
    Kind.TURNS: (
        *("l1", "l2", "l3", "l1_engaged", "l2_engaged", "l3_engaged"),
        *("crest", "root", "crest_flat", "root_flat", "taper"),
    ),
    Kind.DIAMETER: ("value",),
}
_OTHER_FIELDS = {
    Kind.GO_NOGO: ("element",),
    Kind.WIRES: (
        *("wire", "force", "contact_length", "lean_correction", "temperature"),
        *("pitch_error", "flank_errors"),
    ),
    Kind.TURNS: ("l1_basic",),
    Kind.DIAMETER: ("element", "pitch_error", "flank_errors"),
}
KIND_FIELDS = {kind: frozenset(_RESULT_FIELDS[kind] + _OTHER_FIELDS[kind]) for kind in Kind}
_FOREIGN = {kind: frozenset().union(*KIND_FIELDS.values()) - KIND_FIELDS[kind] for kind in Kind}
_KIND_OF = {name: kind for kind, names in _RESULT_FIELDS.items() for name in names}
LABELS = frozenset(
    ("id", "time", "station", "serial", "lot", "operator", "machine", "tool", "subgroup", "step")
)
"""The fields that say which reading it is. Scoring must not depend on them."""
NEEDS_WIRE = "a wires reading needs wire, the mean diameter of the wires"
_kind_word = Words(Kind, go_no_go=Kind.GO_NOGO)


def _two_angles(value: object) -> object:
    angles = re.split(r"\s*[;,]\s*|\s+", text(value).strip("[] ")) if type(value) is str else value
    if not isinstance(angles, list | tuple) or len(angles) != 2:
        raise ValueError("must be two angles in degrees, such as [0.25, -0.1]")
    return angles


_ElementWord = Annotated[Element, BeforeValidator(Words(Element, pitch_diameter=Element.PITCH))]
_StepWord = Annotated[StepPair, BeforeValidator(Words(StepPair))]


class Reading(BaseModel):
    """Lengths are in `unit`, or else in the thread's own. Unknown fields are kept."""

    model_config = ConfigDict(frozen=True, extra="allow")

    id: Text | None = None
    time: Moment | None = None
    station: Text | None = None
    part: Text | None = None
    feature: Text = "thread"
    thread: Text | None = None
    side: SideWord | None = None
    kind: Kind
    unit: UnitWord | None = None
    stage: StageWord | None = None
    uncertainty: Positive | None = None
    serial: Text | None = None
    lot: Text | None = None
    operator: Text | None = None
    machine: Text | None = None
    tool: Text | None = None
    subgroup: Text | None = None
    step: Text | None = None
    gauge: Annotated[tuple[str, ...], BeforeValidator(gauge_ids)] = ()

    go_enters: Flag | None = None
    nogo_enters: Flag | None = None
    nogo_turns: NotNegative | None = None

    over_wires: Number | None = None
    wire: Positive | None = None
    force: Positive | None = None
    contact_length: Positive | None = None
    lean_correction: Flag | None = None
    temperature: Number | None = None
    pitch_error: Number | None = None
    flank_errors: Annotated[tuple[Number, Number], BeforeValidator(_two_angles)] | None = None

    l1: Number | None = None
    l2: Number | None = None
    l3: Number | None = None
    l1_engaged: NotNegative | None = None
    l2_engaged: NotNegative | None = None
    l3_engaged: NotNegative | None = None
    l1_basic: Positive | None = None
    crest: _StepWord | None = None
    root: _StepWord | None = None
    crest_flat: NotNegative | None = None
    root_flat: NotNegative | None = None
    taper: Number | None = None

    value: Number | None = None
    element: _ElementWord = Element.PITCH

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, fields: object) -> object:
        if type(fields) is not dict and not isinstance(fields, Mapping):
            raise ValueError(f"a reading must be an object with named fields, not {shown(fields)}")
        given = {
            name: value
            for name, value in fields.items()
            if value is not None and (type(value) is not str or value.strip())
        }
        if not _KNOWN.issuperset(given):
            _check_unknown_fields(given)
        given["kind"] = _kind(given)
        return given

    def as_dict(self) -> dict[str, Any]:
        """The fields that were given, and `kind`, as JSON. It parses back to an equal reading."""
        return self.model_dump(mode="json", exclude_unset=True)


_KNOWN = frozenset(Reading.model_fields)


def _check_unknown_fields(given: Mapping[Any, object]) -> None:
    for name, value in given.items():
        if not isinstance(name, str):
            raise ValueError(f"a field's name must be text, not {shown(name)}")
        if name not in _KNOWN:
            try:
                storable(name)
                check_unknown(value)
            except ValueError as error:
                raise ValueError(f"the field {shown(name)} {error}") from None


def _kind(given: dict[str, object]) -> Kind:
    """The kind that is stated or that the fields imply, once the fields are seen to suit it."""
    if "kind" in given:
        try:
            kind = _kind_word(given["kind"])
        except ValueError as error:
            raise ValueError(f"kind {error}") from None
    elif implied := next((_KIND_OF[name] for name in given if name in _KIND_OF), None):
        kind = implied
    else:
        raise ValueError("nothing was gauged: give value, over_wires, go_enters or l1")

    if not _FOREIGN[kind].isdisjoint(given):
        foreign = either(sorted(_FOREIGN[kind].intersection(given)), "and")
        raise ValueError(f"a {kind} reading cannot hold {foreign}: send each kind on its own")
    if given.keys().isdisjoint(_RESULT_FIELDS[kind]):
        raise ValueError(f"a {kind} reading needs {either(_RESULT_FIELDS[kind])}")
    if kind is Kind.WIRES and "wire" not in given and not given.get("gauge"):
        raise ValueError(NEEDS_WIRE)
    if kind is Kind.TURNS:
        for gauge in ("l1", "l2", "l3"):
            if gauge in given and f"{gauge}_engaged" in given:
                raise ValueError(f"give {gauge} or {gauge}_engaged, not both")
    return kind


def _reader(name: str) -> Callable[[object], object] | None:
    """The function that checks a field, if it leaves nothing for pydantic to do."""
    field = Reading.model_fields[name]
    given = get_args(field.annotation)
    checks = field.metadata or (get_args(given[0])[1:] if given else ())
    plain = checks and name not in ("gauge", "flank_errors")
    return checks[0].func if plain else None


_READERS = {name: read for name in _KNOWN if (read := _reader(name))} | {"kind": _kind_word}
_DEFAULTS = {name: field.default for name, field in Reading.model_fields.items()}


def _ordinary(fields: Mapping[str, object]) -> Reading | None:
    """What pydantic would give, in half the time. None if a field is unknown, blank or wrong."""
    if type(fields) is not dict or not fields.keys() <= _READERS.keys():
        return None
    try:
        given = {name: _READERS[name](value) for name, value in fields.items()}
        given["kind"] = _kind(given)
    except ValueError:
        return None
    if "" in given.values():
        return None
    reading = Reading.__new__(Reading)
    put = object.__setattr__
    put(reading, "__dict__", _DEFAULTS | given)
    put(reading, "__pydantic_fields_set__", set(given))
    put(reading, "__pydantic_extra__", {})
    put(reading, "__pydantic_private__", None)
    return reading


def split_labels(fields: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, object]]:
    """The labels, as a `Reading` would hold them, and the other fields as they are.

    Raises ValueError for a label that `parse_reading` would refuse.
    """
    labels, rest = {}, dict(fields)
    for name in LABELS.intersection(fields):
        value = rest.pop(name)
        if value is not None and (type(value) is not str or value.strip()):
            labels[name] = _READERS[name](value)
    return labels, rest


def parse_reading(fields: Mapping[str, object]) -> Reading:
    """Check a reading's fields. Null and blank text mean absent; numbers may come as text."""
    if reading := _ordinary(fields):
        return reading
    try:
        return Reading.model_validate(fields)
    except ValidationError as error:
        raise InputError(complaint(error)) from None
