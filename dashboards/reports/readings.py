"""Readings, and what they were judged by, in the words of a report."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from dashboards.figures.scale import written
from dashboards.reports.document import Banner, Block, Heading, Letterhead, Table, Tone, Toned
from db.lots import Taken
from db.plans import StoredPlan
from standards.conversion import inward
from standards.exact import exact
from standards.gauge_lines import gauge_lines
from standards.gauges import TAPER_GAUGE, TurnGauges
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.serials import marking
from standards.specification import PLAN_CLAUSE, Specification, specification
from standards.terms import Acceptance, Element, Kind, Result, Stage
from standards.wording import plain, turns

TONES: dict[Result, Tone] = {Result.PASS: "good", Result.FAIL: "bad", Result.INCOMPLETE: "warn"}
_MOST_LISTED = 20
# A spreadsheet's 8.9280000001 was not measured to ten decimals.
_MOST_EXTRA_DECIMALS = 2
_CARD_ONLY = ("Checks", "Judged")
_LENGTHS = ("crest_flat", "root_flat", "taper", "pitch_error")


def result_cell(result: Result) -> Toned:
    return Toned(result.upper(), TONES[result])


def listed(names: Iterable[str | None]) -> str:
    found = sorted(set(filter(None, names)))
    more = len(found[_MOST_LISTED:])
    return ", ".join(found[:_MOST_LISTED]) + (f" and {more:,} more" if more else "")


def revision(stored: StoredPlan) -> str:
    return f"{stored.revision}{'' if stored.approved else ', not approved'}"


def unapproved(plans: Iterable[StoredPlan]) -> Iterator[Banner]:
    names = [
        f"{s.plan.part} · {s.plan.feature} (revision {s.revision})" for s in plans if not s.approved
    ]
    if names:
        detail = f"Readings were judged by a plan that nobody had approved: {listed(names)}."
        yield Banner("Plan not approved", "warn", detail)


def requirement(plan: FeaturePlan, stage: Stage | None = None) -> dict[str, str]:
    """The thread, its standard, and the pitch diameter's limits with their clause."""
    spec = specification(plan, stage)
    limits, band = spec.limits, spec.bands.get(Element.PITCH)
    guarded = plan.acceptance is Acceptance.GUARD_BAND
    return {
        "Thread": limits.designation,
        "Standard": limits.standard,
        "Side": "" if limits.side in limits.designation else limits.side.value,
        "Stage": (spec.stage or "").replace("_", " "),
        "Uncertainty": f"{plain(exact(plan.uncertainty))} {limits.unit}"
        if plan.uncertainty
        else "",
        "Decision rule": "guard band of the uncertainty"
        if guarded
        else "a value on a limit passes",
        "Pitch diameter": f"{pitch_limits(spec)} ({band.clause})" if band else "",
        "Note": "; ".join(limits.notes),
    }


def pitch_limits(spec: Specification) -> str:
    band = spec.bands.get(Element.PITCH)
    if band and isinstance(spec.limits.gauges, TurnGauges) and band.least and band.most:
        # Worked out from turns, they have more decimals than any gauge shows.
        ends = inward(band.least, band.most, band.decimals)
        span = f"{ends.min:.{band.decimals}f} to {ends.max:.{band.decimals}f} {band.unit}"
        derived = band.clause != PLAN_CLAUSE and not spec.limits.gauges.straight
        return f"{span}, {spec.limits.label}" if derived else str(band)
    return str(band or "")


def gauging(plan: FeaturePlan, stage: Stage | None, readings: Sequence[Reading]) -> dict[str, str]:
    """What the gauges and the other diameters had to show, for the kinds that were read."""
    spec = specification(plan, stage)
    kinds, elements = {each.kind for each in readings}, {each.element for each in readings}
    facts = {
        band.name.capitalize(): f"{band} ({band.clause})"
        for element, band in spec.bands.items()
        if element in elements - {Element.PITCH}
    }
    if kinds & {Kind.GO_NOGO, Kind.TURNS}:
        facts |= {name: rule for name, rule in gauge_lines(spec.limits) if name not in _CARD_ONLY}
        if not any(each.taper for each in readings):
            facts.pop("Taper", None)
        if plan.nogo_turns is not None:
            rule = f"enters at most {turns(exact(plan.nogo_turns))} ({PLAN_CLAUSE})"
            facts[f"NOT GO {TAPER_GAUGE[spec.limits.side]}"] = rule
    return facts | {"Planned checks": ", ".join(plan.checks or ()).replace("_", " ")}


def equipment(readings: Sequence[Reading]) -> dict[str, str]:
    return {
        "Gauges": listed(id_ for each in readings for id_ in each.gauge) or "not recorded",
        "Wires": listed(
            f"{plain(exact(each.wire))} {each.unit or ''}".strip() for each in readings if each.wire
        ),
        "Machines": listed(each.machine for each in readings),
        "Operators": listed(each.operator for each in readings),
    }


def decimals(readings: Sequence[Taken]) -> int:
    """Those of one feature's limits, or more where the instrument gave more."""
    limits = specification(readings[0].stored.plan).limits
    values = {
        each.reading.value or each.reading.over_wires
        for each in readings
        if each.reading.unit in (None, limits.unit)
    }
    places = (len(plain(exact(value)).partition(".")[2]) for value in values if value)
    measured = [each for each in places if each <= limits.decimals + _MOST_EXTRA_DECIMALS]
    return max([limits.decimals, *measured])


def diameter(taken: Taken, places: int) -> str:
    value = taken.verdict["pitch_diameter"]
    return "" if value is None else written(value, places)


def observed(taken: Taken, places: int) -> str:
    """What the instrument or the gauge showed."""
    reading, found = taken.reading, []
    unit = reading.unit or taken.verdict["thread_unit"]
    padded = places if unit == taken.verdict["thread_unit"] else 0

    def length(value: float) -> str:
        return f"{plain(round(exact(value), places + _MOST_EXTRA_DECIMALS), padded)} {unit}"

    where = "" if reading.element is Element.PITCH else f"{reading.element} "
    for gauge, enters in (("GO", reading.go_enters), ("NOT GO", reading.nogo_enters)):
        if enters is not None:
            found.append(f"{where}{gauge} {'enters' if enters else 'stops'}")
    if reading.nogo_turns is not None:
        found.append(f"NOT GO {turns(exact(reading.nogo_turns))}")
    if reading.value is not None:
        found.append(where + length(reading.value))
    if reading.over_wires is not None:
        found.append(f"{length(reading.over_wires)} over wires")
    found += _turn_gauges(reading)
    found += (
        f"{name.replace('_', ' ')} {plain(exact(value))}"
        for name in _LENGTHS
        if (value := getattr(reading, name)) is not None
    )
    return "; ".join(found)


def _turn_gauges(reading: Reading) -> Iterator[str]:
    for gauge in ("l1", "l2", "l3"):
        if (count := getattr(reading, gauge)) is not None:
            yield f"{gauge.upper()} {_past_basic(exact(count))}"
        if (count := getattr(reading, f"{gauge}_engaged")) is not None:
            yield f"{gauge.upper()} {turns(exact(count))} engaged"
    for place, steps in (("crest", reading.crest), ("root", reading.root)):
        if steps:
            yield f"{place} {steps}"


def _past_basic(count: Decimal) -> str:
    return f"{'+' if count > 0 else '−'}{turns(count)}" if count else "at basic"


def outcome_cell(taken: Taken) -> Toned:
    if taken.void:
        return Toned("VOID", "plain")
    if taken.verdict["marginal"]:
        tone: Tone = "bad" if taken.result is Result.FAIL else "warn"
        return Toned(f"{taken.result.upper()}, marginal", tone)
    return result_cell(taken.result)


def exceptions(readings: Sequence[Taken], letterhead: Letterhead) -> Iterator[Block]:
    """The failed, the marginal and the voided, each under a heading if there are any."""
    standing = [each for each in readings if not each.void]
    groups = {
        "Failed readings": [each for each in standing if each.result is Result.FAIL],
        "Marginal readings": [
            each for each in standing if each.verdict["marginal"] and each.result is not Result.FAIL
        ],
        "Voided readings": [each for each in readings if each.void],
    }
    several = len({each.stored.plan.part for each in readings}) > 1
    for heading, group in groups.items():
        rows = [
            (
                letterhead.when(each.time),
                f"{each.stored.plan.part} · " * several + each.stored.plan.feature,
                marking(each.serial) or "",
                observed(each, decimals([each])),
                _account(each, letterhead),
            )
            for each in group
        ]
        if rows:
            yield Heading(f"{heading} ({len(rows):,})")
            yield Table(("Time", "Feature", "Serial", "Observed", "Reason"), rows)


def _account(taken: Taken, letterhead: Letterhead) -> str:
    if void := taken.void:
        who = f" by {void.operator}" if void.operator else ""
        why = void.reason or "no reason given"
        return f"Was {taken.result.upper()}. Voided{who}, {letterhead.when(void.time)}: {why}"
    reasons = [
        each["text"] + (f" ({each['clause']})" if each["clause"] else "")
        for each in taken.verdict["reasons"]
    ]
    marginal = ["within the measurement uncertainty of a limit"] * taken.verdict["marginal"]
    return "; ".join(reasons + marginal)
