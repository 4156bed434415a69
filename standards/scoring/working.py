"""The arithmetic from what an instrument showed to the verdict, written out with its numbers."""

from decimal import Decimal
from typing import NamedTuple

from standards.exact import RESOLUTION, exact
from standards.gauges import TurnGauges
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring.examination import specification_for
from standards.scoring.lengths import length
from standards.specification import Specification
from standards.terms import Element, Side
from standards.wording import plain

_SETTINGS = {"id", "time", "station", "part", "feature", "thread", "side", "kind", "unit", "stage"}
_CONTEXT = {"serial", "lot", "operator", "machine", "tool", "subgroup", "step", "gauge"}


class Line(NamedTuple):
    label: str
    text: str


def working(
    reading: Reading,
    plan: FeaturePlan,
    diameter: float | None,
    lower: float | None,
    upper: float | None,
) -> list[Line]:
    """`plan` is the revision that scored the reading; the numbers are its stored verdict's."""
    spec = specification_for(reading, plan)
    lines = [Line("Read", _as_read(reading, spec))]
    gauges, clause = spec.limits.gauges, None
    if band := spec.bands.get(reading.element):
        clause = band.clause
    if diameter is not None and reading.over_wires is not None:
        lines += _over_wires(reading, spec, exact(diameter))
    elif reading.value is not None:
        name = f"{reading.element.capitalize()} diameter"
        lines.append(Line(name, f"{_long(length(reading.value, reading, spec), spec)}, as read"))
    elif diameter is not None and isinstance(gauges, TurnGauges):
        lines += _from_turns(reading, spec, gauges, exact(diameter))
        clause = clause if spec.plan.limits else gauges.l1_clause
    if lower is not None or upper is not None:
        places = (band or spec.bands[Element.PITCH]).decimals
        low, high = ("no limit" if end is None else f"{end:.{places}f}" for end in (lower, upper))
        lines.append(Line("Limits", f"{low} to {high} {spec.limits.unit}"))
    return [*lines, Line("Clause", clause)] if clause else lines


def _as_read(reading: Reading, spec: Specification) -> str:
    fields = reading.model_dump(mode="json", exclude_unset=True, exclude=_SETTINGS | _CONTEXT)
    said = [
        f"{name.replace('_', ' ')} {('no', 'yes')[value] if isinstance(value, bool) else value}"
        for name, value in fields.items()
        if name in Reading.model_fields and value is not None
    ]
    converted = reading.unit and reading.unit is not spec.limits.unit
    return ", ".join(said) + (f" (in {reading.unit}; 1 in = 25.4 mm)" if converted else "")


def _over_wires(reading: Reading, spec: Specification, diameter: Decimal) -> list[Line]:
    assert reading.over_wires is not None and reading.wire is not None
    over, wire = (length(number, reading, spec) for number in (reading.over_wires, reading.wire))
    wires, half = spec.wires, f"{spec.limits.angle / 2:g}°"
    simple = wires.pitch_diameter(over, wire)
    numbers = f"{_short(over)} − {_short(wire)} × {_short(wires.wire_factor)}"
    numbers += f" + {_figure(wires.pitch_term, spec)}"
    lines = [
        Line("Formula", f"d₂ = M − w (1 + 1/sin {half}) + P / (2 tan {half})"),
        Line("Pitch diameter", f"{numbers} = {_long(simple, spec)}"),
    ]
    if abs(correction := diameter - simple) > RESOLUTION[spec.limits.unit] / 2:
        added = f"{'−' if correction < 0 else '+'} {_figure(abs(correction), spec)}"
        lines.append(
            Line("Corrected", f"{_figure(simple, spec)} {added} = {_long(diameter, spec)}")
        )
    return lines


def _from_turns(
    reading: Reading, spec: Specification, gauges: TurnGauges, diameter: Decimal
) -> list[Line]:
    lines, sign = [], "+" if gauges.side is Side.INTERNAL else "−"
    past = exact(reading.l1 or 0)
    if reading.l1_engaged is not None:
        known = reading.l1_basic or spec.plan.l1_basic
        count = exact(known) if known else gauges.assumed_count
        past = exact(reading.l1_engaged) - count
        counted = f"{plain(exact(reading.l1_engaged))} − {_short(count)} = {_short(past)}"
        lines.append(Line("Turns past basic", counted))
    turns = f"({_short(past)})" if past < 0 else _short(past)
    numbers = f"{_short(gauges.basic_diameter)} {sign} {turns} × {_short(gauges.diameter_per_turn)}"
    return [
        *lines,
        Line("Formula", f"E = E basic {sign} turns past basic × change a turn"),
        Line("Pitch diameter", f"{numbers} = {_long(diameter, spec)}"),
    ]


def _short(number: Decimal) -> str:
    return f"{round(number, 7).normalize():zf}".replace("-", "−")


def _figure(number: Decimal, spec: Specification) -> str:
    return f"{number.quantize(RESOLUTION[spec.limits.unit]):f}"


def _long(number: Decimal, spec: Specification) -> str:
    return f"{_figure(number, spec)} {spec.limits.unit}"
