"""Units as headings and cells spell them, and exact conversion to a reading's own."""

import unicodedata
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Measure:
    """A unit: `(value + offset) * factor` is in `base`, a unit that a reading may have."""

    base: str
    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def convert(self, value: Fraction) -> Fraction:
        return (value + self.offset) * self.factor


MM, INCH = Measure("mm"), Measure("in")
MM_PER_INCH = Fraction("25.4")
_GRAVITY = Fraction("9.80665")
_POUND = Fraction("0.45359237") * _GRAVITY

_SPELLINGS = {
    "mm millimetre millimetres millimeter millimeters": MM,
    "μm um micron microns": Measure("mm", Fraction(1, 1000)),
    "cm": Measure("mm", Fraction(10)),
    "in inch inches \" ” ′′ ''": INCH,
    "thou": Measure("in", Fraction(1, 1000)),
    "n newton newtons": Measure("N"),
    "kgf": Measure("N", _GRAVITY),
    "gf": Measure("N", _GRAVITY / 1000),
    "lbf lb lbs": Measure("N", _POUND),
    "ozf oz": Measure("N", _POUND / 16),
    "°c c degc": Measure("°C"),
    "°f f degf": Measure("°C", Fraction(5, 9), Fraction(-32)),
    "turn turns rev revs": Measure("turns"),
    "in/in mm/mm": Measure("taper"),
    "in/ft": Measure("taper", Fraction(1, 12)),
    "° deg degrees": Measure("°"),
}
_UNITS = {word: unit for words, unit in _SPELLINGS.items() for word in words.split()}


def unit_named(text: str) -> Measure | None:
    word = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    return _UNITS.get(word.strip("()[]. ").replace(" ", ""))
