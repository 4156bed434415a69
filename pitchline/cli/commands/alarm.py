"""`pitchline alarm`"""

import json
from datetime import datetime, tzinfo
from functools import partial
from typing import Annotated, Any

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.terminal import say
from standards.serials import marking

app = typer.Typer()
alarm = typer.Typer(no_args_is_help=True, help="Alarms, and what to hold after a failure.")
app.add_typer(alarm, name="alarm")

Number = Annotated[int, typer.Argument(help="The alarm's number, as listed.")]
Only = Annotated[str | None, typer.Option(help="Only these.")]


@alarm.command("list")
def list_(
    every: Annotated[bool, typer.Option("--all", help="The acknowledged too.")] = False,
    part: Only = None,
    feature: Only = None,
    kind: Only = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Show the alarms that nobody has acknowledged."""
    from db.alarms import AlarmSelection, list_alarms
    from db.listing import every_item

    selection = AlarmSelection(part, feature, kind=kind, acknowledged=None if every else False)
    with opened(config, data, db) as (store, zone), store.reading() as connection:
        items = list(every_item(partial(list_alarms, connection, selection)))
    if as_json:
        print(json.dumps(items, indent=2))
        return
    for item in items:
        _show(item, zone)
    print(f"{len(items)} {'in all' if every else 'not acknowledged'}")


@alarm.command()
def ack(
    number: Number,
    who: Annotated[str, typer.Option(help="Who answers it.")],
    cause: Annotated[str, typer.Option(help="What was wrong.")],
    action: Annotated[str, typer.Option(help="What was done.")],
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Acknowledge an alarm with its cause and the action taken."""
    from spc.service.alarms import acknowledge

    with opened(config, data, db) as (store, zone):
        _show(acknowledge(store, number, who=who, cause=cause, action=action), zone)


@alarm.command("containment")
def containment_(
    number: Number,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """List the lots and serials that a failed piece puts in doubt."""
    from spc.service.alarms import containment

    with opened(config, data, db) as (store, zone), store.reading() as connection:
        held = containment(connection, number)
    if as_json:
        print(json.dumps(held, indent=2))
        return
    _show(held["alarm"], zone)
    if not held["readings"]:
        print("Nothing to hold: its failed readings were voided.")
        return
    for label, check in (("Last", held["last_good"]), ("Next", held["next_good"])):
        when = check and f"{_local(check['time'], zone)}  {marking(check['serial']) or ''}"
        say(f"{label} good check: {when or 'none'}".rstrip())
    for name in ("lots", "serials"):
        say(f"{name.capitalize()}: {', '.join(held[name]) or 'none recorded'}")


def _show(item: dict[str, Any], zone: tzinfo) -> None:
    state = "withdrawn" if item["withdrawn"] else "open" if item["open"] else "ended"
    where = ", ".join(filter(None, (item["part"], item["feature"], item["machine"])))
    time = _local(item["time"], zone)
    say(f"{item['seq']}  {time}  {item['kind']}  {state}  {where or item['station'] or ''}")
    say(f"    {item['text']}")
    if item["acknowledged"]:
        say(f"    {item['acknowledged_by']}: {item['cause']}; {item['action']}")


def _local(time: str, zone: tzinfo) -> str:
    return f"{datetime.fromisoformat(time).astimezone(zone):%Y-%m-%d %H:%M}"
