"""`pitchline backup` and `pitchline restore`"""

import json
from contextlib import closing
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from pitchline.cli import options
from pitchline.cli.terminal import say

app = typer.Typer()


@app.command()
def backup(
    to: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="A new file, or an existing folder.", show_default="DATA/backups"
        ),
    ] = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Write the whole database to one checked file.

    The service may be running.
    """
    from db.backup import back_up, backup_name
    from db.store import Store
    from pitchline.settings import Settings

    settings = Settings.load(config, data=data, db=db)
    if to is None or to.is_dir():
        to = (to or settings.backup_folder) / backup_name("pitchline", datetime.now(UTC))
    with closing(Store.connect(settings.database(create=False))) as store:
        contents = back_up(store, to)
    if as_json:
        print(json.dumps({"file": str(to), **asdict(contents)}, indent=2))
    else:
        say(f"Wrote {to}: {contents}")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `pitchline backup` wrote.")],
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Fill a new or empty database from a backup.

    With --db, this moves one to PostgreSQL.
    """
    from db.restore import restore
    from pitchline.settings import Settings

    settings = Settings.load(config, data=data, db=db)
    contents = restore(file, settings.database(), who=options.login())
    if as_json:
        print(json.dumps({"file": str(file), **asdict(contents)}, indent=2))
    else:
        say(f"Restored {file}: {contents}")
