"""`pitchline shifts`"""

import json
from contextlib import closing
from typing import Annotated

import typer

from pitchline.cli import options

app = typer.Typer()


@app.command()
def shifts(
    last: Annotated[int, typer.Option(min=1, max=10_000, help="How many shifts.")] = 3,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Show the summaries of the latest shifts."""
    from db.summaries import latest_summaries
    from pitchline.settings import Settings
    from spc.service.schedule.summary import in_words

    settings = Settings.load(config, data=data, db=db)
    with closing(settings.open_store(create=False)) as store, store.reading() as connection:
        summaries = latest_summaries(connection, last)
    if as_json:
        print(json.dumps(summaries, indent=2))
    else:
        print("\n\n".join(map(in_words, summaries)) or "No shift has ended yet.")
