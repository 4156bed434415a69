"""`pitchline verify`"""

from dataclasses import asdict

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.terminal import say

app = typer.Typer()


@app.command()
def verify(
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Score every stored reading again, and compare.

    Each is scored under its own plan revision. Exit status 1 means that a verdict differs.
    """
    from pydantic_core import to_json

    from spc.service.verifying import rescore_all

    checked, differing, listed = 0, 0, []
    with opened(config, data, db) as (store, _):
        for reading in rescore_all(store):
            checked += 1
            if not reading.differences:
                continue
            differing += 1
            if as_json:
                listed.append(asdict(reading))
                continue
            say(
                f"{reading.seq}  {reading.station} / {reading.id}  "
                f"plan revision {reading.plan_revision}, scored by {reading.version}"
            )
            for each in reading.differences:
                stored, now = ("none" if v is None else v for v in (each.stored, each.rescored))
                print("  ", end="")
                say(f"{each.field}: stored {stored}, rescored {now}")
    if as_json:
        found = {"checked": checked, "differing": listed}
        print(to_json(found, indent=2, inf_nan_mode="strings").decode())
    else:
        print(f"Readings rescored: {checked:,}. Verdicts that differ: {differing:,}.")
    raise typer.Exit(1 if differing else 0)
