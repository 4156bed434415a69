"""The `pitchline` command."""

import importlib
import io
import pkgutil
import sys
from typing import Annotated, NoReturn

import typer

from pitchline import __version__
from pitchline.cli import commands
from pitchline.cli.contents import Contents
from spc.errors import DataError
from standards.errors import InputError


def _app(asked: str) -> typer.Typer:
    """With the modules named after the command that is asked for; failing any, with them all."""
    app = typer.Typer(
        cls=Contents, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
    )
    app.callback()(_root)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [name for name in names if name.partition("_")[0] == asked] or names:
        app.add_typer(importlib.import_module(f"{commands.__name__}.{name}").app)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pitchline {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Gauge inspection data acquisition and SPC for screw threads."""


def main() -> None:
    """Run a command. Exit status 2 means bad input; 1, that the machine or a server refused."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page has no ½ or σ, and that is no reason to stop.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        _app("".join(sys.argv[1:2]))(prog_name="pitchline")
    except (InputError, DataError) as error:
        _stop(error, 2)
    except OSError as error:
        _stop(error, 1)


def _stop(error: Exception, status: int) -> NoReturn:
    print(f"pitchline: {error}", file=sys.stderr)
    sys.exit(status)
