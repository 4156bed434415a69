"""`pitchline demo`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pitchline.cli import options

if TYPE_CHECKING:
    from pitchline.service import Service
    from pitchline.settings import Settings

app = typer.Typer()

Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder of the database.", show_default="a temporary one"),
]
Seconds = Annotated[
    float | None, typer.Option(min=0, metavar="N", help="Stop this long after it is ready.")
]


@app.command()
def demo(
    data: Data = None,
    db: options.Db = None,
    host: options.Host = None,
    port: options.Port = None,
    broker: options.Broker = None,
    mqtt_port: options.MqttPort = None,
    prefix: options.Prefix = None,
    role: options.Role = None,
    timezone: options.Timezone = None,
    config: options.Config = None,
    seconds: Seconds = None,
) -> None:
    """Run the whole system with four simulated stations."""
    flags = dict(locals())
    del flags["seconds"]
    from pitchline.process import run_until_stopped

    async def work() -> None:
        from pitchline.demo import run_demo

        await run_demo(flags, seconds, _announce)

    run_until_stopped(work())


def _announce(service: "Service", settings: "Settings") -> None:
    print(
        f"The Pitchline demo is ready at {service.url}\n"
        f"All its readings are simulated. They pass through {service.broker}, "
        f"under {settings.prefix}/v1/.\n"
        "Ctrl-C stops it.",
        flush=True,
    )
