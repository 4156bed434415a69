"""`pitchline import`: a file of readings into the database."""

import json
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Annotated

import typer

from daq.files import FileOptions, read_rows
from pitchline.cli.database import opened
from pitchline.cli.file_options import ReadingsFile, say_what_is_left, takes_file_options
from pitchline.cli.options import Config, Data, Db, Json, Timezone
from pitchline.cli.terminal import progress_bar
from standards.wording import counted, one_line

if TYPE_CHECKING:
    from pitchline.importing import Imported

app = typer.Typer()

_MOST_LISTED = 1000


@dataclass
class _Tally:
    fates: Counter[str] = field(default_factory=Counter)
    results: Counter[str] = field(default_factory=Counter)
    rejections: list[dict[str, object]] = field(default_factory=list)

    def add(self, outcomes: Iterable["Imported"]) -> None:
        for outcome in outcomes:
            self.fates[outcome.fate] += 1
            if outcome.fate == "stored":
                result = outcome.verdict["result"]
                self.results[result] += 1
                if outcome.exported_result not in ("", result):
                    change = f"exported as {outcome.exported_result}, but scored {result} here"
                    print(one_line(f"row {outcome.row}: {change}"), file=sys.stderr)
            elif outcome.fate == "rejected":
                why = "; ".join(reason["text"] for reason in outcome.verdict["reasons"])
                print(one_line(f"row {outcome.row}: {why}"), file=sys.stderr)
                if len(self.rejections) < _MOST_LISTED:
                    self.rejections.append({"row": outcome.row, "reason": why})

    def as_dict(self) -> dict[str, object]:
        counts = {fate: self.fates[fate] for fate in ("stored", "repeated", "rejected")}
        details = {"results": self.results, "rejections": self.rejections}
        return {"rows": self.fates.total(), **counts, **details}

    def __str__(self) -> str:
        rows = self.fates.total()
        results = ", ".join(f"{count:,} {result}" for result, count in self.results.most_common())
        return (
            f"{counted(rows, 'row')}: {self.fates['stored']:,} stored"
            f"{results and f' ({results})'}, {self.fates['repeated']:,} repeated, "
            f"{self.fates['rejected']:,} rejected"
        )


@app.command("import")
@takes_file_options
def import_(
    file: ReadingsFile,
    options: FileOptions,
    data: Data = None,
    db: Db = None,
    config: Config = None,
    timezone: Timezone = None,
    station: Annotated[
        str | None, typer.Option(help="Station, where a row has none.", show_default="unnamed")
    ] = None,
    as_json: Json = False,
) -> None:
    """Store a file of readings.

    Importing it again adds only what is new.
    """
    from daq.mqtt.topics import check_station
    from db.plans import current_plans
    from pitchline import __version__
    from pitchline.importing import import_file
    from spc.service.intake import Intake

    if station is not None:
        check_station(station)
        options = replace(options, supplied={**options.supplied, "station": station})
    progress = progress_bar()
    tally, finished = _Tally(), True
    with opened(config, data, db, timezone=timezone, create=True) as (store, zone), progress:
        with store.reading() as connection:
            options = options.under(stored.plan for stored in current_plans(connection))
        intake = Intake(store, zone, __version__)
        try:
            # Read through first: a file that proves unreadable halfway must store nothing.
            task = progress.add_task("Checking", total=None)
            total = 0
            for total, _ in enumerate(read_rows(file, options), 1):
                if total % 1000 == 0:
                    progress.update(task, completed=total)
            progress.reset(task, total=total, description="Importing")
            for outcomes in import_file(file, options, intake):
                tally.add(outcomes)
                progress.advance(task, len(outcomes))
        except KeyboardInterrupt:
            finished = False
    left = say_what_is_left(file, options)
    summary = tally.as_dict() | {"characteristics_left": left, "finished": finished}
    print(json.dumps(summary) if as_json else tally)
    if not finished:
        print("pitchline: interrupted; run the same command again to finish", file=sys.stderr)
        raise typer.Exit(1)
