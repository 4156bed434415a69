"""`pitchline doctor`."""

from pathlib import Path
from typing import Annotated

import typer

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
    prefix: Annotated[str | None, typer.Option(help="In place of the station file's.")] = None,
    seconds: Annotated[float, typer.Option(min=0, max=3600, help="How long to listen.")] = 5,
) -> None:
    """List serial ports, show what instruments send, and check the way to the service."""
    import asyncio

    from daq.collector.checkup import Finding, check_link
    from daq.collector.eavesdrop import hear_instruments, hear_port, serial_ports
    from daq.collector.receipt import printable
    from daq.collector.station import by_source, checked_keys, load_station
    from daq.drivers.port import Port
    from daq.mqtt.address import Broker
    from daq.mqtt.topics import Topics
    from pitchline.process import run_until_stopped

    station = load_station(station_file) if station_file else None
    address = Broker.parse(broker) if broker else station.broker if station else None
    topics = Topics(prefix) if prefix else station.topics if station else Topics()
    loose = checked_keys(Port, {"port": port, "baud": baud, "framing": framing}) if port else None
    sources = by_source(station.instruments if station else ())
    sources.pop(port or "", None)
    findings: list[Finding] = []

    def show(line: str) -> None:
        print(printable(line), flush=True)

    def report(finding: Finding) -> None:
        findings.append(finding)
        show(f"{'ok' if finding.ok else 'FAULT':5}  {finding.subject}: {finding.text}")

    async def examine() -> None:
        if address:
            async for finding in check_link(address, topics, station.name if station else "doctor"):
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
