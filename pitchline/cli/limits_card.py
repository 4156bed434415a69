"""A thread's card, laid out for the terminal. Plain text, as rich would slow the start."""

import textwrap
from collections.abc import Iterator, Sequence

import typer

from standards.card import Card
from standards.card_text import COLUMNS, diameters, facts, summary

_WIDEST, _LABEL = 80, 14
_ROW = "{:<24}{:>11}{:>11}{:>11}{:>11}"


def print_cards(cards: Sequence[Card]) -> None:
    for number, card in enumerate(cards):
        if number:
            print("\n")
        typer.secho(textwrap.fill(card.limits.designation, _WIDEST), bold=True)
        print(summary(card.limits), "", *_diameters(card), "", sep="\n")
        for label, text in facts(card):
            start = label.ljust(_LABEL)
            print(
                textwrap.fill(text, _WIDEST, initial_indent=start, subsequent_indent=" " * _LABEL)
            )


def _diameters(card: Card) -> Iterator[str]:
    yield (heading := _ROW.format(card.limits.unit, *COLUMNS))
    yield "-" * len(heading)
    for name, figures in diameters(card.limits, card.basic, card.over_wires):
        yield _ROW.format(name, *figures)
