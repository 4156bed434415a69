"""`pitchline report`: lot inspection, capability and shift reports as PDF."""

import sys
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from daq.files import FileOptions
from pitchline.cli.file_options import takes_file_options
from pitchline.cli.options import Config, Data, Db, Lower, Subgroups, Timezone, Upper
from standards.errors import InputError
from standards.terms import Stage
from standards.wording import one_line

if TYPE_CHECKING:
    from dashboards.reports.folder import Compose
    from pitchline.settings import Settings

app = typer.Typer()
report = typer.Typer(no_args_is_help=True, help="Lot, capability and shift reports as PDF.")
app.add_typer(report, name="report")

Output = Annotated[Path, Option("--output", "-o", metavar="FILE", help="The PDF to write.")]
Organisation = Annotated[str | None, Option(help="The name that heads the report.")]


@report.command()
def lot(
    name: Annotated[str, Argument(metavar="LOT")],
    output: Output,
    part: Annotated[str | None, Option(help="Where several parts share the lot's name.")] = None,
    organisation: Organisation = None,
    timezone: Timezone = None,
    data: Data = None,
    db: Db = None,
    config: Config = None,
) -> None:
    """A lot's disposition, limits, gauges and readings."""
    from dashboards.reports.lot import lot_report

    settings = settings_for(output, config, organisation, timezone, data, db)
    compose = partial(lot_report, name=name, part=part, letterhead=settings.letterhead)
    from_database(output, settings, compose)


@report.command()
def shift(
    output: Output,
    day: Annotated[str | None, Option(metavar="DATE", help="On which the shift started.")] = None,
    name: Annotated[str | None, Option("--shift", help="Its name.")] = None,
    organisation: Organisation = None,
    timezone: Timezone = None,
    data: Data = None,
    db: Db = None,
    config: Config = None,
) -> None:
    """A shift's readings, failures and alarms.

    By default, the latest shift that has ended.
    """
    from dashboards.reports.shift import find_shift, shift_report

    settings = settings_for(output, config, organisation, timezone, data, db)
    found = find_shift(settings.shifts, day, name, datetime.now(UTC))
    compose = partial(shift_report, shift=found, letterhead=settings.letterhead)
    from_database(output, settings, compose)


@report.command()
@takes_file_options
def capability(
    output: Output,
    options: FileOptions,
    file: Annotated[Path | None, Argument(help="Readings, or any table with --column.")] = None,
    column: Annotated[
        str | None, Option(metavar="NAME", help="Study this column's numbers as they are.")
    ] = None,
    plan: Annotated[Path | None, Option(help="A plan (TOML) to judge the file by.")] = None,
    lower: Lower = None,
    upper: Upper = None,
    subgroups: Subgroups = None,
    wears: Annotated[
        bool | None, Option("--wears/--no-wears", help="Take Cpk about the tool's trend.")
    ] = None,
    stage: Annotated[Stage | None, Option(help="Choose, where there are both.")] = None,
    points: Annotated[
        int | None, Option(min=2, max=20_000, help="Of a stored feature, the latest points.")
    ] = None,
    lot: Annotated[str | None, Option(help="Of a stored feature, only this lot.")] = None,
    organisation: Organisation = None,
    timezone: Timezone = None,
    data: Data = None,
    db: Db = None,
    config: Config = None,
) -> None:
    """The capability of a file's readings or a stored feature.

    With no file, --part and --feature choose the stored one.
    """
    from dashboards.reports import pdf
    from dashboards.reports.capability import feature_report
    from db.series import Filter
    from pitchline.file_report import file_report
    from pitchline.file_study import study_file
    from spc.service.study import HISTORY

    settings = settings_for(output, config, organisation, timezone, data, db)
    head = settings.letterhead
    if file is None:
        names = dict(options.supplied)
        part, feature = names.pop("part", None), names.pop("feature", "thread")
        if not part:
            raise InputError("give a file of readings, or --part for a feature in the database")
        if names or {column, plan, lower, upper, subgroups, wears} != {None}:
            raise InputError(
                "a stored feature is studied by its plan: "
                "with no file, choose only by --part, --feature, --lot, --stage and --points"
            )
        chosen: dict[str, Any] = {"part": part, "feature": feature, "stage": stage}
        compose = partial(
            feature_report,
            among=Filter(lot=lot),
            letterhead=head,
            points=points or HISTORY,
            **chosen,
        )
        from_database(output, settings, compose)
        return
    if points or lot:
        raise InputError("--points and --lot are for a stored feature: a file is studied whole")
    flags = {} if wears is None else {"wears": wears}
    found = study_file(
        file,
        options,
        flags,
        (lower, upper),
        head.zone,
        column=column,
        plan=plan,
        subgroups=subgroups,
        stage=stage,
    )
    _save(output, pdf.write(file_report(file, found, plan, head), head))
    if found.left_out:
        print(f"rows left out: {len(found.left_out):,}; the report says why", file=sys.stderr)


def settings_for(
    output: Path,
    config: Path | None,
    organisation: str | None,
    timezone: str | None,
    data: Path | None,
    db: str | None,
) -> "Settings":
    """Also refuses, before any work, an output that could not be written."""
    from pitchline.settings import Settings

    if output.suffix.lower() != ".pdf" or output.is_dir():
        raise InputError(f"{output}: a report is a file whose name ends in .pdf")
    if not output.parent.is_dir():
        raise InputError(f"{output}: there is no folder {output.parent}")
    return Settings.load(config, organisation=organisation, timezone=timezone, data=data, db=db)


def from_database(output: Path, settings: "Settings", compose: "Compose") -> None:
    from dashboards.reports.folder import printed

    with closing(settings.open_store(create=False)) as store:
        _save(output, printed(store, settings.letterhead, compose))


def _save(output: Path, content: bytes) -> None:
    from db.disk import save

    save(output, [content])
    print(one_line(f"Wrote {output}"))
