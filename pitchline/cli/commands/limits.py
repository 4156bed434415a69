"""`pitchline limits`."""

import json
from typing import Annotated

import typer

from pitchline.cli.text_command import TextCommand

app = typer.Typer()


@app.command(cls=TextCommand)
def limits(
    designation: Annotated[str, typer.Argument(help="Such as M10x1.5-6g or '3/8-18 NPTF-1'.")],
    side: Annotated[
        str | None,
        typer.Option(metavar="external|internal", help="Where the designation does not say."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a card.")] = False,
) -> None:
    """Show a thread's limits and how it is gauged."""
    from standards.catalog import limits_by_class
    from standards.limits import classes_as_dict

    classes = limits_by_class(designation, side)
    if as_json:
        found = classes[0].as_dict() if len(classes) == 1 else classes_as_dict(designation, classes)
        print(json.dumps(found, indent=2))
    else:
        from pitchline.cli.limits_card import print_cards

        print_cards(classes)
