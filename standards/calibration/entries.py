"""What a calibration asks for. The blank file, the form and the check for gaps all follow it."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum

from standards.calibration.gauge import GAUGED_SIDE, Gauge, GaugeType, Role
from standards.catalog import read_designation
from standards.errors import InputError
from standards.metric.designation import METRIC
from standards.pipe.designation import PIPE
from standards.unified.designation import UNIFIED
from standards.validation import Words, count, flag, not_negative, number, positive, text
from standards.wires.elastic import MATERIALS
from standards.wording import either, shown

POSITIONS = ("start", "middle", "end")
FLANKS = ("left", "right")
INSPECTED = {
    GaugeType.PLUG: ("root_form", "roughness", "hardness"),
    GaugeType.RING: ("relief", "roughness", "hardness"),
}
INSPECTION_NAMES = {
    "root_form": "Root form",
    "relief": "Relief",
    "roughness": "Flank roughness",
    "hardness": "Hardness",
}
_MOST_THREADS = 200
_ANGLE = re.compile(r"(\d+)[° ] *([0-5]?\d(?:\.\d+)?)['′]?", re.ASCII)


class Condition(StrEnum):
    NEW = "new"
    IN_USE = "in_use"


@dataclass(frozen=True)
class SheetField:
    key: str  # dotted, as in TOML
    label: str
    read: Callable[[object], object]
    required: bool = True
    choices: tuple[str, ...] = ()

    @property
    def optional(self) -> bool:
        """False too where it depends on a ring's other entries."""
        return not (self.required or self.key.endswith(("_enters", "minor.diameter")))


@dataclass(frozen=True)
class Section:
    title: str
    help: str
    entries: tuple[SheetField, ...]


def covered(gauge: Gauge) -> bool:
    """Whether JIS B 0261 says how to measure this gauge."""
    if not gauge.thread or gauge.type not in GAUGED_SIDE:
        return False
    standard = read_designation(gauge.thread, GAUGED_SIDE[gauge.type]).standard
    return standard in (METRIC, UNIFIED, PIPE)


def jis_sections(gauge: Gauge) -> tuple[Section, ...]:
    if not covered(gauge):
        raise InputError(
            f"JIS B 0261 covers plugs and rings for metric, Unified and G threads, and not gauge "
            f"{shown(gauge.id)}: record its outside certificate with `pitchline gauge record`"
        )
    general = (
        SheetField("date", "Date, like 2026-03-02", _date),
        SheetField("time", "Time, like 14:30", _time, False),
        SheetField("condition", "Condition", Words(Condition), choices=tuple(Condition)),
        SheetField("measured_by", "Measured by", text),
        SheetField("organisation", "Organisation", text),
        SheetField("temperature", "Temperature, °C", _within(-10, 60, "°C")),
        SheetField("humidity", "Relative humidity, %", _within(0, 100, "%"), False),
        SheetField("equipment", "Equipment and its traceability", text, False),
        SheetField("uncertainty", f"Measuring uncertainty, {gauge.length_unit}", positive, False),
        SheetField("notes", "Notes", text, False),
    )
    by_eye = tuple(
        _choice(f"inspection.{item}", INSPECTION_NAMES[item], "pass", "fail")
        for item in INSPECTED[gauge.type]
    )
    return (
        Section("General", "A gauge in use is judged against its wear limit.", general),
        *(_plug(gauge) if gauge.type is GaugeType.PLUG else _ring(gauge)),
        Section("Inspection", "Put any figures in the notes.", by_eye),
    )


def _plug(gauge: Gauge) -> tuple[Section, ...]:
    unit = gauge.length_unit

    def along(table: str, label: str) -> tuple[SheetField, ...]:
        spared = "start" if gauge.role is Role.NOGO else None
        return tuple(
            SheetField(f"{table}.{at}", f"{label} at the {at}, {unit}", positive, at != spared)
            for at in POSITIONS
        )

    wires = (
        SheetField("wires.diameter", f"Mean wire diameter, {unit}", positive),
        SheetField("wires.force", "Measuring force, N", positive),
        SheetField("wires.contact_length", "Contact length on the anvil, mm", positive),
        _yes_no("wires.lean_correction", "Correct for lean on any pitch"),
        _yes_no("wires.gauge_block", "Gauge block under two wires"),
        *(
            _choice(f"wires.{of}_material", f"{of.title()} material", *MATERIALS, required=False)
            for of in ("gauge", "wire", "anvil")
        ),
        *(
            SheetField(
                f"wires.{of}_expansion", f"{of.title()} expansion, µm/(m·K)", _expansion, False
            )
            for of in ("gauge", "instrument", "wire")
        ),
    )
    pitch = (
        SheetField("pitch.complete_threads", "Number of complete threads", count),
        SheetField("pitch.positions", f"Axial position of each complete thread, {unit}", lengths),
    )
    angles = tuple(
        SheetField(f"half_angle.{flank}", f"Half angle of the {flank} flank", _angle)
        for flank in FLANKS
    )
    materials = "Materials are steel unless given. Correcting to 20 °C needs the expansions."
    return (
        Section("Wires", materials, wires),
        Section("Pitch diameter", "As read, uncorrected.", along("over_wires", "Over wires")),
        Section("Major diameter", "Across the crests.", along("major", "Major diameter")),
        Section("Pitch", "The same flank of each thread, in order, from any zero.", pitch),
        Section("Half angles", "As seen along the helix, in degrees: 29.95 or 29°57'.", angles),
    )


def _ring(gauge: Gauge) -> tuple[Section, ...]:
    unit = gauge.length_unit
    plugs = (
        _yes_no("check_plugs.go_enters", "GO check plug goes through", required=True),
        _yes_no("check_plugs.nogo_enters", "NOT GO check plug enters"),
        _yes_no("check_plugs.wear_enters", "Wear check plug enters"),
        SheetField(
            "check_plugs.pitch_diameter", f"Measured pitch diameter, {unit}", positive, False
        ),
    )
    minor = (
        SheetField("minor.diameter", f"Minor diameter, {unit}", positive, False),
        _yes_no("minor.go_enters", "Plain GO check gauge enters"),
        _yes_no("minor.nogo_enters", "Plain NOT GO check gauge enters"),
    )
    which = "A new ring needs the NOT GO check plug, and one in use the wear check plug."
    return (
        Section("Check plugs", which, plugs),
        Section("Minor diameter", "Give the diameter, or both plain check gauges.", minor),
    )


def _choice(key: str, label: str, *words: str, required: bool = True) -> SheetField:
    def read(value: object) -> str:
        if not isinstance(value, str) or (word := value.strip().lower()) not in words:
            raise ValueError(f"must be {either(words)}, not {shown(value)}")
        return word

    return SheetField(key, label, read, required, words)


def _yes_no(key: str, label: str, required: bool = False) -> SheetField:
    return SheetField(key, label, flag, required, ("yes", "no"))


def _within(least: float, most: float, unit: str) -> Callable[[object], float]:
    def read(value: object) -> float:
        if not least <= (found := number(value)) <= most:
            raise ValueError(f"must be from {least} to {most} {unit}, not {found:g}")
        return found

    return read


def _expansion(value: object) -> float:
    if (found := not_negative(value)) and not 0.001 <= found <= 30:
        raise ValueError("is in µm/(m·K), such as 11.5 for steel")
    return found


def lengths(value: object) -> list[float]:
    listed = re.split(r"[\s;]+|,\s+", value.strip()) if isinstance(value, str) else value
    if not isinstance(listed, list) or not 2 <= len(listed) <= _MOST_THREADS:
        raise ValueError(f"must list from 2 to {_MOST_THREADS} numbers, with spaces between them")
    return [number(each) for each in listed]


def _angle(value: object) -> float:
    if isinstance(value, str) and (parts := _ANGLE.fullmatch(text(value))):
        return int(parts[1]) + float(parts[2]) / 60
    return positive(value.removesuffix("°") if isinstance(value, str) else value)


def _date(value: object) -> str:
    with suppress(ValueError):
        if not isinstance(value, datetime) and (day := date.fromisoformat(str(value))).year >= 1970:
            return day.isoformat()
    raise ValueError(f"must be a day written like 2026-03-02, not {shown(value)}")


def _time(value: object) -> str:
    with suppress(ValueError):
        return f"{time.fromisoformat(str(value)):%H:%M}"
    raise ValueError(f"must be written like 14:30, not {shown(value)}")
