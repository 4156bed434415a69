"""`pitchline job`"""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.terminal import say

if TYPE_CHECKING:
    from daq.job import Job

app = typer.Typer()
job = typer.Typer(no_args_is_help=True, help="What a station is gauging now.")
app.add_typer(job, name="job")

Station = Annotated[str, typer.Argument(metavar="STATION")]


@job.command("set")
def set_(
    station: Station,
    part: Annotated[str, typer.Option(help="A part in the plan.")],
    lot: Annotated[str | None, typer.Option(help="Goes on each reading.")] = None,
    operator: Annotated[str | None, typer.Option(help="Goes on each reading.")] = None,
    machine: Annotated[str | None, typer.Option(help="Goes on each reading.")] = None,
    tool: Annotated[str | None, typer.Option(help="Goes on each reading.")] = None,
    serial: Annotated[str | None, typer.Option(help="Of the next piece.")] = None,
    step: Annotated[str | None, typer.Option(help="The step to go on from.")] = None,
    as_json: options.Json = False,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Replace a station's job. A running service passes it on."""
    from daq.job import Assignment
    from spc.service.jobs import set_job

    context = {"lot": lot, "operator": operator, "machine": machine, "tool": tool}
    assignment = Assignment.checked({"part": part, **context, "serial": serial, "step": step})
    with opened(config, data, db) as (store, _):
        _print(station, set_job(store, station, assignment), as_json)


@job.command()
def show(
    station: Station,
    as_json: options.Json = False,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Print a station's job and its steps."""
    from spc.service.jobs import current_job

    with opened(config, data, db) as (store, _):
        _print(station, current_job(store, station), as_json)


@job.command()
def end(
    station: Station,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Leave a station without a job."""
    from spc.service.jobs import end_job

    with opened(config, data, db) as (store, _):
        end_job(store, station)
    _print(station, None, as_json=False)


def _print(station: str, job: "Job | None", as_json: bool) -> None:

    if as_json:
        print(json.dumps(job and job.as_dict()))
        return
    say(f"{station}: {job or 'no job'}")
    for number, step in enumerate(job.steps if job else (), 1):
        wire = f"  wire {step.wire:g} {step.unit}" if step.wire else ""
        gauge = f"  gauge {', '.join(step.gauge)}" if step.gauge else ""
        say(f"  {number}. {step.name}{wire}{gauge}")
