"""`pitchline baseline`"""

import json
from typing import Annotated, Any

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.options import Who, Why
from pitchline.cli.terminal import say

app = typer.Typer()
baseline = typer.Typer(no_args_is_help=True, help="What sets a feature's control limits.")
app.add_typer(baseline, name="baseline")

Feature = Annotated[str, typer.Option(help="Which thread of the part.")]
ReadingId = Annotated[str, typer.Argument(help="The id of a reading in the point.")]
Sender = Annotated[str | None, typer.Option(help="If several sent that id.")]

_LINES = {
    "baselines": "new baseline by {author}: {reason}",
    "limits": "{chart} limits frozen from {points} points: centre {center:.6g}, sigma {sigma:.3g}",
    "exclusions": "reading {reading} of {station} {act} by {author}: {reason}",
}


@baseline.command()
def show(
    part: str,
    feature: Feature = "thread",
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """List a feature's baselines, frozen limits and excluded points."""
    from spc.service.baseline import baseline_history

    with opened(config, data, db) as (store, _):
        history = baseline_history(store, part, feature)
    if as_json:
        print(json.dumps(history, indent=2))
        return
    lines = sorted(
        (row["seq"], f"{row['time'][:19]}Z  {_LINES[kind].format(**row, act=_act(row))}")
        for kind, rows in history.items()
        for row in rows
    )
    for _, line in lines:
        say(line)
    if not lines:
        print("No limits have been frozen yet")


@baseline.command()
def new(
    part: str,
    why: Why,
    feature: Feature = "thread",
    since: Annotated[
        str | None, typer.Option(metavar="TIME", help="Its first moment.", show_default="now")
    ] = None,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Start a new baseline.

    The limits are provisional until it is complete.
    """
    from spc.service.baseline import start_baseline
    from spc.service.clock import instant

    with opened(config, data, db) as (store, zone):
        start = None if since is None else instant(since, zone, "--since")
        start_baseline(store, part, feature, who=who or options.login(), why=why, since=start)
    print("New baseline recorded")


@baseline.command()
def exclude(
    part: str,
    reading: ReadingId,
    why: Why,
    feature: Feature = "thread",
    station: Sender = None,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Keep a point out of the limits and the rules.

    It stays on the chart.
    """
    from spc.service.baseline import exclude_point

    with opened(config, data, db) as (store, _):
        who = who or options.login()
        exclude_point(store, part, feature, reading, who=who, why=why, station=station)
    print("Exclusion recorded")


@baseline.command()
def include(
    part: str,
    reading: ReadingId,
    why: Why,
    feature: Feature = "thread",
    station: Sender = None,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Undo an exclusion.

    Both acts stay on record.
    """
    from spc.service.baseline import exclude_point

    with opened(config, data, db) as (store, _):
        who = who or options.login()
        exclude_point(
            store, part, feature, reading, who=who, why=why, station=station, excluded=False
        )
    print("Exclusion undone")


def _act(row: dict[str, Any]) -> str:
    return "excluded" if row.get("excluded") else "included again"
