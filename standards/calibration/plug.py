"""The measured items of a plug gauge (JIS B 0261:2020). Lengths are in the gauge's unit."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations, pairwise

from standards.calibration.entries import FLANKS, POSITIONS
from standards.calibration.findings import (
    NO_LIMITS,
    Finding,
    Span,
    diameter,
    length,
    typed_span,
    within,
)
from standards.calibration.gauge import Gauge, check_size
from standards.calibration.limits import TYPED
from standards.calibration.sheet import Sheet
from standards.errors import InputError
from standards.exact import RESOLUTION, convert, exact, rounded
from standards.limits import Limits
from standards.terms import Element, Unit
from standards.wires import geometry_of
from standards.wires.corrections import Expansion, Setup, corrections
from standards.wires.elastic import MATERIALS, Contact
from standards.wires.reverse import check_wire, unusual_wire
from standards.wording import plain

_FURTHEST_ANGLE = 5  # degrees from nominal; more is a slip, such as the whole angle


def pitch_diameters(
    gauge: Gauge, thread: Limits, sheet: Sheet, span: Span, source: str
) -> tuple[list[Finding], tuple[str, ...]]:
    """Formula (1) at each position, and the corrections made to it, in words."""
    geometry, wire = geometry_of(thread), exact(sheet["wires.diameter"])
    check_wire(wire, thread, geometry)
    setup = _setup(sheet)
    correction = corrections(thread, geometry, wire, setup)
    found = []
    for at, reading in _along("over_wires", sheet):
        raw = geometry.pitch_diameter(reading, wire)
        check_size(f"over_wires.{at}, as a pitch diameter", float(raw), Element.PITCH, thread)
        size = rounded(correction.corrected(raw), RESOLUTION[thread.unit])
        read = f"{length(reading, gauge)} over wires"
        found.append(diameter(gauge, "Pitch diameter", size, span, source, position=at, read=read))
    notes = [
        f"pitch diameter by formula (1), over wires of {plain(wire)} {thread.unit}",
        *correction.notes(size),
        *unusual_wire(wire, thread, geometry),
    ]
    if not any(each.name == "lean correction" for each in correction.applied):
        notes.append("no lean correction: the thread does not call for one (JIS B 0261, Annex B)")
    if not setup.expansion and sheet["temperature"] != 20:
        notes.append("no correction to 20 °C: no expansion coefficients were given")
    return found, tuple(notes)


def _setup(sheet: Sheet) -> Setup:
    part, wire, anvil = (
        MATERIALS[sheet.get(f"wires.{of}_material", "steel")] for of in ("gauge", "wire", "anvil")
    )
    given = [sheet.get(f"wires.{of}_expansion") for of in ("gauge", "instrument", "wire")]
    known = [each for each in given if each is not None]
    if 0 < len(known) < len(given):
        raise InputError(
            "correcting to 20 °C needs wires.gauge_expansion, wires.instrument_expansion "
            "and wires.wire_expansion: give all three or none"
        )
    return Setup(
        force=sheet["wires.force"],
        contact_length=sheet["wires.contact_length"],
        contact=Contact(part, wire, anvil, sheet.get("wires.gauge_block", False)),
        lean=sheet.get("wires.lean_correction", False),
        temperature=sheet["temperature"] if known else None,
        expansion=Expansion(*known) if known else None,
    )


def _along(table: str, sheet: Sheet) -> list[tuple[str, Decimal]]:
    return [(at, exact(sheet[f"{table}.{at}"])) for at in POSITIONS if f"{table}.{at}" in sheet]


def major_diameters(gauge: Gauge, thread: Limits, sheet: Sheet) -> Iterator[Finding]:
    for at, size in _along("major", sheet):
        check_size(f"major.{at}", float(size), Element.MAJOR, thread)
        yield diameter(gauge, "Major diameter", size, typed_span(gauge.major_limits), position=at)


def pitch_errors(gauge: Gauge, thread: Limits, sheet: Sheet) -> Iterator[Finding]:
    """The largest error between neighbours, and between any two threads. Long is positive."""
    unit, threads = thread.unit, sheet["pitch.complete_threads"]
    positions = [exact(each) for each in sheet["pitch.positions"]]
    if len(positions) != threads:
        raise InputError(
            f"pitch.positions lists {len(positions)} threads, but pitch.complete_threads is "
            f"{threads}: every complete thread must be measured"
        )
    # From the tpi where there is one: a G thread's rounded pitch would add up to an error.
    pitch = convert(1 / exact(thread.tpi), Unit.IN, unit) if thread.tpi else exact(thread.pitch)
    way = 1 if positions[-1] >= positions[0] else -1
    errors = [way * (each - positions[0]) - at * pitch for at, each in enumerate(positions)]
    for at, (one, other) in enumerate(pairwise(errors), 1):
        if abs(other - one) > pitch / 4:
            raise InputError(
                f"pitch.positions: threads {at} and {at + 1} lie {other - one + pitch:.5f} {unit} "
                f"apart, but the pitch is {pitch:.5f}: a thread left out, or the wrong unit?"
            )
    tolerance = _either_way(gauge.pitch_tolerance)
    for item, pairs in (
        ("Largest single pitch error", pairwise(range(threads))),
        ("Largest cumulative pitch error", combinations(range(threads), 2)),
    ):
        first, last = max(pairs, key=lambda pair: abs(errors[pair[1]] - errors[pair[0]]))
        error = rounded(errors[last] - errors[first], RESOLUTION[unit]) + 0
        yield Finding(
            item=item,
            position=f"threads {first + 1}–{last + 1} of {threads}",
            value=float(error),
            result=f"{'+' if error > 0 else ''}{length(error, gauge)} {unit}",
            limits=f"±{length(tolerance[1], gauge)} {unit}" if tolerance else NO_LIMITS,
            source=TYPED if tolerance else "",
            outcome=within(error, tolerance),
        )


def lead_angle(thread: Limits) -> float:
    """ψ in degrees, at the basic pitch diameter."""
    assert thread.basic
    lead = thread.pitch * thread.starts
    return math.degrees(math.atan(lead / (math.pi * float(thread.basic.pitch_diameter))))


def half_angles(gauge: Gauge, thread: Limits, sheet: Sheet) -> Iterator[Finding]:
    """Each is seen along the helix, and corrected to the axial plane: atan(tan am / cos ψ)."""
    nominal, tolerance = thread.angle / 2, _either_way(gauge.angle_tolerance)
    lean = math.cos(math.radians(lead_angle(thread)))
    for flank in FLANKS:
        seen = sheet[f"half_angle.{flank}"]
        if abs(seen - nominal) > _FURTHEST_ANGLE:
            raise InputError(f"half_angle.{flank} is {seen:g}°, but should be near {nominal:g}°")
        angle = math.degrees(math.atan(math.tan(math.radians(seen)) / lean))
        minutes = rounded(exact((angle - nominal) * 60), Decimal("0.1")) + 0
        yield Finding(
            item="Half angle",
            position=f"{flank} flank",
            read=f"{seen:.3f}°",
            value=round(angle, 5),
            result=f"{angle:.3f}° ({minutes:+.1f}′)",
            limits=f"{nominal:g}° ±{plain(tolerance[1])}′" if tolerance else NO_LIMITS,
            source=TYPED if tolerance else "",
            outcome=within(minutes, tolerance),
        )


def _either_way(tolerance: float | None) -> Span | None:
    return typed_span((-tolerance, tolerance) if tolerance else None)
