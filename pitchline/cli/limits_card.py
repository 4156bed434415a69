"""A thread's card, laid out for the terminal."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from pitchline.cli.gauge_lines import gauge_lines
from standards.card import Card
from standards.limits import DIAMETER_NAMES, Limits
from standards.wires import geometry_of
from standards.wording import plain

_WIDEST = 80
_OTHER_SIZES = {"depth": "thread depth", "pipe_outside": "pipe OD", "l1": "L1", "l2": "L2"}


def print_cards(cards: Sequence[Card]) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = min(console.width, _WIDEST)
    for number, card in enumerate(cards):
        if number:
            console.print()
        console.print(card.limits.designation, style="bold")
        console.print(_summary(card.limits))
        console.print(_diameters(card))
        facts = Table.grid(padding=(0, 2))
        facts.add_column(style="bold", no_wrap=True)
        for row in _facts(card):
            facts.add_row(*row)
        console.print(facts)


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


def _diameters(card: Card) -> Table:
    limits = card.limits
    table = Table(box=box.SQUARE)
    table.add_column(limits.unit)
    for heading in ("min", "max", "tolerance", "basic"):
        table.add_column(heading, justify="right")

    def add(name: str, least: float | None, most: float | None, basic: float | None) -> None:
        figures = (least, most, most - least if least and most else None, basic)
        if any(figures):
            table.add_row(name, *(f"{at:.{limits.decimals}f}" if at else "-" for at in figures))

    for element, name in DIAMETER_NAMES.items():
        ends = limits.of(element)
        add(f"{element} diameter", ends.min, ends.max, card.basic.get(name))
    if wires := card.over_wires:
        table.add_section()
        add(f"over {plain(wires.wire)} wires", float(wires.least), float(wires.most), None)
    return table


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
