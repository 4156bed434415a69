"""`pitchline gauge limits`, `blank`, `calibrate` and `certificate`"""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pitchline.cli import options
from pitchline.cli.commands import report
from pitchline.cli.commands.gauge import Id, gauge
from pitchline.cli.database import opened
from pitchline.cli.terminal import say, say_table

if TYPE_CHECKING:
    from db.store import Store
    from standards.calibration.findings import Calibration
    from standards.calibration.gauge import Gauge

app = typer.Typer()  # these commands join the register's group


@gauge.command()
def limits(
    designation: Annotated[str, typer.Argument(metavar="DESIGNATION", help="The part's thread.")],
    side: Annotated[
        str | None, typer.Option(metavar="internal|external", help="If no class says it.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Print the limits of a thread's GO and NOT GO gauges.

    These are pitch diameters, new and worn out.
    """
    from standards.calibration.gauge import GAUGED_SIDE, Role
    from standards.calibration.limits import standard_limits
    from standards.catalog import read_typed

    found = {role: standard_limits(designation, side, role) for role in (Role.GO, Role.NOGO)}
    thread = read_typed(designation, side).only_thread()
    kind = next(kind for kind, gauged in GAUGED_SIDE.items() if gauged is thread.side)
    if as_json:
        roles = {role: each.as_dict() for role, each in found.items()}
        print(json.dumps({"thread": thread.designation, "gauge": kind, **roles}))
        return
    say(f"{thread.designation}: pitch diameter of its {kind} gauges")
    for role, each in found.items():
        say(f"  {role.label:<8}{each}")
    say(f"Source: {found[Role.GO].source}")


@gauge.command()
def blank(
    gauge_id: Id, data: options.Data = None, db: options.Db = None, config: options.Config = None
) -> None:
    """Print an empty calibration file for a plug or a ring."""
    from standards.calibration.sheet import blank_file

    with opened(config, data, db) as (store, _):
        print(blank_file(_registered(store, gauge_id)), end="")


@gauge.command()
def calibrate(
    gauge_id: Id,
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="As `gauge blank` prints.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Judge, and store nothing.")] = False,
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Judge a calibration to JIS B 0261 and store it.

    Exit status 1 means that the gauge failed.
    """
    from daq.files import read_text
    from spc.service.gauges.calibrating import enter_calibration
    from standards.calibration.judging import judge
    from standards.calibration.sheet import parse_file

    with opened(config, data, db) as (store, zone):
        measured = _registered(store, gauge_id)
        found, who = judge(measured, parse_file(read_text(file), measured)), who or options.login()
        number = None if dry_run else enter_calibration(store, found, who=who, zone=zone)
    if as_json:
        print(
            json.dumps({"number": number, "passed": found.passed, **found.model_dump(mode="json")})
        )
    else:
        _print(found, number)


@gauge.command()
def certificate(
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="As `gauge show` lists it.")],
    output: report.Output,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Write a calibration's certificate as a PDF."""
    from dashboards.reports.certificate import certificate as compose

    settings = report.settings_for(output, config, None, None, data, db)
    report.from_database(
        output, settings, partial(compose, number=number, letterhead=settings.letterhead)
    )


def _registered(store: "Store", gauge_id: str) -> "Gauge":
    from spc.service.gauges.acts import find_gauge

    with store.reading() as connection:
        return find_gauge(connection, gauge_id).gauge


def _print(found: "Calibration", number: int | None) -> None:
    say(f"{found.gauge.id}: {found.headline}. {found.detail}".strip())
    rows = [(f.item, f.position, f.result, f.limits, f.outcome.value) for f in found.findings]
    say_table(rows, indent="  ")
    for line in (*found.corrections, *found.remarks):
        say(f"Note: {line}")
    if number is None:
        say("Nothing was stored")
        return
    say(f"Stored. `pitchline gauge certificate {number} -o FILE.pdf` writes its certificate")
    if not found.passed:
        say(f"`pitchline gauge recall {found.gauge.id}` lists what it passed")
