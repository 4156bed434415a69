"""`pitchline score`: verdicts for a file of readings."""

import json
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daq.files import FileOptions
from pitchline.cli.file_options import ReadingsFile, say_what_is_left, takes_file_options
from standards.serials import marking
from standards.terms import Result, Unit
from standards.wording import one_line

if TYPE_CHECKING:
    from pitchline.offline import Scored

app = typer.Typer()

_LINE = "{:>5}  {:<10}  {:<12}  {:<8}  {:<22}  {:>11}  {}"
_MOST_UNUSED_SHOWN = 20


@app.command()
@takes_file_options
def score(
    file: ReadingsFile,
    options: FileOptions,
    plan: Annotated[
        Path | None, typer.Option(help="A plan (TOML). Default: each row's own thread.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print an array of verdicts.")] = False,
) -> None:
    """Score a file of readings, with no server or database."""
    from pitchline.offline import read_plan, score_file

    plans = read_plan(plan) if plan else []
    results = score_file(file, plans, options)
    # Held back on disk: a file that proves unreadable halfway must not leave half an answer.
    with tempfile.TemporaryFile("w+", encoding="utf-8") as answer:
        lines = (f"{one_line(line).rstrip()}\n" for line in _report(results))
        answer.writelines(_json(results) if as_json else lines)
        answer.seek(0)
        shutil.copyfileobj(answer, sys.stdout)
    say_what_is_left(file, options.under(plans))


def _json(results: Iterable["Scored"]) -> Iterator[str]:
    yield "["
    for index, scored in enumerate(results):
        verdict = json.dumps({"row": scored.row, **scored.verdict.as_dict()}, allow_nan=False)
        yield f",\n{verdict}" if index else f"\n{verdict}"
    yield "\n]\n"


def _report(results: Iterable["Scored"]) -> Iterator[str]:
    counts: Counter[str] = Counter()
    unused: dict[str, object] = {}
    yield _LINE.format("row", "result", "part", "serial", "thread", "pitch dia.", "limits")
    for scored in results:
        counts["repeated" if scored.repeat else scored.verdict.result] += 1
        if scored.reading and len(unused) < _MOST_UNUSED_SHOWN:
            unused |= scored.reading.model_extra or {}
        yield from _lines(scored)
    yield ""
    tally = [f"{counts[word]} {word}" for word in (*Result, "repeated") if counts[word]]
    yield f"{counts.total()} row{'s' * (counts.total() != 1)}: {', '.join(tally) or 'no readings'}"
    if unused:
        yield f"Columns that play no part in a verdict: {', '.join(unused)}"


def _lines(scored: "Scored") -> Iterator[str]:
    verdict, reading = scored.verdict, scored.reading
    places = 5 if verdict.thread_unit is Unit.IN else 4
    diameter = limits = ""
    if verdict.pitch_diameter is not None:
        diameter = f"{verdict.pitch_diameter:.{places}f} {verdict.thread_unit}"
        bounds = (verdict.lower, verdict.upper)
        if bounds != (None, None):
            limits = " to ".join("-" if at is None else f"{at:.{places}f}" for at in bounds)
    yield _LINE.format(
        scored.row,
        verdict.result if verdict.result is Result.PASS else verdict.result.upper(),
        (reading and reading.part) or "",
        marking(reading.serial if reading else None) or "",
        verdict.thread or "",
        diameter,
        limits,
    )
    if verdict.marginal:
        yield f"{'':8}marginal: within the measurement uncertainty of a limit"
    for reason in verdict.reasons:
        yield f"{'':8}{reason.text}" + (f" ({reason.clause})" if reason.clause else "")
