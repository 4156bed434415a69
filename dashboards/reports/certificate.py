"""The calibration certificate, with the eight items of JIS B 0261:2020, clause 9."""

from collections.abc import Iterator

from sqlalchemy import Connection

from dashboards.reports.document import (
    Banner,
    Block,
    Cell,
    Document,
    Facts,
    Heading,
    Letterhead,
    Signatures,
    Table,
    Text,
    Tone,
    Toned,
)
from db.calibrations import StoredCalibration
from spc.service.gauges.acts import find_gauge
from spc.service.gauges.calibrating import find_calibration
from standards.calibration.entries import Condition
from standards.calibration.findings import NO_LIMITS, STANDARD, Calibration, Finding, Outcome
from standards.calibration.gauge import Gauge
from standards.calibration.limits import TYPED
from standards.exact import exact
from standards.wording import either, plain

TONES: dict[Outcome, Tone] = {Outcome.PASS: "good", Outcome.FAIL: "bad", Outcome.NOT_JUDGED: "warn"}
_RULE = "A value on a limit passes, and the uncertainty of measurement is not taken off the limits."


def certificate(connection: Connection, number: int, letterhead: Letterhead) -> Document:
    stored, found = find_calibration(connection, number)
    subject = f"No. {number} · gauge {stored.gauge}"
    if found:
        return Document("Calibration certificate", subject, list(_measured(found, stored.who)))
    blocks = list(_outside(stored, find_gauge(connection, stored.gauge).gauge, letterhead))
    return Document("Record of an outside calibration", subject, blocks)


def tone_of(found: Calibration) -> Tone:
    if not found.passed:
        return "bad"
    return "warn" if found.items(Outcome.NOT_JUDGED) else "good"


def _identity(gauge: Gauge) -> dict[str, str]:
    return {
        "Gauge": f"{gauge.id}, {gauge.kind}",
        "Marking": gauge.marking or "none in the register",
        "Thread": gauge.thread or "",
    }


def _measured(found: Calibration, who: str) -> Iterator[Block]:
    entered, unit = found.entered, found.gauge.length_unit
    humidity, uncertainty = entered.get("humidity"), entered.get("uncertainty")
    new = entered["condition"] == Condition.NEW
    air = "" if humidity is None else f", {humidity:g} % relative humidity"
    yield Banner(found.headline, tone_of(found), found.detail)
    yield Facts(
        {
            **_identity(found.gauge),
            "Date": f"{entered['date']} {entered.get('time', '')}",
            "Standard": STANDARD,
            "Environment": f"{entered['temperature']:g} °C{air}",
            "Measured by": entered["measured_by"],
            "Organisation": entered["organisation"],
            "Judged as": "a new gauge" if new else "a gauge in use",
            "Uncertainty": f"{plain(exact(uncertainty))} {unit}" if uncertainty else "not stated",
            "Entered by": who,
            "Equipment": entered.get("equipment", ""),
        }
    )
    yield Heading("Results")
    yield Table(
        ("Item", "Position", "As read", "Result", "Limits", "Verdict"),
        [_row(each) for each in found.findings],
    )
    typed = dict.fromkeys(each.item.lower() for each in found.findings if each.source == TYPED)
    others = f" The limits of {either(typed, 'and')} were {TYPED}." if typed else ""
    limits = f"Limits of pitch diameter: {found.limits or NO_LIMITS}.{others}"
    yield Text(f"{limits} {_RULE}", small=True)
    yield Heading("Corrections")
    for line in found.corrections or ("None: nothing was measured over wires",):
        yield Text(f"{line[0].upper()}{line[1:]}.", small=True)
    yield Heading("Other matters of note")
    for line in [*found.remarks, *filter(None, [entered.get("notes")])] or ["None."]:
        yield Text(line)
    yield Signatures(("Measured by", "Responsible"))


def _row(each: Finding) -> tuple[Cell, ...]:
    verdict = Toned(each.outcome.capitalize(), TONES[each.outcome])
    return each.item, each.position, each.read, each.result, each.limits, verdict


def _outside(stored: StoredCalibration, gauge: Gauge, letterhead: Letterhead) -> Iterator[Block]:
    stated = "As stated on the outside certificate."
    yield Banner("PASS", "good", stated) if stored.passed else Banner("FAIL", "bad", stated)
    yield Facts(
        {
            **_identity(gauge),
            "Date": f"{stored.time.astimezone(letterhead.zone):%Y-%m-%d}",
            "Certificate": stored.record.get("certificate", ""),
            "Size": f"{stored.size:.10g} {gauge.length_unit}" if stored.size else "",
            "Entered by": stored.who,
        }
    )
    yield Text("This record does not replace the certificate: keep the two together.")
