"""Allowances and tolerances of Unified threads (ASME B1.1). Inches."""

from decimal import Decimal
from fractions import Fraction

from standards.exact import exact, rounded

TENTH = Decimal("0.0001")
_SHARE_OF_2A = {"1A": "1.5", "2A": "1", "3A": "0.75", "1B": "1.95", "2B": "1.3", "3B": "0.975"}


def class_2a_tolerance(major: Fraction, tpi: Fraction, engagement: float) -> Decimal:
    """T = 0.0015∛D + 0.0015√LE + 0.015P^(2/3), to six places.

    >>> class_2a_tolerance(Fraction(1, 4), Fraction(20), 0.25)
    Decimal('0.003731')
    """
    figure = 0.0015 * (float(major) ** (1 / 3) + engagement**0.5) + 0.015 * _pitch_term(tpi)
    return rounded(exact(figure), Decimal("0.000001"))


def pitch_diameter_tolerance(class_2a: Decimal, thread_class: str) -> Decimal:
    return rounded(class_2a * Decimal(_SHARE_OF_2A[thread_class]), TENTH)


def allowance(class_2a: Decimal) -> Decimal:
    """Of classes 1A and 2A; the others have none."""
    return rounded(class_2a * Decimal("0.3"), TENTH)


def major_tolerance(tpi: Fraction, thread_class: str) -> Decimal:
    return rounded(exact((0.090 if thread_class == "1A" else 0.060) * _pitch_term(tpi)), TENTH)


def minor_tolerance(major: Fraction, tpi: Fraction, thread_class: str) -> Decimal:
    """Of an internal thread."""
    pitch = float(1 / tpi)
    capped = min(0.05 * _pitch_term(tpi) + 0.03 * pitch / float(major) - 0.002, 0.394 * pitch)
    usual = 0.25 * pitch - 0.4 * pitch**2
    if thread_class == "3B":
        figure = max(capped, 0.23 * pitch - 1.5 * pitch**2 if tpi >= 13 else 0.12 * pitch)
    elif major < Fraction(1, 4):
        figure = max(capped, usual)
    else:
        figure = usual if tpi >= 4 else 0.15 * pitch
    return rounded(exact(figure), TENTH)


def _pitch_term(tpi: Fraction) -> float:
    return float(float(tpi) ** (-2 / 3))
