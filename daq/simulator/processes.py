"""Four simulated processes. Each is seeded, so it makes the same parts every time."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count
from random import Random

from standards.plan import FeaturePlan

GO_PLUG = "simulated-go-plug"
_SHAFT_WIRE = 0.866
_STUD_WIRE = 0.0352
# Readings in each tool run of the lathe's history; the last run is still going when it ends.
_TOOL_RUNS = (84, 96, 100)
_RUN_SO_FAR = 88
_OVERRUN = 35  # nobody heeds the alarm, and that run goes on for so many readings too long
# The tap makes so many good holes, then chips and spoils some of the next before it is changed.
_TAP_LIFE, _TAP_CHIPPED = 440, 30
_HOLES_A_LOT = 100


@dataclass(frozen=True)
class Sample:
    """What gauging one part shows."""

    fields: Mapping[str, object]
    new_tool: bool = False


@dataclass(frozen=True)
class Process:
    station: str
    plan: FeaturePlan
    setup: Mapping[str, object]
    """The fields that all its readings share, beyond those of the plan."""
    make: Callable[[Random], Iterator[Sample]]
    seed: int
    """Those of the stable processes are picked so that no chance signal falls in the history."""
    history: int
    """How many readings it has taken before the demo starts."""
    seconds_apart: float

    def samples(self) -> Iterator[Sample]:
        return self.make(Random(self.seed))


def _wearing_shaft(random: Random) -> Iterator[Sample]:
    """A worn insert cuts less deep, so the thread grows: from 20% of the tolerance to 80%."""
    lower, tolerance = 8.862, 0.132
    for run, length in enumerate(chain(_TOOL_RUNS, iter(lambda: random.randint(80, 100), None))):
        start = random.gauss(0.2, 0.015)
        for age in range(length + _OVERRUN * (run == len(_TOOL_RUNS) - 1)):
            size = lower + tolerance * random.gauss(start + 0.6 * age / length, 0.04)
            over_wires = _over_wires(size, pitch=1.5, angle=60, wire=_SHAFT_WIRE)
            yield Sample({"over_wires": round(over_wires, 3)}, new_tool=run > 0 and age == 0)


def _steady_stud(random: Random) -> Iterator[Sample]:
    while True:
        size = random.gauss(0.3314, 0.0004)
        over_wires = _over_wires(size, pitch=1 / 16, angle=55, wire=_STUD_WIRE)
        yield Sample({"over_wires": round(over_wires, 5)})


def _tapped_hole(random: Random) -> Iterator[Sample]:
    for tap in count():
        for hole in range(_TAP_LIFE + _TAP_CHIPPED):
            lot = f"simulated-{tap + 1}-{hole // _HOLES_A_LOT + 1}"
            tight = hole >= _TAP_LIFE and random.random() < 0.35
            fields = {"go_enters": not tight, "nogo_enters": False, "lot": lot}
            yield Sample(fields, new_tool=tap > 0 and hole == 0)


def _steady_fitting(random: Random) -> Iterator[Sample]:
    while True:
        turns = random.gauss(0, 0.22)
        taper = random.gauss(0, 0.08)
        yield Sample({"l1": round(4 * turns) / 4, "l2": round(4 * (turns + taper)) / 4})


def _over_wires(pitch_diameter: float, *, pitch: float, angle: float, wire: float) -> float:
    half = math.radians(angle / 2)
    return pitch_diameter + wire * (1 + 1 / math.sin(half)) - pitch / (2 * math.tan(half))


def _plan(**keys: object) -> FeaturePlan:
    return FeaturePlan.model_validate(keys)


LATHE = Process(
    station="simulated-lathe",
    plan=_plan(
        part="simulated-shaft",
        feature="nose thread",
        thread="M10x1.5-6g",
        wire=_SHAFT_WIRE,
        wears=True,
        parts_per_reading=5,
        reaction="Stop the lathe, index the insert, gauge back to the last good part",
    ),
    setup={"kind": "wires", "wire": _SHAFT_WIRE, "machine": "lathe-1", "operator": "op-17"},
    make=_wearing_shaft,
    seed=1,
    history=sum(_TOOL_RUNS[:-1]) + _RUN_SO_FAR,
    seconds_apart=5,
)
STUD = Process(
    station="simulated-roller",
    plan=_plan(
        part="simulated-stud",
        feature="nut end",
        thread="3/8-16 BSW (medium)",
        side="external",
        wire=_STUD_WIRE,
        parts_per_reading=50,
        reaction="Stop the roller, check the dies and the blank diameter",
    ),
    setup={"kind": "wires", "wire": _STUD_WIRE, "machine": "roller-2", "operator": "op-04"},
    make=_steady_stud,
    seed=64,
    history=96,
    seconds_apart=6,
)
HOLE = Process(
    station="simulated-tapper",
    plan=_plan(
        part="simulated-flange",
        feature="bolt hole",
        thread="M8x1.25-6H",
        gauge=GO_PLUG,
        reaction="Set the part aside, clear the chips, check the tap",
    ),
    setup={"kind": "go_nogo", "gauge": GO_PLUG, "machine": "mill-3", "operator": "op-22"},
    make=_tapped_hole,
    seed=2,
    history=240,
    seconds_apart=3,
)
FITTING = Process(
    station="simulated-pipe-bench",
    plan=_plan(
        part="simulated-fitting",
        feature="pipe end",
        thread="3/8-18 NPTF-1",
        side="external",
        parts_per_reading=20,
        reaction="Stop, check the chasers and the taper, gauge back to the last good part",
    ),
    setup={"kind": "turns", "machine": "lathe-4", "operator": "op-09"},
    make=_steady_fitting,
    seed=5,
    history=96,
    seconds_apart=7,
)
PROCESSES = (LATHE, STUD, HOLE, FITTING)
