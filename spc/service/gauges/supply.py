"""What registered gauges give to a reading that names them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from standards.calibration.gauge import Gauge, Role
from standards.errors import InputError
from standards.exact import convert, exact
from standards.gauges import TurnGauges
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring.examination import specification_for
from standards.terms import Kind, Unit
from standards.wording import either, plain


@dataclass(frozen=True)
class Supply:
    fields: dict[str, float | None]
    """They take the place of the reading's own. None removes one."""
    notes: list[str]


NOTHING = Supply({}, [])


def supply(reading: Reading, plan: FeaturePlan, gauges: Sequence[Gauge]) -> Supply:
    if not gauges or reading.kind not in (Kind.WIRES, Kind.TURNS):
        return NOTHING
    found, limits = Supply({}, []), specification_for(reading, plan).limits
    if reading.kind is Kind.WIRES:
        if wires := _only([gauge for gauge in gauges if gauge.diameter], "wire sets"):
            _wire(reading, wires, reading.unit or limits.unit, found)
    elif isinstance(limits.gauges, TurnGauges):
        for role in (Role.L1, Role.L2, Role.L3):
            if gauge := _only(
                [each for each in gauges if each.role is role], f"{role.label} gauges"
            ):
                if role is Role.L1:
                    _l1_count(reading, gauge, found)
                _stop(reading, gauge, limits.gauges, found)
    return found


def _only(gauges: list[Gauge], what: str) -> Gauge | None:
    if len(gauges) > 1:
        ids = either([gauge.id for gauge in gauges], "and")
        raise InputError(f"the reading names several {what}, {ids}: name the one that was used")
    return gauges[0] if gauges else None


def _wire(reading: Reading, wires: Gauge, unit: Unit, found: Supply) -> None:
    assert wires.diameter
    wire = found.fields["wire"] = float(convert(exact(wires.diameter), wires.length_unit, unit))
    note = f"wire {wires.diameter:.10g} {wires.length_unit} is the register's for {wires.id}"
    found.notes.append(note + _replaced(reading.wire, wire))


def _l1_count(reading: Reading, gauge: Gauge, found: Supply) -> None:
    if count := gauge.basic_count:
        found.fields["l1_basic"] = count
        note = f"the basic count {count:g} is the register's for {gauge.id}"
        found.notes.append(note + _replaced(reading.l1_basic, count))


def _replaced(own: float | None, supplied: float) -> str:
    same = own is None or exact(own) == exact(supplied)
    return "" if same else f"; it replaces the reading's own {own:.10g}"


def _stop(reading: Reading, gauge: Gauge, drawing: TurnGauges, found: Supply) -> None:
    """A gauge that goes too far on its master goes as much too far on every part."""
    past, counted = f"{gauge.role}", f"{gauge.role}_engaged"
    name = counted if getattr(reading, past) is None else past
    if (read := getattr(reading, name)) is None:
        return
    stop = exact(read)
    if gauge.offset:
        stop -= exact(gauge.offset)
        stop = max(stop, Decimal(0)) if name == counted else stop
        found.fields[name] = float(stop)
        found.notes.append(
            f"{name} {read:g} is taken as {plain(stop)}: by the register, {gauge.id} "
            f"stands {gauge.offset:+g} turns from basic on its master"
        )
    # A drawing's limits are on the counts themselves.
    second = gauge.role is not Role.L1 and not drawing.drawn_second
    if second and name == counted and gauge.basic_count:
        found.fields.update({counted: None, past: float(stop - exact(gauge.basic_count))})
        found.notes.append(
            f"the basic count {gauge.basic_count:g} is the register's for {gauge.id}"
        )
