"""`pitchline serve`"""

import typer

from pitchline.cli import options

app = typer.Typer()


@app.command()
def serve(
    data: options.Data = None,
    db: options.Db = None,
    host: options.Host = None,
    port: options.Port = None,
    broker: options.Broker = None,
    mqtt_port: options.MqttPort = None,
    prefix: options.Prefix = None,
    role: options.Role = None,
    worker: options.Worker = None,
    timezone: options.Timezone = None,
    config: options.Config = None,
) -> None:
    """Take in readings, score and store them, and serve the charts."""
    flags = dict(locals())
    import asyncio

    from pitchline.process import favour_intake, run_until_stopped

    async def work() -> None:
        from pitchline.logs import log_as
        from pitchline.service import running
        from pitchline.settings import Settings

        settings = Settings.load(**flags)
        log_as(settings.log_format, settings.secrets)
        async with running(settings) as service:
            favour_intake()
            print(f"Pitchline is ready at {service.url}", flush=True)
            if service.broker:
                topic = f"{settings.prefix}/v1/STATION/readings"
                print(f"Send readings to {service.broker}, topic {topic}", flush=True)
            await asyncio.Event().wait()

    run_until_stopped(work())
