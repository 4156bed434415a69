from itertools import islice

import pytest

from daq.simulator.processes import FITTING, HOLE, LATHE, STUD
from spc.drift import drift
from standards.reading import parse_reading
from standards.scoring import score


def verdicts(process, count):
    return [
        score(parse_reading({**process.setup, **sample.fields}), process.plan)
        for sample in islice(process.samples(), count)
    ]


def drift_after_history(process):
    history = verdicts(process, process.history)
    sizes = [float(verdict.pitch_diameter) for verdict in history]
    return drift(sizes, lower=float(history[0].lower), upper=float(history[0].upper))


@pytest.mark.parametrize("process", [STUD, FITTING], ids=lambda process: process.station)
def test_stable_processes_make_only_good_parts(process):
    assert {verdict.result for verdict in verdicts(process, 1000)} == {"pass"}


@pytest.mark.parametrize("process", [LATHE, HOLE], ids=lambda process: process.station)
def test_bad_parts_come_only_after_the_history(process):
    results = [verdict.result for verdict in verdicts(process, 2 * process.history)]
    assert results.index("fail") > process.history


def test_the_lathe_ends_its_history_heading_for_the_upper_limit():
    changes = [n for n, each in enumerate(islice(LATHE.samples(), LATHE.history)) if each.new_tool]
    wear = drift_after_history(LATHE)
    assert (len(changes), wear.start) == (2, changes[-1])
    assert wear.drifting
    assert wear.slope > 0
    assert 15 < wear.parts_left < 35


@pytest.mark.parametrize("process", [STUD, FITTING], ids=lambda process: process.station)
def test_stable_processes_do_not_drift(process):
    assert not drift_after_history(process).drifting
