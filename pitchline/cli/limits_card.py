"""A thread's card, laid out for the terminal. Plain text, as rich would slow the start."""

import textwrap
from collections.abc import Iterator, Sequence

import typer

from pitchline.cli.gauge_lines import gauge_lines
from standards.card import Card
from standards.limits import DIAMETER_NAMES, Limits, Range
from standards.wires import geometry_of
from standards.wording import plain

_WIDEST, _LABEL = 80, 14
_ROW = "{:<24}{:>11}{:>11}{:>11}{:>11}"
_OTHER_SIZES = {"depth": "thread depth", "pipe_outside": "pipe OD", "l1": "L1", "l2": "L2"}


def print_cards(cards: Sequence[Card]) -> None:
    for number, card in enumerate(cards):
        if number:
            print("\n")
        typer.secho(textwrap.fill(card.limits.designation, _WIDEST), bold=True)
        print(_summary(card.limits), "", *_diameters(card), "", sep="\n")
        for label, text in _facts(card):
            start = label.ljust(_LABEL)
            print(
                textwrap.fill(text, _WIDEST, initial_indent=start, subsequent_indent=" " * _LABEL)
            )


def _summary(limits: Limits) -> str:
    pitch = f"pitch {limits.pitch:.4g} {limits.unit}"
    facts = [
        limits.side.value,
        f"{limits.tpi:g} tpi, {pitch}" if limits.tpi else pitch,
        f"{limits.starts} starts" if limits.starts > 1 else "",
        "left hand" if limits.left_hand else "",
        f"{limits.angle:g}°",
    ]
    return ", ".join(filter(None, facts))


def _diameters(card: Card) -> Iterator[str]:
    limits = card.limits
    rows = [
        (f"{element} diameter", limits.of(element), card.basic.get(name))
        for element, name in DIAMETER_NAMES.items()
    ]
    if wires := card.over_wires:
        rows.append((f"over {plain(wires.wire)} wires", Range.of(wires.least, wires.most), None))
    yield (heading := _ROW.format(limits.unit, "min", "max", "tolerance", "basic"))
    yield "-" * len(heading)
    for name, ends, basic in rows:
        figures = (ends.min, ends.max, ends.min and ends.max and ends.max - ends.min, basic)
        if any(figures):
            yield _ROW.format(name, *(f"{at:.{limits.decimals}f}" if at else "-" for at in figures))


def _facts(card: Card) -> Iterator[tuple[str, str]]:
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
        usual = " to ".join(f"{size:.{limits.decimals}f}" for size in wires.usual)
        best = f"{wires.best:.{limits.decimals + 1}f} {limits.unit}"
        yield "Best wire", f"{best}; use about {usual} (JIS B 0261, formula 1)"
        notes += card.over_wires.notes
    yield from gauge_lines(limits)
    for note in notes:
        yield "Note", note
