"""`pitchline fit`."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from pitchline.cli.options import Json
from pitchline.cli.text_command import TextCommand

if TYPE_CHECKING:
    from standards.fit import Fit

app = typer.Typer()


@app.command(cls=TextCommand)
def fit(
    external: Annotated[str, typer.Argument(help="The bolt or pipe, such as M10-6g.")],
    internal: Annotated[str, typer.Argument(help="The nut or port, such as M10-6H.")],
    as_json: Json = False,
) -> None:
    """Say whether two threads mate.

    Gives their clearance or engagement.
    """
    import standards.fit

    answer = standards.fit.fit(external, internal)
    if as_json:
        print(json.dumps(answer.as_dict(), indent=2))
        return
    print(
        f"{answer.external} {'mates' if answer.mates else 'DOES NOT MATE'} with {answer.internal}"
    )
    for label, text in _rows(answer):
        print(f"  {label:<15}{text}")


def _rows(answer: "Fit") -> Iterator[tuple[str, str]]:
    unit = answer.unit
    places = 3 if unit == "mm" else 4
    yield from (("Because", reason.text) for reason in answer.reasons)
    yield from (("Warning", text) for text in answer.warnings)
    for label, span, where in (
        ("Clearance", answer.clearance, "on pitch diameter"),
        ("Flank overlap", answer.flank_overlap, "from crest to crest, radially"),
    ):
        if span:
            yield label, f"{span.min:.{places}f} to {span.max:.{places}f} {unit} {where}"
    if joint := answer.engagement:
        yield "Engagement", f"L1 + {joint.beyond_l1:g}P = {joint.length:.{places}f} {unit}"
    yield from (("Note", text) for text in answer.notes)
    if answer.clause:
        yield "Source", answer.clause
