"""Flags that several commands share. None means not given, so that other sources can speak."""

import getpass
from pathlib import Path
from typing import Annotated

from typer import Option

Data = Annotated[
    Path | None,
    Option(metavar="DIR", help="Folder of the database.", show_default="pitchline-data"),
]
Db = Annotated[
    str | None, Option(metavar="URL", help="postgresql://user@host/name, in place of --data.")
]
Config = Annotated[
    Path | None, Option(metavar="FILE", envvar="PITCHLINE_CONFIG", help="TOML file of settings.")
]
Host = Annotated[str | None, Option(help="Address to listen on.", show_default="127.0.0.1")]
Port = Annotated[int | None, Option(help="Port of the pages and the API.", show_default="8000")]
Broker = Annotated[
    str | None, Option(metavar="URL", help="mqtt://host:port.", show_default="the embedded one")
]
MqttPort = Annotated[int | None, Option(help="Port of the embedded broker.", show_default="1883")]
Prefix = Annotated[str | None, Option(help="Start of every topic.", show_default="pitchline")]
Role = Annotated[
    str | None, Option(metavar="all|intake|web", help="What this process does.", show_default="all")
]
Worker = Annotated[
    str | None,
    Option(metavar="NAME", help="An intake worker's own name.", show_default="host and port"),
]
Timezone = Annotated[
    str | None, Option(help="The plant's, like Europe/Berlin.", show_default="this machine's")
]
Lower = Annotated[float | None, Option(help="Lower limit of the tolerance.")]
Upper = Annotated[float | None, Option(help="Upper limit of the tolerance.")]
Subgroups = Annotated[
    str | None, Option(metavar="N|COLUMN", help="Size of a subgroup, or what labels them.")
]
Json = Annotated[bool, Option("--json", help="Print JSON alone.")]
_WHY = Option("--why", "--reason", help="The reason, for the record.")
Why = Annotated[str, _WHY]
OptionalWhy = Annotated[str | None, _WHY]
Who = Annotated[str | None, Option(help="For the record.", show_default="your login")]


def login() -> str:
    """Who is at the command line, for the record."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "command line"
