"""`pitchline shifts`"""

import json
from typing import Annotated

import typer

from pitchline.cli import options
from pitchline.cli.database import opened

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
    from spc.service.schedule.summary import in_words

    with opened(config, data, db) as (store, _), store.reading() as connection:
        summaries = latest_summaries(connection, last)
    if as_json:
        print(json.dumps(summaries, indent=2))
    else:
        print("\n\n".join(map(in_words, summaries)) or "No shift has ended yet.")
