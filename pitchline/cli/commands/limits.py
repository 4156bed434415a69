"""`pitchline limits`."""

import json
from typing import Annotated

import typer
from typer import Option

from pitchline.cli.text_command import TextCommand

app = typer.Typer()


@app.command(cls=TextCommand)
def limits(
    designation: Annotated[str, typer.Argument(help="Such as M10x1.5-6g or '3/8-18 NPTF-1'.")],
    side: Annotated[
        str | None, Option(metavar="external|internal", help="Where the designation does not say.")
    ] = None,
    wire: Annotated[
        str | None, Option(metavar="LENGTH", help="Your wires' diameter.", show_default="the best")
    ] = None,
    unit: Annotated[
        str | None,
        Option(metavar="mm|in", help="Of all lengths, given and shown.", show_default="thread's"),
    ] = None,
    stage: Annotated[
        str | None, Option(metavar="WHEN", help="before_coating or after_coating.")
    ] = None,
    engagement_length: Annotated[
        str | None, Option(metavar="LENGTH", help="BS 84: tolerances for this engagement.")
    ] = None,
    coating_thickness: Annotated[
        str | None, Option(metavar="LENGTH", help="BS 84: check the coat against clause 7.")
    ] = None,
    stainless: Annotated[bool, Option("--stainless", help="BS 84: apply clause 8.")] = False,
    l1_basic: Annotated[
        str | None, Option(metavar="TURNS", help="Dryseal: the L1 gauge's basic count.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of a card.")] = False,
) -> None:
    """Show a thread's limits and how it is gauged."""
    from standards.card import cards, cards_as_dict

    found = cards(
        designation,
        side,
        wire,
        unit=unit,
        stage=stage,
        engagement_length=engagement_length,
        coating_thickness=coating_thickness,
        stainless=stainless,
        l1_basic=l1_basic,
    )
    if as_json:
        print(json.dumps(cards_as_dict(designation, found), indent=2))
    else:
        from pitchline.cli.limits_card import print_cards

        print_cards(found)
