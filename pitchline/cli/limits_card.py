"""A thread's limits as a card for the terminal."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table

from standards.gauges import TurnGauges
from standards.limits import DIAMETER_NAMES, Limits
from standards.terms import Side
from standards.wires import wire_geometry
from standards.wording import turns


def print_cards(classes: Sequence[Limits]) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    for number, limits in enumerate(classes):
        if number:
            console.print()
        console.print(limits.designation, style="bold")
        console.print(_summary(limits))
        console.print(_diameters(limits))
        gauging = Table.grid(padding=(0, 2))
        gauging.add_column(style="bold", no_wrap=True)
        for row in (*_gauging(limits), *(("Note", note) for note in limits.notes)):
            gauging.add_row(*row)
        console.print(gauging)


def _summary(limits: Limits) -> str:
    pitch = f"pitch {limits.pitch:.4g} {limits.unit}"
    facts = [
        limits.side.value,
        f"{limits.tpi:g} tpi, {pitch}" if limits.tpi else pitch,
        f"{limits.starts} starts" if limits.starts > 1 else "",
        "left hand" if limits.left_hand else "",
        f"{limits.angle:g}°",
    ]
    return f"{', '.join(filter(None, facts))}; {limits.clause}"


def _diameters(limits: Limits) -> Table:
    table = Table(box=box.SQUARE)
    table.add_column(f"diameter, {limits.unit}")
    table.add_column("min", justify="right")
    table.add_column("max", justify="right")
    for element in DIAMETER_NAMES:
        ends = limits.of(element).as_dict().values()
        if any(ends):
            table.add_row(element, *(f"{end:.{limits.decimals}f}" if end else "-" for end in ends))
    return table


def _gauging(limits: Limits) -> Iterator[tuple[str, str]]:
    gauges = limits.gauges
    gauge = "ring" if limits.side is Side.EXTERNAL else "plug"
    if isinstance(gauges, TurnGauges):
        yield f"L1 {gauge}", f"stops between {_stop(gauges.least)} and {_stop(gauges.most)}"
        if gauges.second:
            within = turns(gauges.second_tolerance)
            yield f"{gauges.second.name} {gauge}", f"stops within {within} of where L1 stopped"
        yield "One turn", f"{gauges.diameter_per_turn:.5f} {limits.unit} of pitch diameter"
        yield "Note", f"the table shows {limits.label}; parts are judged in turns"
        return
    yield f"GO {gauge}", "runs the whole thread"
    yield f"NOT GO {gauge}", f"enters at most {turns(gauges.nogo_turns)} ({gauges.clause})"
    if limits.side is Side.EXTERNAL:
        best = wire_geometry(limits.pitch, limits.angle).best
        yield "Best wire", f"{best:.{limits.decimals + 1}f} {limits.unit} (JIS B 0261)"


def _stop(past_basic: Decimal) -> str:
    if not past_basic:
        return "basic"
    return f"{turns(past_basic)} {'past' if past_basic > 0 else 'short of'} basic"
