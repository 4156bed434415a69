"""The flags of every command that reads a file of readings."""

import functools
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from daq.files import DateOrder, DecimalMark, FileOptions
from daq.files.dfq.characteristics import listed
from daq.files.dfq.records import untied
from daq.files.headings import field_named
from pitchline.cli.signatures import declare
from standards.errors import InputError

ReadingsFile = Annotated[
    Path, typer.Argument(help="Readings as CSV, TSV, xlsx, JSON, JSON Lines or DFQ.")
]


def say_what_is_left(path: Path, options: FileOptions) -> list[str]:
    """Name on standard error the characteristics of a Q-DAS file that gave no readings."""
    left = untied(path, options)
    if left:
        print(f"left out, as not tied to a thread: {listed(left)}", file=sys.stderr)
    return [str(characteristic) for characteristic in left]


def takes_file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these flags in place of its parameter `options: FileOptions`."""
    flags = inspect.signature(_file_options).parameters
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [parameter for name, parameter in own.items() if name != "options"]
    parameters += flags.values()

    @functools.wraps(command)
    def run(**arguments: object) -> None:
        given: dict[str, Any] = {name: arguments.pop(name) for name in flags}
        command(**arguments, options=_file_options(**given))

    declare(run, parameters)
    return run


def _flag(name: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=text, metavar=metavar, rich_help_panel="Reading the file")


def _file_options(
    *,
    thread: Annotated[str | None, _flag("--thread", "Designation, where a row has none.")] = None,
    side: Annotated[str | None, _flag("--side", "external or internal, likewise.")] = None,
    part: Annotated[str | None, _flag("--part", "Part, likewise.")] = None,
    feature: Annotated[str | None, _flag("--feature", "Feature, likewise.")] = None,
    wire: Annotated[str | None, _flag("--wire", "Wire diameter, likewise.")] = None,
    unit: Annotated[str | None, _flag("--unit", "mm or in, for lengths that name none.")] = None,
    others: Annotated[
        list[str] | None, _flag("--set", "Any other field that rows lack.", "FIELD=VALUE")
    ] = None,
    columns: Annotated[
        list[str] | None,
        _flag("--map", "What a column holds; no FIELD sets it aside.", "HEADING=FIELD"),
    ] = None,
    date_order: Annotated[
        DateOrder | None, _flag("--date-order", "Settles dates such as 02/03/2026.")
    ] = None,
    decimal: Annotated[
        DecimalMark | None, _flag("--decimal", "Settles numbers such as 1,234.")
    ] = None,
    encoding: Annotated[
        str | None, _flag("--encoding", "Code page of a file that is not Unicode, such as cp932.")
    ] = None,
    sheet: Annotated[str | None, _flag("--sheet", "Which sheet of a workbook.", "NAME")] = None,
    characteristic: Annotated[
        str | None, _flag("--characteristic", "Which one of a DFQ file.", "NAME|NUMBER|/INDEX")
    ] = None,
) -> FileOptions:
    named = {
        "thread": thread,
        "side": side,
        "part": part,
        "feature": feature,
        "wire": wire,
        "unit": unit,
    }
    supplied = {field: value for field, value in named.items() if value}
    for setting in others or ():
        name, _, value = setting.partition("=")
        if not value:
            raise InputError(f"--set {setting!r}: write FIELD=VALUE, such as lot=L-204")
        supplied[field_named(name)] = value
    mapped = {}
    for mapping in columns or ():
        heading, _, name = mapping.rpartition("=")
        if not heading:
            raise InputError(f"--map {mapping!r}: write HEADING=FIELD, such as M=over_wires")
        mapped[heading] = field_named(name) if name else ""
    return FileOptions(supplied, mapped, date_order, decimal, encoding, sheet, characteristic)
