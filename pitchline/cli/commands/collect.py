"""`pitchline collect`."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def collect(
    station_file: Annotated[
        Path, typer.Argument(metavar="STATION.toml", help="The station and its instruments.")
    ],
) -> None:
    """Run a station's instruments and print each verdict.

    Ctrl-C stops it.
    """
    from daq.collector.collector import open_collector
    from daq.collector.receipt import receipt
    from daq.collector.station import load_station
    from pitchline.logs import log_as
    from pitchline.process import run_until_stopped

    station = load_station(station_file)

    async def work() -> None:
        log_as(station.log_format, [station.broker.password])
        async with open_collector(
            station, lambda entry, verdict: print(receipt(entry, verdict), flush=True)
        ) as collector:
            try:
                await collector.run()
            finally:
                typer.echo(f"Stopped with {collector.backlog} in the outbox.", err=True)

    run_until_stopped(work())
