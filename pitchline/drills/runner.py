"""The drills by name, and running one."""

import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from importlib.util import find_spec

import httpx

from pitchline.drills import faults, nuisances
from pitchline.drills.checks import breaches
from pitchline.drills.plant import Layout, Plant
from pitchline.drills.processes import MissingProgram, program
from pitchline.drills.servers import postgres_programs
from standards.errors import InputError

ALONE = Layout()
MOSQUITTO = Layout(mosquitto=True)
WORKERS = Layout(mosquitto=True, postgres=True)


@dataclass(frozen=True)
class Drill:
    name: str
    layout: Layout
    fault: Callable[[Plant], None]


DRILLS = (
    Drill("kill-service", MOSQUITTO, faults.kill_service),
    Drill("kill-embedded", ALONE, faults.kill_embedded),
    Drill("kill-worker", WORKERS, faults.lose_worker),
    Drill("kill-broker", WORKERS, faults.kill_broker),
    Drill("kill-postgres", WORKERS, faults.kill_postgres),
    Drill("kill-chain", MOSQUITTO, faults.kill_chain),
    Drill("lock-sqlite", ALONE, faults.lock_database),
    Drill("lock-postgres", WORKERS, faults.lock_database),
    Drill("full-disk", MOSQUITTO, faults.fill_disk),
    Drill("cut-off", MOSQUITTO, faults.cut_off),
    Drill("wrong-clock", ALONE, faults.wrong_clocks),
    Drill("flood-embedded", ALONE, nuisances.flood),
    Drill("flood-mosquitto", MOSQUITTO, nuisances.flood),
    Drill("stalled-browser", ALONE, nuisances.stall_browsers),
    Drill("limits", ALONE, nuisances.pass_limits),
)


@dataclass(frozen=True)
class Outcome:
    name: str
    layout: str
    breaches: list[str]
    remarks: list[str]
    sent: int
    stored: int
    alarms: int
    peak_mib: int
    recovery_seconds: float | None
    """From the end of the fault until all is stored. None if that never came."""


def choose(names: Sequence[str]) -> list[Drill]:
    """Those named, or all. Refuses at once if this machine cannot run them."""
    known = {drill.name: drill for drill in DRILLS}
    for name in names:
        if name not in known:
            raise InputError(f"there is no drill {name!r}; the drills are: {', '.join(known)}")
    chosen = [known[name] for name in names or known]
    if not sys.platform.startswith("linux"):
        raise OSError("the drills run on Linux only")
    try:
        if any(drill.layout.mosquitto for drill in chosen):
            program("mosquitto")
        if any(drill.layout.postgres for drill in chosen):
            postgres_programs()
            if not find_spec("psycopg"):
                raise MissingProgram("psycopg is not installed (pip install 'pitchline[postgres]')")
    except MissingProgram as error:
        alone = " ".join(drill.name for drill in DRILLS if drill.layout == ALONE)
        raise MissingProgram(f"{error}. These drills need no other program: {alone}") from None
    return chosen


def run(drill: Drill, *, quick: bool) -> Outcome:
    with ExitStack() as stack:
        plant = Plant(stack, drill.layout, quick=quick)
        plant.start()
        found, recovery = [], None
        try:
            drill.fault(plant)
            began = time.monotonic()
            plant.wait_recovered()
            recovery = round(time.monotonic() - began, 1)
            plant.wait_alarms()
        except (faults.Breach, OSError, httpx.TransportError) as error:
            found.append(str(error))
        seen = plant.evidence()
        return Outcome(
            name=drill.name,
            layout=str(drill.layout),
            breaches=[*found, *breaches(seen)],
            remarks=plant.remarks,
            sent=sum(station.sent for station in plant.stations),
            stored=len(seen.stored),
            alarms=len(seen.alarms),
            peak_mib=max(seen.memory.values()) >> 20,
            recovery_seconds=recovery,
        )
