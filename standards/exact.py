"""Decimal arithmetic, so that neither binary floats nor a change of unit decide a verdict."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from standards.terms import Unit

_MM_PER_INCH = Decimal("25.4")
# Computed diameters are judged and reported to 0.01 µm or a millionth of an inch.
RESOLUTION = {Unit.MM: Decimal("0.00001"), Unit.IN: Decimal("0.000001")}


def exact(number: float) -> Decimal:
    """The decimal that was meant: twelve significant digits, which drops float noise.

    >>> exact(0.1 + 0.2)
    Decimal('0.3')
    """
    return Decimal(f"{number:.12g}")


def from_fraction(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator


def convert(length: Decimal, unit: Unit, to: Unit) -> Decimal:
    """Exact wherever the answer has a finite decimal form, as it has for a value on a limit.

    >>> convert(Decimal("5.50672"), Unit.MM, Unit.IN)
    Decimal('0.2168')
    """
    if unit is to:
        return length
    return length * _MM_PER_INCH if to is Unit.MM else length / _MM_PER_INCH


def rounded(number: Decimal, step: Decimal) -> Decimal:
    """To the nearest multiple of `step`, halves away from zero, as the standards round."""
    return (number / step).to_integral_value(ROUND_HALF_UP) * step
