"""`pitchline export`: readings out of the database, into a file."""

import json
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pitchline.cli.database import opened
from pitchline.cli.options import Config, Data, Db, Json, Timezone
from pitchline.cli.terminal import progress_bar, say
from standards.errors import InputError
from standards.wording import counted

app = typer.Typer()

Only = Annotated[str | None, typer.Option(help="Only readings that have this one.")]


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCOMPLETE = "incomplete"


@app.command()
def export(
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Ends in .csv, .xlsx, .parquet, .jsonl or .dfq."
        ),
    ],
    part: Only = None,
    feature: Only = None,
    station: Only = None,
    lot: Only = None,
    serial: Only = None,
    machine: Only = None,
    operator: Only = None,
    gauge: Only = None,
    result: Annotated[Verdict | None, typer.Option(help="Only this verdict.")] = None,
    since: Annotated[str | None, typer.Option(help="Taken from then, like 2026-03-02.")] = None,
    until: Annotated[str | None, typer.Option(help="Taken before then.")] = None,
    data: Data = None,
    db: Db = None,
    config: Config = None,
    timezone: Timezone = None,
    as_json: Json = False,
) -> None:
    """Write stored readings and their verdicts to a file.

    The format follows the extension.
    """
    from db.disk import save
    from db.export import Extract, Stored
    from spc.service.export.formats import format_named
    from spc.service.export.selecting import selection_from

    form = format_named(output.suffix or output.name)
    if output.is_dir() or not output.parent.is_dir():
        raise InputError(f"{output}: name a file in a folder that exists")
    names = {"part": part, "feature": feature, "station": station, "lot": lot, "serial": serial}
    names |= {"machine": machine, "operator": operator, "gauge": gauge}
    filters = names | {"result": result and result.value, "since": since, "until": until}
    count = 0
    with opened(config, data, db, timezone=timezone) as (store, zone), progress_bar() as progress:
        extract = Extract.of(store, selection_from(filters, zone))
        task = progress.add_task("Exporting", total=None if progress.disable else extract.count())

        def tallied() -> Iterator[Stored]:
            nonlocal count
            for count, stored in enumerate(extract.readings(), 1):
                if count % 1000 == 0:
                    progress.update(task, completed=count)
                yield stored

        try:
            save(output, form.chunks(tallied(), zone))
        except KeyboardInterrupt:
            print("pitchline: interrupted; nothing was written", file=sys.stderr)
            raise typer.Exit(1) from None
    if as_json:
        print(json.dumps({"file": str(output), "readings": count}))
    else:
        say(f"{counted(count, 'reading')} written to {output}")
