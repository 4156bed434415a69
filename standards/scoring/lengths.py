"""A reading's lengths in the thread's unit, and what to say when they cannot be this thread's."""

from collections.abc import Callable
from decimal import Decimal

from standards.errors import InputError
from standards.exact import convert, exact
from standards.reading import Reading
from standards.specification import Specification
from standards.terms import Unit
from standards.wording import plain

_UNIT_NAMES = {Unit.MM: "millimetres", Unit.IN: "inches"}


def length(number: float, reading: Reading, spec: Specification) -> Decimal:
    unit = spec.limits.unit
    return convert(exact(number), reading.unit or unit, unit)


def implausible(
    name: str, reading: Reading, spec: Specification, fits: Callable[[Decimal], bool], why: str
) -> InputError:
    """Blame the unit if the field `name` would fit in the other one; otherwise say `why`."""
    number = exact(getattr(reading, name))
    unit = reading.unit or spec.limits.unit
    other = Unit.IN if unit is Unit.MM else Unit.MM
    if fits(convert(number, other, spec.limits.unit)):
        looks = f"looks like {_UNIT_NAMES[other]}, but the unit is {unit}"
        return InputError(f"{name} {plain(number)} {looks}")
    return InputError(f"{name} {number:.12g} {unit} {why}")
