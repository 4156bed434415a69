from decimal import Decimal

import pytest

from daq.collector.form import Form
from daq.collector.progress import Progress
from daq.collector.station import Instrument
from daq.drivers.mitutoyo_mux import MuxPort
from daq.drivers.protocol import Frame, Meaning
from daq.job import Job, decode_job, encode_job
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.steps import steps_of

STUD = FeaturePlan(part="p", thread="M10x1.5-6g", checks=("wires", "major", "go", "nogo"))
PORTS = [FeaturePlan(part="p", feature=f, thread="3/8-18 NPTF-1", side="internal") for f in "AB"]
LENGTH = Frame(Meaning.READING, b"raw", value=Decimal("10.230"))


def instrument(channel=1, **keys):
    return Instrument("mitutoyo-mux", MuxPort(port="COM3", channel=channel), **keys)


MIC = instrument()


def job(plans=(STUD,), **keys):
    return Job(**{"part": "p", "lot": "L1", "operator": "op-17"} | keys, steps=steps_of(plans))


def following(*plans, **keys):
    progress = Progress()
    progress.follow(decode_job(encode_job(job(plans or (STUD,), **keys))))
    return progress


def said(**fields):
    return Frame(Meaning.READING, fields=fields)


def test_one_instrument_serves_the_steps_that_suit_it_piece_by_piece():
    progress = following()
    taken = [progress.reading(MIC, LENGTH) for _ in range(4)]
    assert [each["step"] for each in taken] == ["wires", "major"] * 2
    assert taken[0]["serial"] == taken[1]["serial"] != taken[2]["serial"] == taken[3]["serial"]
    stamps = {"part": "p", "feature": "thread", "lot": "L1", "operator": "op-17"}
    assert taken[0].items() >= (stamps | {"over_wires": 10.23, "wire": 0.866}).items()


def test_an_instrument_keeps_to_the_steps_that_it_names_and_to_its_unit():
    progress, caliper = following(), instrument(steps=("major",), unit="in")
    frame = Frame(Meaning.READING, value=Decimal("0.39"))
    taken = [progress.reading(caliper, frame) for _ in range(2)]
    assert [(each["step"], each["value"], each["unit"]) for each in taken] == [
        ("major", 9.906, "mm")
    ] * 2


def test_a_frame_with_two_checks_does_two_steps_and_one_check_does_half_a_step():
    progress = following(*PORTS)
    taken = [progress.reading(MIC, said(l1=0, l3=0.25)) for _ in range(3)]
    assert [each["feature"] for each in taken] == ["A", "B", "A"]
    assert "serial" not in taken[0]
    progress = following()
    go, nogo, next_go = (
        progress.reading(MIC, said(**{name: True}))
        for name in ("go_enters", "nogo_enters", "go_enters")
    )
    assert go["serial"] == nogo["serial"] != next_go["serial"]


def test_the_jobs_step_and_serial_hold_for_one_piece_until_it_is_set_again():
    progress = following(step="major", serial="S7", id="a")
    first = progress.reading(MIC, LENGTH)
    assert (first["step"], first["serial"]) == ("major", "S7")
    assert not progress.follow(job(step="major", serial="S7", id="a"))
    assert progress.reading(MIC, LENGTH)["serial"] != "S7"
    progress.follow(job(step="major", serial="S7", id="b"))
    assert progress.reading(MIC, LENGTH)["serial"] == "S7"


def test_another_wire_in_the_plan_leaves_the_piece_where_it_is():
    progress = following()
    progress.reading(MIC, LENGTH)
    progress.follow(job([STUD.model_copy(update={"wire": 0.895})]))
    assert [progress.reading(MIC, LENGTH).get("wire") for _ in range(2)] == [None, 0.895]


def test_a_cancel_voids_its_own_instruments_last_reading_once_and_steps_back_after_a_restart():
    progress = following()
    wires, major = (progress.reading(MIC, LENGTH) for _ in range(2))
    progress.reading(instrument(2), LENGTH)
    progress = Progress(progress.remembered())
    void = progress.cancel(MIC)
    assert (void["kind"], void["reading"], void["operator"]) == ("void", major["id"], "op-17")
    progress = Progress(progress.remembered())
    assert progress.cancel(MIC) is None
    again = progress.reading(MIC, LENGTH)
    assert (again["step"], again["serial"]) == ("major", wires["serial"])


@pytest.mark.parametrize(("part", "lot"), [("p", "L1"), ("other", None)])
def test_a_fixed_reading_takes_the_lot_of_a_job_for_its_own_part(part, lot):
    fixed = instrument(form=Form.checked({"part": part, "wire": 0.9}))
    reading = following().reading(fixed, LENGTH)
    assert (reading["part"], reading["wire"], reading.get("lot")) == (part, 0.9, lot)


def test_a_value_that_suits_no_step_names_no_part_to_be_scored_under():
    reading = following(*PORTS).reading(MIC, LENGTH)
    assert (reading["value"], reading["job_part"], "part" in reading) == ("10.230", "p", False)
    assert "suits no step" in reading["unassigned"]


@pytest.mark.parametrize(
    "junk",
    [
        *(b"{", b"\xff", b"[]", b"7", b"{}", b'{"part": " "}', b'{"part": "q", "steps": 3}'),
        b'{"part": "q", "step": "l9"}',
        b'{"part": "q", "steps": [{"name": "w", "kind": "wires"}]}',
    ],
)
def test_a_junk_job_changes_nothing(junk):
    progress = following()
    before = progress.remembered()
    with pytest.raises(InputError):
        progress.follow(decode_job(junk))
    assert (progress.remembered(), progress.reading(MIC, LENGTH)["step"]) == (before, "wires")
