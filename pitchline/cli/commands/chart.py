"""`pitchline chart`: the control chart, capability and drift of a file."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer
from typer import Option

from daq.files import FileOptions
from daq.files.dfq.lines import is_dfq
from pitchline.cli.file_options import takes_file_options
from pitchline.cli.options import Json, Lower, Subgroups, Timezone, Upper
from standards.errors import InputError
from standards.terms import Stage
from standards.wording import one_line

if TYPE_CHECKING:
    from pitchline.file_study import FileStudy
    from spc.service.study import Study

app = typer.Typer()

_MOST_ROWS_NAMED = 10


@app.command()
@takes_file_options
def chart(
    file: Annotated[Path, typer.Argument(help="Readings, a DFQ file, or any table with --column.")],
    options: FileOptions,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PICTURE", help="A .png, .svg or .pdf.")
    ] = None,
    as_json: Json = False,
    column: Annotated[
        str | None, Option(metavar="NAME", help="Chart this column's numbers as they are.")
    ] = None,
    plan: Annotated[Path | None, Option(help="A plan (TOML) to judge the readings by.")] = None,
    lower: Lower = None,
    upper: Upper = None,
    kind: Annotated[
        str | None,
        Option(
            help="i-mr, xbar-r, xbar-s, ewma, cusum, p, np, c, u, laney-p.", show_default="i-mr"
        ),
    ] = None,
    baseline: Annotated[
        int | None, Option(min=2, help="The first points, which set the limits.", show_default="25")
    ] = None,
    rules: Annotated[
        str | None,
        Option(help="nelson, western-electric, limits, or numbers: 1,2,5.", show_default="nelson"),
    ] = None,
    wears: Annotated[
        bool | None, Option("--wears/--no-wears", help="Put the limits around each tool's trend.")
    ] = None,
    short_run: Annotated[
        bool, Option("--short-run", help="All threads of one machine, in percent of tolerance.")
    ] = False,
    machine: Annotated[str | None, Option(help="The short run of this machine.")] = None,
    subgroups: Subgroups = None,
    sizes: Annotated[
        str | None, Option(metavar="N|COLUMN", help="Size of each sample, for a chart of counts.")
    ] = None,
    stage: Annotated[Stage | None, Option(help="Choose, where the file has both.")] = None,
    timezone: Timezone = None,
) -> None:
    """Chart a file, with its capability and drift.

    --part and --feature choose among several.
    """
    from dashboards import study_json
    from dashboards.figures.render import render, suffix_of
    from dashboards.figures.study import study_figure
    from db.disk import save
    from pitchline.dfq_study import study_characteristic
    from pitchline.file_study import study_file, study_short_run
    from pitchline.offline import read_plan
    from pitchline.settings import Settings
    from spc.service.study import Method

    suffix = output and suffix_of(output)
    zone = Settings.load(timezone=timezone).zone
    given: dict[str, Any] = {
        "kind": kind,
        "baseline": baseline,
        "rules": _rules(rules),
        "wears": wears,
    }
    flags = {name: value for name, value in given.items() if value is not None}
    method, tolerance = Method(**flags), (lower, upper)
    if short_run or machine:
        if column or subgroups or sizes or wears or tolerance != (None, None):
            raise InputError(
                "--short-run takes no --column, --subgroups, --sizes, --wears, --lower or --upper"
            )
        found = study_short_run(
            file, read_plan(plan) if plan else (), options, method, zone, machine
        )
    elif is_dfq(file) and (column or not (plan or "thread" in options.supplied)):
        if sizes:
            raise InputError("a DFQ file gives its own sample sizes: it takes no --sizes")
        found = study_characteristic(file, column, options, method, tolerance, subgroups)
    else:
        found = study_file(
            file,
            options,
            flags,
            tolerance,
            zone,
            column=column,
            plan=plan,
            subgroups=subgroups,
            sizes=sizes,
            stage=stage,
        )

    if output and suffix:
        save(output, [render(lambda: study_figure(found.study, zone), suffix)])
    _say(_cautions(found), sys.stderr)
    if as_json:
        left_out = [{"row": row, "reason": why} for row, why in found.left_out]
        answer = study_json.as_dict(found.study, zone) | {"left_out": left_out}
        print(json.dumps(answer, allow_nan=False))
    else:
        _say(_report(found.study, output), sys.stdout)


def _rules(text: str | None) -> str | tuple[int, ...] | None:
    numbers = (text or "").replace(",", " ").split()
    return tuple(map(int, numbers)) if numbers and all(map(str.isdecimal, numbers)) else text


def _say(lines: Iterator[str], stream: TextIO) -> None:

    stream.writelines(f"{one_line(line)}\n" for line in lines)


def _cautions(found: "FileStudy") -> Iterator[str]:
    for row, why in found.left_out[:_MOST_ROWS_NAMED]:
        yield f"row {row} is left out: {why}"
    if more := len(found.left_out[_MOST_ROWS_NAMED:]):
        yield f"{more:,} more rows are left out; --json lists them all"
    if found.in_file_order:
        yield "some rows have no time, so the points are in the file's order"


def _report(study: "Study", picture: Path | None) -> Iterator[str]:
    from dashboards import summary

    words = summary.headline(study)
    yield summary.title(study)
    yield f"{words.text}. {words.detail}".strip()
    yield ""
    for name, figure in (summary.chart_facts(study) | summary.facts(study)).items():
        yield f"  {name:<24}  {figure}"
    notes = [*summary.warnings(study), *([f"Wrote {picture}"] if picture else [])]
    if notes:
        yield ""
        yield from notes
