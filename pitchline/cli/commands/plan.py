"""`pitchline plan`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pitchline.cli import options
from pitchline.cli.database import opened

app = typer.Typer()
plan = typer.Typer(no_args_is_help=True, help="The inspection plan in the database.")
app.add_typer(plan, name="plan")


@plan.command()
def load(
    file: Annotated[Path, typer.Argument(metavar="PLAN.toml")],
    why: options.OptionalWhy = None,
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Approve the features in a file.

    Each that differs gets a revision; others stay.
    """
    from db.plans import load_plans
    from pitchline.offline import read_plan
    from spc.service.signing import given

    plans, who = read_plan(file), given(who or options.login(), "who")
    with opened(config, data, db, create=True) as (store, _), store.writing() as connection:
        why = why or f"loaded from {file.name}"
        revised = load_plans(connection, plans, author=who, reason=why)
    for stored in revised:
        print(f"{stored.plan.part} / {stored.plan.feature}: revision {stored.revision}")
    print(f"{len(revised)} revised, {len(plans) - len(revised)} unchanged")


@plan.command()
def dump(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write here, not to standard output.")
    ] = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Print the plan in the form that `plan load` reads."""
    from db.disk import save
    from db.plans import current_plans
    from standards.plan import dump_plan

    with opened(config, data, db) as (store, _), store.reading() as connection:
        stored = current_plans(connection)
    unapproved = "# Created by a reading and not yet approved. Loading this file approves it.\n"
    text = "\n".join(("" if s.approved else unapproved) + dump_plan([s.plan]) for s in stored)
    # TOML is UTF-8, whatever the console's code page.
    if output:
        save(output, [text.encode()])
    else:
        sys.stdout.buffer.write(text.encode())
