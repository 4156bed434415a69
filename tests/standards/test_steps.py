import pytest

from standards.errors import InputError
from standards.plan import dump_plan, parse_plan
from standards.reading import parse_reading
from standards.scoring import disposition
from standards.steps import steps_of


def plans(thread, keys=""):
    return parse_plan(f'[[feature]]\npart = "p"\nthread = "{thread}"\n{keys}')


@pytest.mark.parametrize(
    ("thread", "keys", "names"),
    [
        ("M10x1.5-6g", "", ["go_nogo"]),
        ("M10x1.5-6g", "wire = 0.895", ["wires"]),
        ("M10x1.5-6g", "wire = 0", ["pitch_diameter"]),
        ("M10x1.5-6g", 'checks = ["major", "go", "wires", "nogo"]', ["major", "go_nogo", "wires"]),
        ("M8-6H", 'checks = ["pitch_diameter", "minor_go"]', ["pitch_diameter", "minor_go_nogo"]),
        ("3/8-18 NPTF-2", 'side = "external"', ["l1", "l2", "crest", "root"]),
        ("3/8-18 NPTF-1", 'side = "internal"\nfeature = "A"\nchecks = ["l3"]', ["A/l1", "A/l3"]),
    ],
)
def test_steps_follow_the_plans_checks_or_else_the_standard(thread, keys, names):
    assert [step.name for step in steps_of(plans(thread, keys))] == names


def test_the_steps_with_the_best_wire_make_a_whole_piece():
    (plan,) = plans("M10x1.5-6g", 'checks = ["wires", "major", "go", "nogo"]')
    steps = steps_of([plan])
    assert (steps[0].wire, steps[0].unit) == (0.866, "mm")  # 0.57735 P
    results = [{"over_wires": 10.23}, {"value": 9.9}, {"go_enters": True, "nogo_enters": False}]
    readings = [parse_reading(s.fixed_fields() | r) for s, r in zip(steps, results, strict=True)]
    assert (disposition(readings[:2], plan), disposition(readings, plan)) == ("incomplete", "pass")


@pytest.mark.parametrize(
    ("gauge", "expected"),
    [
        ('"set-1"', [("set-1",), ("set-1",)]),
        (
            '{ wires = ["m-4", "w-2"], go = "r-7", nogo = "r-8" }',
            [("m-4", "w-2"), ("r-7", "r-8")],
        ),
    ],
)
def test_gauges_go_to_their_steps_and_survive_a_dump(gauge, expected):
    plan = plans("M10x1.5-6g", f'checks = ["wires", "go", "nogo"]\ngauge = {gauge}')
    assert [step.gauge for step in steps_of(plan)] == expected
    assert parse_plan(dump_plan(plan)) == plan


@pytest.mark.parametrize(
    ("thread", "keys", "message"),
    [
        ("M10x1.5-6g", "wire = 0.034", "wire 0.034 mm cannot measure"),
        ("M10x1.5-6H", "wire = 0.866", "wire does not apply"),
        ("M10x1.5-6g", 'gauge = { ring = "r" }', "gauge key must be go"),
        ("M10x1.5-6g", 'gauge = { l1 = "r" }', "check l1 cannot be made"),
    ],
)
def test_a_wire_or_gauge_that_cannot_be_used_is_refused(thread, keys, message):
    with pytest.raises(InputError, match=message):
        plans(thread, keys)
