"""From what was entered to a judged calibration. Faults in the entries are InputErrors."""

from collections.abc import Mapping
from contextlib import suppress

from standards.calibration import plug, ring
from standards.calibration.entries import (
    INSPECTED,
    INSPECTION_NAMES,
    Condition,
    jis_sections,
    outside_sections,
)
from standards.calibration.findings import Calibration, Finding, Outcome, Span, diameter, within
from standards.calibration.gauge import GAUGED_SIDE, Gauge, GaugeType, check_size
from standards.calibration.limits import GaugeLimits, gauge_limits
from standards.calibration.sheet import Sheet, read_sheet
from standards.conversion import in_unit
from standards.errors import InputError
from standards.exact import exact
from standards.terms import Element

_MOST_WIRE_CHANGE = 0.02  # of its diameter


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


def copy_certificate(gauge: Gauge, typed: Mapping[str, object]) -> Calibration:
    """The short record of an outside certificate. A pass cannot carry a size that is worn out."""
    sheet, limits = read_sheet(outside_sections(gauge), typed), _known_limits(gauge)
    outcome = Outcome(sheet["result"])
    findings = [Finding(item="Result on the certificate", result=outcome, outcome=outcome)]
    if size := sheet.get("size"):
        if gauge.type in GAUGED_SIDE:
            check_size("size", size, Element.PITCH, in_unit(gauge.gauged(), gauge.length_unit))
        if gauge.diameter and abs(size / gauge.diameter - 1) > _MOST_WIRE_CHANGE:
            raise InputError(
                f"size {size:g} is far from these wires' {gauge.diameter:g} {gauge.length_unit}: "
                "wrong unit or wrong gauge?"
            )
        if limits and outcome is Outcome.PASS and within(exact(size), limits.in_use) is not outcome:
            raise InputError(
                f"the result is pass, but size {size:g} is outside the gauge's limits ({limits}): "
                "correct the size, the result or the limits in the register"
            )
    return Calibration(
        gauge=gauge,
        outside=True,
        entered=dict(sheet),
        findings=tuple(findings),
        size=size,
        limits=_described(limits),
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
