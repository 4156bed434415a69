"""Where each tolerance zone lies against the basic size, as a drawing's coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass

from standards.card import Card
from standards.limits import DIAMETER_NAMES, Range
from standards.terms import Side

_TOP, _BOTTOM = 26, 204  # in a drawing 250 high
_OPEN_SHARE = 0.3  # of the drawing's span: how far a zone with one limit is drawn


@dataclass(frozen=True)
class Zone:
    """A deviation is empty where the standard sets no limit. y runs downward."""

    side: Side
    top: float
    bottom: float
    upper: str
    lower: str


@dataclass(frozen=True)
class Panel:
    name: str
    basic: str
    zero: float
    zones: tuple[Zone, ...]


def zone_panels(cards: Sequence[Card]) -> list[Panel]:
    """One for each diameter that has limits, all to one scale. The cards share a unit."""
    decimals = max(card.limits.decimals for card in cards)
    found: dict[str, list[tuple[Side, Range]]] = {}
    for element, name in DIAMETER_NAMES.items():
        for card in cards:
            ends, basic = card.limits.of(element), card.basic.get(name)
            if basic and (ends.min or ends.max):
                off = (
                    round(end - basic, decimals) if end else None for end in (ends.min, ends.max)
                )
                found.setdefault(name, []).append((card.limits.side, Range(*off)))
    every = [zone for zones in found.values() for _, zone in zones]
    known = [0.0, *(end for zone in every for end in (zone.min, zone.max) if end is not None)]
    reach = _OPEN_SHARE * (max(known) - min(known)) or 1.0
    drawn = [0.0, *(end for zone in every for end in _drawn(zone, reach))]

    def y(deviation: float) -> float:
        share = (max(drawn) - deviation) / (max(drawn) - min(drawn) or 1.0)
        return round(_TOP + share * (_BOTTOM - _TOP), 1)

    def zone(side: Side, ends: Range) -> Zone:
        least, most = _drawn(ends, reach)
        return Zone(
            side, y(most), y(least), _signed(ends.max, decimals), _signed(ends.min, decimals)
        )

    def size(name: str) -> str:
        """Taper threads have theirs at different planes."""
        sizes = dict.fromkeys(card.basic[name] for card in cards if name in card.basic)
        return " and ".join(f"{each:.{decimals}f}" for each in sizes)

    return [
        Panel(f"{element} diameter", size(name), y(0), tuple(zone(*each) for each in found[name]))
        for element, name in DIAMETER_NAMES.items()
        if name in found
    ]


def _drawn(ends: Range, reach: float) -> tuple[float, float]:
    least = (ends.max or 0.0) - reach if ends.min is None else ends.min
    return least, least + reach if ends.max is None else ends.max


def _signed(deviation: float | None, decimals: int) -> str:
    if deviation is None:
        return ""
    return f"{deviation:+.{decimals}f}".replace("-", "−") if deviation else "0"
