"""`pitchline audit`"""

import json
from datetime import datetime
from functools import partial
from typing import Annotated

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.terminal import say

app = typer.Typer()

Time = Annotated[str | None, typer.Option(metavar="TIME", help="Without an offset, plant time.")]


@app.command()
def audit(
    who: Annotated[str | None, typer.Option(help="Only this person's acts.")] = None,
    action: Annotated[str | None, typer.Option(help="Such as void or plan_revision.")] = None,
    subject: Annotated[str | None, typer.Option(help="Any part of the subject.")] = None,
    since: Time = None,
    until: Time = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    timezone: options.Timezone = None,
    as_json: options.Json = False,
) -> None:
    """Show who changed what, when and why, oldest first."""
    from db.audit import AuditSelection, changes, list_audit
    from db.listing import every_item
    from spc.service.clock import instant

    with opened(config, data, db, timezone=timezone) as (store, zone):
        start = instant(since, zone, "--since") if since else None
        end = instant(until, zone, "--until") if until else None
        selection = AuditSelection(who, action, subject, start, end)
        with store.reading() as connection:
            items = list(every_item(partial(list_audit, connection, selection)))
    if as_json:
        print(json.dumps(items, indent=2))
        return
    for item in items:
        time = datetime.fromisoformat(item["time"]).astimezone(zone).isoformat(" ", "seconds")
        say(f"{item['seq']}  {time}  {item['who']}  {item['action']}  {item['subject']}")
        for key, old, new in [("why", None, item["why"] or "not given"), *changes(item)]:
            print("  ", end="")
            say(f"{key}: {new}" if old is None else f"{key}: {old} -> {new or 'none'}")
    print(f"Entries: {len(items):,}")
