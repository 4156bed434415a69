"""The corrections that one set-up of wires calls for, applied in either direction."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from standards.errors import InputError
from standards.exact import RESOLUTION, convert, exact, rounded
from standards.limits import Limits
from standards.terms import Unit
from standards.wires.elastic import ALL_STEEL, Contact, Load, elastic_correction, standard_load
from standards.wires.geometry import WireGeometry
from standards.wires.lean import helix_slope, lean_correction

_STANDARD = "JIS B 0261"
_REFERENCE_TEMPERATURE = 20
# Figures past these are slips of unit (grams, inches, Fahrenheit) that would move a verdict.
_MOST_FORCE = 100
_CONTACT_LENGTHS = (0.5, 100)
_TEMPERATURES = (-10, 60)
# Lead angles in degrees at which the series of Annex B becomes rough, and then useless.
_STEEP, _TOO_STEEP = 10, 25
_ITERATIONS = 8


class Expansion(NamedTuple):
    """Coefficients in µm/(m·K)."""

    part: float
    instrument: float
    wire: float


class Setup(NamedTuple):
    """How a measurement was made. What is None is taken to be as the standard has it."""

    force: float | None = None  # N
    contact_length: float | None = None  # mm
    contact: Contact = ALL_STEEL
    lean: bool = False  # correct for lean even where the thread does not demand it
    temperature: float | None = None  # °C, of part, wires and instrument alike
    expansion: Expansion | None = None


STANDARD_SETUP = Setup()


class Correction(NamedTuple):
    name: str
    why: str
    amount: Callable[[float], float]  # to add, on a thread of this true pitch diameter


@dataclass(frozen=True)
class Corrections:
    """`remarks` say what was left uncorrected, and why. Lengths are in `unit`."""

    applied: tuple[Correction, ...]
    remarks: tuple[str, ...]
    unit: Unit

    def corrected(self, uncorrected: Decimal) -> Decimal:
        """The true pitch diameter. The amounts depend a little on it, so it is iterated."""
        start, total = float(uncorrected), 0.0
        for _ in range(_ITERATIONS):
            total = self._total(start + total)
        return uncorrected + exact(total)

    def uncorrected(self, diameter: Decimal) -> Decimal:
        return diameter - exact(self._total(float(diameter)))

    def notes(self, diameter: Decimal) -> tuple[str, ...]:
        def note(each: Correction) -> str:
            amount = rounded(exact(each.amount(float(diameter))), step).quantize(step)
            return f"{each.name} {amount + 0:+f} {self.unit}: {each.why}"

        step = RESOLUTION[self.unit]
        return (*map(note, self.applied), *self.remarks)

    def _total(self, diameter: float) -> float:
        return sum(each.amount(diameter) for each in self.applied)


def corrections(limits: Limits, geometry: WireGeometry, wire: Decimal, setup: Setup) -> Corrections:
    """For a parallel thread, with `wire` in the thread's unit."""
    assert limits.basic is not None
    basic = float(limits.basic.pitch_diameter)
    found = (
        _elastic(limits, basic, float(wire), setup),
        _lean(limits, basic, float(wire), setup),
        _thermal(geometry, wire, setup),
    )
    return Corrections(
        tuple(each for each in found if isinstance(each, Correction)),
        tuple(each for each in found if isinstance(each, str)),
        limits.unit,
    )


def _elastic(limits: Limits, basic: float, wire: float, setup: Setup) -> Correction | str | None:
    all_steel = setup.contact == ALL_STEEL
    if all_steel and setup.force is None and setup.contact_length is None:
        return None
    _refuse_slipped_load(setup)
    mm = float(convert(Decimal(1), limits.unit, Unit.MM))
    if not (standard := standard_load(limits.pitch * mm, limits.tpi)):
        return f"no elastic correction was made: {_STANDARD} has no measuring force for this pitch"
    median = standard.median
    load = Load(setup.force or median.force, setup.contact_length or median.length)
    used = f"{load.force:g} N{'' if setup.force else ' (assumed)'} on {load.length:g} mm"
    used += "" if setup.contact_length else " (assumed)"
    table = "its table of forces is partly inferred"
    if all_steel and standard.covers(load):
        return f"{used} is a standard load and is not corrected for ({_STANDARD}; {table})"
    amount = elastic_correction(basic * mm, wire * mm, limits.angle, load, median, setup.contact)
    clause = "A.3" if all_steel else "A.2, inferred, with the materials given"
    why = f"{used}, against {median.force:g} N on {median.length:g} mm"
    return Correction(
        "elastic correction", f"{why} ({_STANDARD}, {clause}; {table})", lambda _: amount / mm
    )


def _refuse_slipped_load(setup: Setup) -> None:
    if setup.force and setup.force > _MOST_FORCE:
        raise InputError(f"force {setup.force:g} is over {_MOST_FORCE}: give it in newtons")
    shortest, longest = _CONTACT_LENGTHS
    if setup.contact_length and not shortest <= setup.contact_length <= longest:
        raise InputError(
            f"contact_length comes to {setup.contact_length:g} mm, "
            f"outside {shortest} to {longest} mm: wrong unit?"
        )


def _lean(limits: Limits, basic: float, wire: float, setup: Setup) -> Correction | None:
    if limits.starts > 1:
        why = f"the thread has {limits.starts} starts"
    elif limits.wires_lean:
        why = "the pitch is coarser than the coarse series"
    elif setup.lean:
        why = "on request"
    else:
        return None
    lead = limits.pitch * limits.starts
    steepness = math.degrees(math.atan(helix_slope(basic, wire, lead, limits.angle)))
    if steepness > _TOO_STEEP:
        raise InputError(
            f"wires cannot measure {limits.designation}: they lean {steepness:.0f}°, "
            f"and the correction for that is used only up to {_TOO_STEEP}°"
        )
    if steepness > _STEEP:
        why += f"; only approximate at a lean of {steepness:.0f}°"
    return Correction(
        "lean correction",
        f"{why} ({_STANDARD}, Annex B)",
        lambda diameter: -lean_correction(diameter, wire, lead, limits.angle),
    )


def _thermal(geometry: WireGeometry, wire: Decimal, setup: Setup) -> Correction | str | None:
    if setup.temperature is None or setup.temperature == _REFERENCE_TEMPERATURE:
        return None
    measured = f"measured at {setup.temperature:g} °C"
    if setup.expansion is None:
        return (
            f"{measured}; no correction to 20 °C was made: the plan has no expansion coefficients"
        )
    coldest, hottest = _TEMPERATURES
    if not coldest <= setup.temperature <= hottest:
        raise InputError(
            f"temperature {setup.temperature:g} is outside {coldest} to {hottest}: give it in °C"
        )
    warmer = setup.temperature - _REFERENCE_TEMPERATURE
    part, scale, wires = (1 + coefficient * 1e-6 * warmer for coefficient in setup.expansion)
    wire_term, pitch_term = float(wire * geometry.wire_factor), float(geometry.pitch_term)

    def amount(diameter: float) -> float:
        # What the grown scale shows over the grown wires on the grown part.
        shown = ((diameter - pitch_term) * part + wire_term * wires) / scale
        return diameter - (shown - wire_term + pitch_term)

    why = "{}, with part {:g}, instrument {:g} and wires {:g} µm/(m·K)"
    return Correction("correction to 20 °C", why.format(measured, *setup.expansion), amount)
