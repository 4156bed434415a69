"""What a plan says about measuring over wires."""

from typing import TYPE_CHECKING

from standards.errors import InputError
from standards.wires.corrections import Expansion, Setup
from standards.wires.elastic import MATERIALS, Contact, Material

if TYPE_CHECKING:
    from standards.plan import FeaturePlan

WIRE_KEYS = (
    "wire",
    *("lean_correction", "part_material", "wire_material", "anvil_material", "gauge_block"),
    *("part_expansion", "instrument_expansion", "wire_expansion"),
)
# From plastics to diamond, in N/mm².
_MODULI = (500, 1_500_000)
_COEFFICIENTS = (0.001, 300)


def planned_setup(plan: "FeaturePlan") -> Setup:
    """InputError if the plan's figures are incomplete, or cannot be in the unit asked for."""
    names = ("part_material", "wire_material", "anvil_material")
    part, wire, anvil = (_material(name, getattr(plan, name)) for name in names)
    contact = Contact(part, wire, anvil, plan.gauge_block)
    return Setup(contact=contact, lean=plan.lean_correction, expansion=_expansion(plan))


def _material(key: str, given: str | tuple[float, float] | None) -> Material:
    if not isinstance(given, tuple):
        return MATERIALS[given or "steel"]
    material = Material(*given)
    if not (_MODULI[0] <= material.modulus <= _MODULI[1] and 0 <= material.poisson <= 0.5):
        raise InputError(f"{key} must be [modulus in N/mm², Poisson's ratio], as in [70000, 0.33]")
    return material


def _expansion(plan: "FeaturePlan") -> Expansion | None:
    part, instrument, wire = plan.part_expansion, plan.instrument_expansion, plan.wire_expansion
    if part is None and instrument is None and wire is None:
        return None
    if part is None or instrument is None:
        raise InputError("correcting to 20 °C needs both part_expansion and instrument_expansion")
    found = Expansion(part, instrument, instrument if wire is None else wire)
    for name, coefficient in found._asdict().items():
        if coefficient and not _COEFFICIENTS[0] <= coefficient <= _COEFFICIENTS[1]:
            raise InputError(f"{name}_expansion is in µm/(m·K), such as 11.5 for steel")
    return found
