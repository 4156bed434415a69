"""`pitchline quarantine`"""

import json
from functools import partial
from typing import Annotated

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.terminal import say
from standards.errors import InputError

app = typer.Typer()
quarantine = typer.Typer(no_args_is_help=True, help="What could not be scored.")
app.add_typer(quarantine, name="quarantine")


@quarantine.command("list")
def list_(
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Show what is waiting, and why."""
    from db.listing import every_item
    from db.quarantine import list_quarantine

    with opened(config, data, db) as (store, _), store.reading() as connection:
        listed = every_item(partial(list_quarantine, connection))
        items = [item for item in listed if not (item["replayed"] or item["dismissed"])]
    if as_json:
        print(json.dumps(items, indent=2))
        return
    for item in items:
        say(f"{item['seq']}  {item['received'][:19]}Z  {item['station']}  {item['reason']}")
    print(f"{len(items)} waiting")


@quarantine.command()
def replay(
    numbers: Annotated[list[int] | None, typer.Argument(help="Default: all that wait.")] = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Score again under the plan as it is now.

    What is still rejected stays.
    """
    from db.quarantine import waiting
    from pitchline import __version__
    from spc.service.intake import Intake
    from spc.service.replay import replay

    with opened(config, data, db) as (store, zone):
        intake = Intake(store, zone, __version__)
        with store.reading() as connection:
            numbers = numbers or waiting(connection)
        for number in numbers:
            answers = replay(intake, number) if 0 < number < 2**63 else None
            if answers is None:
                raise InputError(f"the quarantine has no number {number}")
            for answer in answers:
                reasons = "; ".join(reason["text"] for reason in answer["reasons"])
                say(f"{number}  {answer['result']}  {reasons}".rstrip())


@quarantine.command()
def dismiss(
    numbers: Annotated[list[int], typer.Argument(help="As `quarantine list` shows them.")],
    why: options.Why,
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Take what no replay will store off the list. It stays in the database."""
    from spc.service.dismissal import dismiss

    with opened(config, data, db) as (store, _):
        for number in numbers:
            dismiss(store, number, who=who or options.login(), why=why)
            say(f"{number}  dismissed")
