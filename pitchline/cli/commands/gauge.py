"""`pitchline gauge`"""

import json
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.options import Who, Why
from pitchline.cli.terminal import say, say_table
from standards.errors import InputError

if TYPE_CHECKING:
    from zoneinfo import ZoneInfo

    from db.store import Store

app = typer.Typer()
gauge = typer.Typer(no_args_is_help=True, help="The gauge register: calibration, wear and recall.")
app.add_typer(gauge, name="gauge")

Id = Annotated[str, typer.Argument(metavar="ID", help="The gauge, as readings name it.")]
Keys = Annotated[
    list[str],
    typer.Argument(
        metavar="KEY=VALUE...",
        help="Such as type=plug thread=M8-6H role=go interval_days=180 limits=7.194,7.205",
    ),
]


def _keys(pairs: list[str]) -> dict[str, object]:
    from spc.service.gauges.file import typed_keys

    if stray := [pair for pair in pairs if "=" not in pair]:
        raise InputError(f"write each key as KEY=VALUE, such as role=go, not {stray[0]!r}")
    return typed_keys(dict(pair.split("=", 1) for pair in pairs))


@gauge.command()
def add(
    gauge_id: Id,
    keys: Keys,
    why: Why = "new in the register",
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Add a plug, a ring, a set of wires or an instrument."""
    from spc.service.gauges.acts import add_gauge
    from standards.calibration.gauge import Gauge

    new = Gauge.checked(_keys(keys) | {"id": gauge_id})
    with opened(config, data, db, create=True) as (store, zone):
        add_gauge(store, new, who=who or options.login(), why=why)
        _print_sheet(store, new.id, zone)


@gauge.command()
def change(
    gauge_id: Id,
    keys: Keys,
    why: Why,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Change some of a gauge's keys. KEY= with no value clears one."""
    from spc.service.gauges.acts import change_gauge

    with opened(config, data, db) as (store, _):
        changed = change_gauge(store, gauge_id, _keys(keys), who=who or options.login(), why=why)
    say(f"{gauge_id} {'changed' if changed else 'is so already'}")


@gauge.command()
def load(
    file: Annotated[Path, typer.Argument(metavar="GAUGES.toml")],
    why: options.OptionalWhy = None,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Add the gauges in a file, and change those that differ."""
    from daq.files import read_text
    from spc.service.gauges.acts import load_gauges
    from spc.service.gauges.file import parse_gauges

    gauges, why = parse_gauges(read_text(file)), why or f"loaded from {file.name}"
    with opened(config, data, db, create=True) as (store, _):
        acts = load_gauges(store, gauges, who=who or options.login(), why=why)
    for gauge_id, act in acts.items():
        say(f"{gauge_id} {act or 'unchanged'}")


@gauge.command("list")
def list_(
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """List the gauges, those that need attention first."""
    from spc.service.gauges.sheet import gauge_sheets

    with opened(config, data, db) as (store, zone):
        sheets = gauge_sheets(store, zone)
    if as_json:
        print(json.dumps([sheet.as_dict() for sheet in sheets], indent=2))
        return
    if not sheets:
        print("The register is empty: start with `pitchline gauge add`")
        return
    labels = ("Kind", "Thread", "Calibrated", "Due", "Uses")
    rows: list[tuple[str, ...]] = [("Gauge", "State", *labels)]
    for sheet in sheets:
        facts = sheet.facts()
        state = sheet.condition.state.replace("_", " ")
        rows.append((sheet.gauge.id, state, *(facts.get(label, "-") for label in labels)))
    say_table(rows)


@gauge.command()
def show(
    gauge_id: Id,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Draw its wear: .png, .svg or .pdf.")
    ] = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """Show a gauge's state, limits, wear and history."""
    from spc.service.gauges.sheet import gauge_sheet

    with opened(config, data, db) as (store, zone):
        if output:
            from dashboards.figures.gauge_wear import wear_figure
            from dashboards.figures.render import render, suffix_of
            from db.disk import save

            sheet = gauge_sheet(store, gauge_id, zone)
            save(output, [render(lambda: wear_figure(sheet, titled=True), suffix_of(output))])
        _print_sheet(store, gauge_id, zone, as_json=as_json)


def _print_sheet(store: "Store", gauge_id: str, zone: "ZoneInfo", *, as_json: bool = False) -> None:
    from spc.service.gauges.sheet import gauge_sheet

    sheet = gauge_sheet(store, gauge_id, zone)
    if as_json:
        print(json.dumps(sheet.as_dict(history=True), indent=2))
        return
    for words in sheet.condition.troubles.values() or ["is in service"]:
        say(f"{sheet.gauge.id} {words}")
    for label, text in (sheet.facts() | {"Wear": sheet.wear.text}).items():
        say(f"  {label:<20}{text}")
    history = [(c.time, f"{c.act} by {c.who}: {c.why}") for c in sheet.entry.changes]
    for made in sheet.entry.calibrations:
        size = "" if made.size is None else f", {made.size:.10g} {sheet.gauge.length_unit}"
        result = "passed" if made.passed else "FAILED"
        history.append((made.time, f"calibration {made.number} by {made.who}: {result}{size}"))
    for time, text in sorted(history):
        say(f"{sheet.day(time)}  {text}")


@gauge.command()
def withdraw(
    gauge_id: Id,
    why: Why,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Take a gauge out of service.

    Readings that name it are flagged from now on.
    """
    from spc.service.gauges.acts import withdraw_gauge

    with opened(config, data, db) as (store, _):
        withdraw_gauge(store, gauge_id, who=who or options.login(), why=why)
    say(f"{gauge_id} withdrawn")


@gauge.command("return")
def return_(
    gauge_id: Id,
    why: Why,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Put a withdrawn gauge back into service."""
    from spc.service.gauges.acts import return_gauge

    with opened(config, data, db) as (store, _):
        return_gauge(store, gauge_id, who=who or options.login(), why=why)
    say(f"{gauge_id} returned")


@gauge.command()
def record(
    gauge_id: Id,
    passed: Annotated[bool, typer.Option("--passed/--failed", help="Its result.")],
    certificate: Annotated[str, typer.Option(help="The laboratory and its number.")],
    on: Annotated[str | None, typer.Option(metavar="DATE", show_default="now")] = None,
    size: Annotated[str | None, typer.Option(help="Pitch diameter, or a wire's diameter.")] = None,
    who: Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Record the result of a calibration that was made elsewhere."""
    from spc.service.clock import instant
    from spc.service.gauges.acts import record_certificate

    with opened(config, data, db) as (store, zone):
        time, who = instant(on, zone, "--on") if on else datetime.now(UTC), who or options.login()
        number = record_certificate(
            store, gauge_id, time=time, passed=passed, size=size, who=who, why=certificate
        )
    print(f"Calibration {number} recorded")
    if not passed:
        say(f"`pitchline gauge recall {gauge_id}` lists what it passed")


@gauge.command("recall")
def recall_(
    gauge_id: Id,
    calibration: Annotated[
        int | None, typer.Option(metavar="NUMBER", help="Look around this earlier, failed one.")
    ] = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
    as_json: options.Json = False,
) -> None:
    """List what a gauge passed since its last good calibration.

    Names every lot and serial.
    """
    from spc.service.clock import plant_time
    from spc.service.gauges.recall import recall

    with opened(config, data, db) as (store, zone):
        found = recall(store, gauge_id, calibration)
    if as_json:
        print(json.dumps(found.as_dict(), indent=2))
        return
    local = partial(plant_time, zone=zone)
    since = f"since its good calibration of {local(found.since)}" if found.since else "ever"
    until = f", until that of {local(found.until)}" if found.until else ""
    say(f"What {found.gauge} passed {since}{until}:{'' if found.lots else ' nothing'}")
    for lot in found.lots:
        name = f"lot {lot.lot}" if lot.lot else "no lot"
        say(f"{lot.part}, {name}: {local(lot.first)} to {local(lot.last)}")
        say(f"  readings: {lot.readings:,}, gauge named by the {lot.named_by}")
        if lot.serials:
            say(f"  serials: {', '.join(sorted(lot.serials))}")
        if lot.without_serial:
            say(f"  readings without a serial: {lot.without_serial:,}")
