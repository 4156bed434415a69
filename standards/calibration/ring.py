"""The checked items of a ring gauge (JIS B 0261:2020)."""

from collections.abc import Iterator

from standards.calibration.entries import Condition
from standards.calibration.findings import Finding, Outcome, diameter, typed_span
from standards.calibration.gauge import Gauge, check_size
from standards.calibration.sheet import Sheet
from standards.errors import InputError
from standards.exact import convert, exact
from standards.limits import Limits
from standards.terms import Element, Unit

# Up to this diameter in mm, a plain check gauge has this tolerance in µm.
_PLAIN_TOLERANCES = ((18, 3), (50, 4))


def check_plugs(sheet: Sheet) -> Iterator[Finding]:
    new = sheet["condition"] is Condition.NEW
    yield _tried("GO check plug", sheet["check_plugs.go_enters"], should=True)
    if (enters := sheet.get("check_plugs.nogo_enters")) is not None:
        if new:
            yield _tried("NOT GO check plug", enters, should=False)
        elif not enters and sheet["check_plugs.wear_enters"]:
            raise InputError(
                "the wear check plug enters but the smaller NOT GO check plug does not: "
                "try both again"
            )
    if (enters := sheet.get("check_plugs.wear_enters")) is not None:
        yield _tried("Wear check plug", enters, should=False)


def minor_diameter(gauge: Gauge, thread: Limits, sheet: Sheet) -> Iterator[Finding]:
    item = "Minor diameter"
    if size := sheet.get("minor.diameter"):
        check_size("minor.diameter", size, Element.MINOR, thread)
        yield diameter(gauge, item, exact(size), typed_span(gauge.minor_limits))
    if "minor.go_enters" in sheet:
        yield _tried(item, sheet["minor.go_enters"], should=True, position="plain GO gauge")
        yield _tried(item, sheet["minor.nogo_enters"], should=False, position="plain NOT GO gauge")


def remarks(thread: Limits, sheet: Sheet) -> Iterator[str]:
    if sheet["condition"] is Condition.IN_USE and "check_plugs.nogo_enters" in sheet:
        did = "enters" if sheet["check_plugs.nogo_enters"] else "does not enter"
        yield f"The NOT GO check plug {did}. A ring in use is judged by the wear check plug."
    if "minor.go_enters" in sheet and thread.basic:
        minor = convert(thread.basic.minor, thread.unit, Unit.MM)
        if width := next((width for upto, width in _PLAIN_TOLERANCES if minor <= upto), None):
            yield f"JIS B 0261 gives plain check gauges of this size a tolerance of {width} µm."


def _tried(item: str, enters: bool, should: bool, position: str = "") -> Finding:
    return Finding(
        item=item,
        position=position,
        result="enters" if enters else "does not enter",
        limits="must enter" if should else "must not enter",
        outcome=Outcome.of(enters == should),
    )
