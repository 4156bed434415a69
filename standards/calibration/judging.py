"""From what was entered to a judged calibration. Faults in the entries are InputErrors."""

from collections.abc import Mapping
from contextlib import suppress

from standards.calibration import plug, ring
from standards.calibration.entries import (
    INSPECTED,
    INSPECTION_NAMES,
    Condition,
    jis_sections,
)
from standards.calibration.findings import Calibration, Finding, Outcome, Span, diameter
from standards.calibration.gauge import Gauge, GaugeType, check_size
from standards.calibration.limits import GaugeLimits, gauge_limits
from standards.calibration.sheet import Sheet, read_sheet
from standards.conversion import in_unit
from standards.errors import InputError
from standards.exact import exact
from standards.terms import Element


def judge(gauge: Gauge, typed: Mapping[str, object]) -> Calibration:
    """To JIS B 0261, from entries by dotted key."""
    sheet = read_sheet(jis_sections(gauge), typed)
    return _plug(gauge, sheet) if gauge.type is GaugeType.PLUG else _ring(gauge, sheet)


def _plug(gauge: Gauge, sheet: Sheet) -> Calibration:
    thread, limits = in_unit(gauge.gauged(), gauge.length_unit), gauge_limits(gauge)
    sizes, corrections = plug.pitch_diameters(gauge, thread, sheet, *_applying(limits, sheet))
    angles = f"half angles corrected for the lead angle of {plug.lead_angle(thread):.3f}°"
    return Calibration(
        gauge=gauge,
        entered=dict(sheet),
        findings=(
            *sizes,
            *plug.major_diameters(gauge, thread, sheet),
            *plug.pitch_errors(gauge, thread, sheet),
            *plug.half_angles(gauge, thread, sheet),
            *_inspected(gauge, sheet),
        ),
        size=min(each.value for each in sizes if each.value),
        limits=_described(limits),
        corrections=(*corrections, angles),
    )


def _ring(gauge: Gauge, sheet: Sheet) -> Calibration:
    thread, limits = in_unit(gauge.gauged(), gauge.length_unit), _known_limits(gauge)
    findings = list(ring.check_plugs(sheet))
    if size := sheet.get("check_plugs.pitch_diameter"):
        check_size("check_plugs.pitch_diameter", size, Element.PITCH, thread)
        span, source = _applying(limits, sheet) if limits else (None, "")
        findings.append(diameter(gauge, "Pitch diameter", exact(size), span, source))
    return Calibration(
        gauge=gauge,
        entered=dict(sheet),
        findings=(*findings, *ring.minor_diameter(gauge, thread, sheet), *_inspected(gauge, sheet)),
        size=size,
        limits=_described(limits),
        remarks=tuple(ring.remarks(thread, sheet)),
    )


def _known_limits(gauge: Gauge) -> GaugeLimits | None:
    with suppress(InputError):
        return gauge_limits(gauge)
    return None


def _described(limits: GaugeLimits | None) -> str:
    return f"{limits}. Source: {limits.source}" if limits else ""


def _applying(limits: GaugeLimits, sheet: Sheet) -> tuple[Span, str]:
    new = sheet["condition"] is Condition.NEW
    source = limits.source.partition(";")[0].partition(" (")[0]
    if new:
        return (limits.least, limits.most), f"{source}, new"
    return limits.in_use, f"{source}, in use"


def _inspected(gauge: Gauge, sheet: Sheet) -> list[Finding]:
    outcomes = {item: Outcome(sheet[f"inspection.{item}"]) for item in INSPECTED[gauge.type]}
    return [
        Finding(
            item=INSPECTION_NAMES[item],
            result="acceptable" if outcome is Outcome.PASS else "not acceptable",
            limits="by inspection",
            outcome=outcome,
        )
        for item, outcome in outcomes.items()
    ]
