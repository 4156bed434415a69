"""`pitchline baseline`"""

import json
from contextlib import closing
from datetime import datetime
from typing import Annotated

import typer

from pitchline.cli import options
from pitchline.cli.options import Who, Why
from standards.errors import InputError

app = typer.Typer()
baseline = typer.Typer(no_args_is_help=True, help="What sets a feature's control limits.")
app.add_typer(baseline, name="baseline")

Feature = Annotated[str, typer.Option(help="Which thread of the part.")]

_LINES = {
    "baselines": "new baseline by {author}: {reason}",
    "limits": "{chart} limits frozen from {points} points: centre {center:.6g}, sigma {sigma:.3g}",
    "exclusions": "reading {reading} of {station} excluded by {author}: {reason}",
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
    from dashboards.figures.style import printable
    from pitchline.settings import Settings
    from spc.service.baseline import baseline_history

    with closing(Settings.load(config, data=data, db=db).open_store(create=False)) as store:
        history = baseline_history(store, part, feature)
    if as_json:
        print(json.dumps(history, indent=2))
        return
    lines = sorted(
        (row["seq"], f"{row['time'][:19]}Z  {_LINES[kind].format_map(row)}")
        for kind, rows in history.items()
        for row in rows
    )
    print("\n".join(printable(line) for _, line in lines) or "No limits have been frozen yet")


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
    """Start a new baseline. The limits are provisional until it is complete."""
    from pitchline.settings import Settings
    from spc.service.baseline import start_baseline

    settings = Settings.load(config, data=data, db=db)
    try:
        start = None if since is None else datetime.fromisoformat(since)
    except ValueError:
        raise InputError(f"--since must be written like 2026-03-02T06:15, not {since!r}") from None
    if start and not start.tzinfo:
        start = start.replace(tzinfo=settings.zone)
    with closing(settings.open_store(create=False)) as store:
        start_baseline(store, part, feature, who=who or options.login(), why=why, since=start)
    print("New baseline recorded")


@baseline.command()
def exclude(
    part: str,
    reading: Annotated[str, typer.Argument(help="The id of a reading in the point.")],
    why: Why,
    feature: Feature = "thread",
    station: Annotated[str | None, typer.Option(help="If several sent that id.")] = None,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Keep a point out of the limits and the rules. It stays on the chart."""
    from pitchline.settings import Settings
    from spc.service.baseline import exclude_point

    with closing(Settings.load(config, data=data, db=db).open_store(create=False)) as store:
        who = who or options.login()
        exclude_point(store, part, feature, reading, who=who, why=why, station=station)
    print("Exclusion recorded")
