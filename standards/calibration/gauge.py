"""One gauge, as the register describes it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Self

from pydantic import BeforeValidator, ValidationError, model_validator

from standards.band import band
from standards.catalog import read_designation
from standards.conversion import in_unit
from standards.errors import InputError
from standards.exact import exact
from standards.gauges import TurnGauges
from standards.keys import Ends, Table
from standards.limits import Limits, Range
from standards.terms import Element, Side, Unit
from standards.thread import Conditions
from standards.validation import Count, Number, Positive, SideWord, Text, UnitWord, Words, complaint
from standards.wording import either


class GaugeType(StrEnum):
    PLUG = "plug"
    RING = "ring"
    WIRES = "wires"
    INSTRUMENT = "instrument"


class Role(StrEnum):
    GO = "go"
    NOGO = "nogo"
    L1 = "l1"
    L2 = "l2"
    L3 = "l3"

    @property
    def label(self) -> str:
        return "NOT GO" if self is Role.NOGO else self.name


GAUGED_SIDE = {GaugeType.PLUG: Side.INTERNAL, GaugeType.RING: Side.EXTERNAL}
_TAPER_ROLES = {GaugeType.PLUG: (Role.L1, Role.L3), GaugeType.RING: (Role.L1, Role.L2)}
_SCREW_KEYS = ("role", "limits", "wear_limit", "basic_count", "offset")
_OWN_KEYS = {
    GaugeType.PLUG: (*_SCREW_KEYS, "major_limits", "pitch_tolerance", "angle_tolerance"),
    GaugeType.RING: (*_SCREW_KEYS, "minor_limits"),
    GaugeType.WIRES: ("diameter", "limits", "wear_limit"),
    GaugeType.INSTRUMENT: (),
}
_LONGEST_INTERVAL = 3660


class Gauge(Table):
    """Lengths are in `length_unit`."""

    id: Text
    type: Annotated[GaugeType, BeforeValidator(Words(GaugeType, wire=GaugeType.WIRES))]
    marking: Text = ""
    thread: Text | None = None
    side: SideWord | None = None  # of the parts; a plug or a ring implies it
    role: (
        Annotated[Role, BeforeValidator(Words(Role, not_go=Role.NOGO, no_go=Role.NOGO))] | None
    ) = None
    unit: UnitWord | None = None
    limits: Ends | None = None  # of a new gauge's pitch diameter, or of a wire
    wear_limit: Positive | None = None
    major_limits: Ends | None = None
    minor_limits: Ends | None = None
    pitch_tolerance: Positive | None = None  # ±, on single and cumulative error alike
    angle_tolerance: Positive | None = None  # ± minutes of arc, on each half angle
    interval_days: Count | None = None
    interval_uses: Count | None = None
    diameter: Positive | None = None  # of a set of wires, as calibrated
    basic_count: Positive | None = None  # turns that a Dryseal gauge engages at its basic step
    offset: Number | None = None  # turns past basic that a Dryseal gauge goes on its master

    @classmethod
    def checked(cls, keys: Mapping[str, object]) -> Self:
        """From what someone typed, where None and "" mean not given. Faults are InputErrors."""
        try:
            return cls.model_validate({k: v for k, v in keys.items() if v not in (None, "")})
        except ValidationError as error:
            raise InputError(complaint(error)) from None

    @property
    def length_unit(self) -> Unit:
        return self.unit or (self.gauged().unit if self.type in GAUGED_SIDE else Unit.MM)

    @property
    def kind(self) -> str:
        """Such as "NOT GO plug"."""
        return f"{self.role.label} {self.type}" if self.role else self.type.value

    def gauged(self) -> Limits:
        """The thread that a plug or a ring gauges, in its standard's unit."""
        assert self.thread
        read = read_designation(self.thread, GAUGED_SIDE[self.type])
        # Where the class is left open, any will do: such a gauge's limits are typed.
        return read.limits(read.threads[0], Conditions(read.default_stage))

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        if not self.id:
            raise ValueError("id is empty")
        for keys in _OWN_KEYS.values():
            for key in keys:
                if getattr(self, key) is not None and key not in _OWN_KEYS[self.type]:
                    raise ValueError(f"{key} does not apply to the type {self.type}")
        if (self.interval_days or 0) > _LONGEST_INTERVAL:
            raise ValueError(f"interval_days must be at most {_LONGEST_INTERVAL}")
        if self.type is GaugeType.WIRES and not (self.diameter and self.unit):
            raise ValueError("wires need their diameter and its unit")
        if self.type in GAUGED_SIDE:
            self._check_screw_gauge()
        elif self.thread:
            read_designation(self.thread, self.side)
        if self.limits and self.wear_limit:
            check_wear_limit(self.type, *self.limits, self.wear_limit)
        return self

    def _check_screw_gauge(self) -> None:
        if not self.thread:
            raise ValueError(f"thread is missing: which thread does the {self.type} gauge?")
        if self.side not in (None, side := GAUGED_SIDE[self.type]):
            raise ValueError(f"a {self.type} gauges {side} threads, but side is {self.side}")
        thread = in_unit(self.gauged(), self.length_unit)
        in_turns = isinstance(thread.gauges, TurnGauges)
        roles = _TAPER_ROLES[self.type] if in_turns else (Role.GO, Role.NOGO)
        if self.role not in roles:
            raise ValueError(f"role must be {either(roles)} on a {self.type} for {self.thread}")
        if not in_turns and (self.basic_count or self.offset is not None):
            raise ValueError("basic_count and offset apply only to Dryseal gauges")
        if abs(self.offset or 0) > 1:
            raise ValueError(f"offset is in turns, from -1 to 1, not {self.offset:g}")
        if (self.pitch_tolerance or 0) > thread.pitch / 10:
            raise ValueError(
                f"pitch_tolerance is over a tenth of the pitch: give it in {thread.unit}"
            )
        for key, element, sizes in (
            ("limits", Element.PITCH, self.limits),
            ("wear_limit", Element.PITCH, self.wear_limit and (self.wear_limit,)),
            ("major_limits", Element.MAJOR, self.major_limits),
            ("minor_limits", Element.MINOR, self.minor_limits),
        ):
            for size in sizes or ():
                check_size(key, size, element, thread)


def check_size(name: str, size: float, element: Element, thread: Limits) -> None:
    """Refuse what is more than a pitch from this diameter of the thread: a slip, not a size."""
    ends = thread.of(element)
    if ends == Range() and thread.basic:
        basic = thread.basic
        sizes = {Element.MAJOR: basic.major, Element.MINOR: basic.minor}
        ends = Range.of(sizes.get(element, basic.pitch_diameter), None)
    near = band(element, ends, thread, thread.clause)
    if near and not near.plausible(exact(size)):
        raise InputError(
            f"{name}: {size:g} {thread.unit} is more than a pitch from the {element} diameter "
            f"of {thread.designation}: wrong unit or wrong gauge?"
        )


def check_wear_limit(type: GaugeType, least: float, most: float, worn: float) -> None:
    if type is GaugeType.RING and worn < most:
        raise InputError(f"a ring wears larger: wear_limit must be at least {most:g}")
    if type is not GaugeType.RING and worn > least:
        raise InputError(f"this gauge wears smaller: wear_limit must be at most {least:g}")
