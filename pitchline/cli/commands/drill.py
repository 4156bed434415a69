"""`pitchline drill`."""

from typing import Annotated

import typer

from pitchline.cli import options

app = typer.Typer()


@app.command()
def drill(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="The drills; by default, all.")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Shorter faults, less load.")] = False,
    as_json: options.Json = False,
) -> None:
    """Break a simulated plant on purpose.

    Then check that no reading is lost or doubled.
    """
    import json
    import signal
    from dataclasses import asdict

    from pitchline.drills import runner

    drills = runner.choose(names or ())
    outcomes = []
    # These unwind like Ctrl-C, so that no server is left behind.
    stops = (signal.SIGTERM, signal.SIGHUP)
    before = {number: signal.signal(number, signal.default_int_handler) for number in stops}
    try:
        for each in drills:
            outcomes.append(outcome := runner.run(each, quick=quick))
            took = outcome.recovery_seconds
            line = (
                f"{'FAULT' if outcome.breaches else 'ok':5}  {outcome.name:15}  "
                f"{outcome.stored:,} of {outcome.sent:,} stored, {outcome.alarms} alarms, "
                f"{outcome.peak_mib} MiB, {'no recovery' if took is None else f'back in {took} s'}"
            )
            typer.echo("\n       ".join([line, *outcome.breaches, *outcome.remarks]), err=as_json)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if as_json:
        print(json.dumps([asdict(outcome) for outcome in outcomes], indent=2))
    raise typer.Exit(1 if any(outcome.breaches for outcome in outcomes) else 0)
