"""`pitchline doctor`."""

from pathlib import Path
from typing import Annotated

import typer

from standards.wording import one_line

app = typer.Typer()


@app.command()
def doctor(
    station_file: Annotated[
        Path | None, typer.Argument(metavar="[STATION.toml]", help="The station to check.")
    ] = None,
    port: Annotated[str | None, typer.Option(help="A port to try every driver on.")] = None,
    baud: Annotated[int, typer.Option(help="Of --port.")] = 9600,
    framing: Annotated[str, typer.Option(help="Of --port, like 7E2.")] = "8N1",
    broker: Annotated[
        str | None, typer.Option(metavar="URL", help="In place of the station file's.")
    ] = None,
    ca: Annotated[Path | None, typer.Option(metavar="FILE", help="Of --broker.")] = None,
    user: Annotated[str | None, typer.Option(help="Of --broker: the station's name.")] = None,
    password_file: Annotated[Path | None, typer.Option(metavar="FILE", help="Of --broker.")] = None,
    prefix: Annotated[str | None, typer.Option(help="In place of the station file's.")] = None,
    seconds: Annotated[float, typer.Option(min=0, max=3600, help="How long to listen.")] = 5,
) -> None:
    """Check a station's ports, instruments and link.

    Lists serial ports, shows what instruments send, and checks the way to the service.
    """
    import asyncio
    import os

    from daq.collector.checkup import Finding, check_link
    from daq.collector.eavesdrop import hear_instruments, hear_port, serial_ports
    from daq.collector.station import by_source, checked_keys, load_station
    from daq.drivers.port import Port
    from daq.mqtt.credentials import PASSWORD_VARIABLE, Credentials
    from daq.mqtt.topics import Topics, is_station
    from pitchline.process import run_until_stopped
    from standards.errors import InputError

    station = load_station(station_file) if station_file else None
    address = station.broker if station else None
    if broker:
        credentials = Credentials(ca, user, os.environ.get(PASSWORD_VARIABLE), password_file)
        address = credentials.at(broker, usual_user=station.name if station else None)
    elif ca or user or password_file:
        raise InputError("--ca, --user and --password-file go with --broker")
    # A broker that guards its topics lets a user ask only under its own name.
    name = station.name if station else (address and address.username) or ""
    topics = Topics(prefix) if prefix else station.topics if station else Topics()
    loose = checked_keys(Port, {"port": port, "baud": baud, "framing": framing}) if port else None
    sources = by_source(station.instruments if station else ())
    sources.pop(port or "", None)
    findings: list[Finding] = []

    def show(line: str) -> None:
        print(one_line(line), flush=True)

    def report(finding: Finding) -> None:
        findings.append(finding)
        show(f"{'ok' if finding.ok else 'FAULT':5}  {finding.subject}: {finding.text}")

    async def examine() -> None:
        if address:
            async for finding in check_link(
                address, topics, name if is_station(name) else "doctor"
            ):
                report(finding)
        hearings = [hear_instruments(shared, seconds, show) for shared in sources.values()]
        if loose:
            hearings.append(hear_port(loose, seconds, show))
        for finding in await asyncio.gather(*hearings):
            report(finding)

    ports = serial_ports()
    show("Serial ports:" if ports else "No serial ports were found.")
    for line in ports:
        show(f"  {line}")
    if not (address or loose):
        show("To check more, name a station file, --port or --broker.")
    run_until_stopped(examine())
    raise typer.Exit(0 if all(finding.ok for finding in findings) else 1)
