"""`pitchline msa`: measurement studies of a file. They touch no database."""

import functools
import inspect
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from daq.files import DecimalMark, FileOptions
from pitchline.cli.options import Config, Json
from pitchline.cli.signatures import declare
from pitchline.cli.terminal import say
from standards.errors import InputError

if TYPE_CHECKING:
    from dashboards.reports.document import Block

app = typer.Typer()
msa = typer.Typer(no_args_is_help=True, help="Gauge R&R and other measurement studies.")
app.add_typer(msa, name="msa")

Tolerance = Annotated[float | None, Option(help="Width of the tolerance, in the file's unit.")]
Thread = Annotated[str | None, Option(help="Take this thread's pitch-diameter tolerance.")]
Side = Annotated[str | None, Option(help="external or internal, if the thread does not say.")]
Unit = Annotated[str | None, Option(help="mm, um or in, where the file names none.")]
Reference = Annotated[float | None, Option(help="The master's true value, if not in the file.")]


def _run(
    kind: str,
    settings: dict[str, Any],
    file: Annotated[Path, typer.Argument(help="The study as CSV, TSV, xlsx, JSON or JSON Lines.")],
    *,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The figure (.png, .svg) or report (.pdf).")
    ] = None,
    as_json: Json = False,
    gauge: Annotated[str | None, Option(help="The gauge's name, for the report.")] = None,
    columns: Annotated[
        list[str] | None, Option("--map", metavar="HEADING=COLUMN", help="What a column holds.")
    ] = None,
    decimal: Annotated[DecimalMark | None, Option(help="Settles numbers such as 1,234.")] = None,
    encoding: Annotated[str | None, Option(help="Code page of a file that is not Unicode.")] = None,
    sheet: Annotated[str | None, Option(help="Which sheet of a workbook.")] = None,
    config: Config = None,
) -> None:
    from dashboards.figures.msa import msa_figure
    from dashboards.figures.render import render, suffix_of
    from dashboards.studies.report import study_document
    from dashboards.studies.run import Setup, StudyKind, run_study
    from db.disk import save

    suffix = output and suffix_of(output)
    options = FileOptions(mapped=_mapped(columns), decimal=decimal, encoding=encoding, sheet=sheet)
    study, source = run_study(file, Setup(StudyKind(kind), gauge=gauge, **settings), options)
    document = study_document(study, source)
    title = f"{document.title}: {document.subject}"
    if output and suffix == "pdf":
        from dashboards.reports.pdf import write
        from pitchline.settings import Settings

        save(output, [write(document, Settings.load(config).letterhead)])
    elif output and suffix:
        caption = f"{title} ({study.verdict.rating})"
        save(output, [render(lambda: msa_figure(study, caption), suffix)])
    if as_json:
        print(json.dumps(study.as_dict() | {"unit": source["Unit"] or None}, allow_nan=False))
        return
    say(title)
    for block in document.blocks:
        for line in _lines(block):
            say(line)
    if output:
        say(f"Wrote {output}")


def _mapped(columns: list[str] | None) -> dict[str, str]:
    from daq.files.study import COLUMNS

    mapped = {}
    for mapping in columns or ():
        heading, _, name = mapping.rpartition("=")
        if not heading or name not in COLUMNS:
            raise InputError(f"--map {mapping!r}: write HEADING= and one of {', '.join(COLUMNS)}")
        mapped[heading] = name
    return mapped


def _lines(block: "Block") -> Iterator[str]:
    from dashboards.reports import document as kit

    match block:
        case kit.Banner():
            yield f"{block.text}. {block.detail}"
        case kit.Heading():
            yield from ("", block.text)
        case kit.Text():
            yield from ("", block.text) if block.small else (block.text,)
        case kit.Facts():
            yield ""
            yield from (f"  {name:<24}  {text}" for name, text in block.named.items())
        case kit.Table():
            rows = [list(map(str, row)) for row in (block.headings, *block.rows)]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for name, *cells in rows:
                yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


def _study(declared: Callable[..., None]) -> None:
    """Make a command of a study's name, help and own flags, joined with the flags of all."""
    own = inspect.signature(declared).parameters
    _, _, file, *shared = inspect.signature(_run).parameters.values()
    parameters = [file, *own.values(), *shared]

    @functools.wraps(declared)
    def command(**arguments: Any) -> None:
        settings = {name: arguments.pop(name) for name in own}
        _run(declared.__name__, settings, **arguments)

    declare(command, parameters)
    msa.command()(command)


@_study
def grr(
    method: Annotated[str, Option(metavar="anova|average-range", help="How to split.")] = "anova",
    keep_interaction: Annotated[
        bool, Option("--keep-interaction", help="Do not pool it, even when p > 0.25.")
    ] = False,
    tolerance: Tolerance = None,
    thread: Thread = None,
    side: Side = None,
    unit: Unit = None,
) -> None:
    """Gauge R&R, from the columns part, appraiser, trial and value."""


@_study
def type1(
    reference: Reference = None,
    tolerance: Tolerance = None,
    thread: Thread = None,
    side: Side = None,
    unit: Unit = None,
    percent: Annotated[float, Option(help="Share of the tolerance allowed to the gauge.")] = 20,
    spread: Annotated[float, Option(help="Standard deviations in the gauge's spread.")] = 6,
) -> None:
    """Cg and Cgk, from repeated readings of one master.

    The file needs the column value.
    """


@_study
def bias(
    reference: Reference = None,
    tolerance: Tolerance = None,
    thread: Thread = None,
    side: Side = None,
    unit: Unit = None,
) -> None:
    """The bias, from repeated readings of one master.

    The file needs the column value.
    """


@_study
def linearity(
    tolerance: Tolerance = None, thread: Thread = None, side: Side = None, unit: Unit = None
) -> None:
    """The bias over the gauge's range.

    The file needs the columns part, reference, trial and value.
    """


@_study
def attribute() -> None:
    """Agreement of GO/NOT GO checks.

    The file needs the columns part, appraiser, trial, decision and reference.
    """
