"""A thread's card in words and figures, for the terminal and the page alike."""

from collections.abc import Iterator, Mapping

from standards.card import Card
from standards.gauge_lines import gauge_lines
from standards.limits import DIAMETER_NAMES, Limits, Range
from standards.wires import OverWires, geometry_of
from standards.wires.reverse import inward
from standards.wording import plain

COLUMNS = ("min", "max", "tolerance", "basic")
_OTHER_SIZES = {"depth": "thread depth", "pipe_outside": "pipe OD", "l1": "L1", "l2": "L2"}


def summary(limits: Limits) -> str:
    pitch = f"pitch {limits.pitch:.4g} {limits.unit}"
    facts = [
        limits.side.value,
        f"{limits.tpi:g} tpi, {pitch}" if limits.tpi else pitch,
        f"{limits.starts} starts" if limits.starts > 1 else "",
        "left hand" if limits.left_hand else "",
        f"{limits.angle:g}°",
    ]
    return ", ".join(filter(None, facts))


def diameters(
    limits: Limits, basic: Mapping[str, float], wires: OverWires | None
) -> Iterator[tuple[str, list[str]]]:
    """Each size's name, and its figures under `COLUMNS`."""
    rows = [
        (f"{element} diameter", limits.of(element), basic.get(name))
        for element, name in DIAMETER_NAMES.items()
    ]
    if wires:
        rows.append((f"over {plain(wires.wire)} wires", Range.of(wires.least, wires.most), None))
    for name, ends, size in rows:
        figures = (ends.min, ends.max, ends.min and ends.max and ends.max - ends.min, size)
        if any(figures):
            yield name, [f"{at:.{limits.decimals}f}" if at else "-" for at in figures]


def facts(card: Card) -> Iterator[tuple[str, str]]:
    limits = card.limits
    yield "Limits", limits.clause
    sizes = (
        f"{words} {card.basic[name]:.{limits.decimals}f}"
        for name, words in _OTHER_SIZES.items()
        if name in card.basic
    )
    yield "Profile", f"{', '.join(sizes)} {limits.unit} ({card.basic_clause})"
    yield "Lead angle", f"{card.lead_angle:.2f}° at the basic pitch diameter"
    if card.tap_drill:
        yield "Tap drill", card.tap_drill.text
    notes = limits.notes
    if card.over_wires:
        wires = geometry_of(limits)
        usual = " to ".join(map(str, inward(wires.usual, limits)))
        best = f"{wires.best:.{limits.decimals + 1}f} {limits.unit}"
        yield "Best wire", f"{best}; use about {usual} (JIS B 0261, formula 1)"
        notes += card.over_wires.notes
    yield from gauge_lines(limits)
    for note in notes:
        yield "Note", note
