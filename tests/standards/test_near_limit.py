import pytest
from pydantic import ValidationError

from standards.plan import FeaturePlan, dump_plan, parse_plan
from standards.reading import parse_reading
from standards.scoring import disposition, score

STUD = {"part": "stud", "thread": "M10x1.5-6g", "uncertainty": 0.004}  # 8.862 to 8.994
SIMPLE = FeaturePlan(**STUD)
GUARDED = FeaturePlan(**STUD, acceptance="guard band")


def judged(plan, **fields):
    verdict = score(parse_reading(fields), plan)
    return verdict.result, verdict.marginal


@pytest.mark.parametrize(
    ("fields", "simple", "guarded", "marginal"),
    [
        ({"value": 8.990}, "pass", "pass", False),
        ({"value": 8.991}, "pass", "fail", True),
        ({"value": 8.994}, "pass", "fail", True),
        ({"value": 8.997}, "fail", "fail", True),
        ({"value": 8.998}, "fail", "fail", False),
        ({"value": 8.865}, "pass", "fail", True),
        ({"value": 8.866}, "pass", "pass", False),
        ({"value": 9.966, "element": "major"}, "pass", "fail", True),
        ({"value": 8.342, "element": "minor"}, "pass", "fail", True),
        ({"over_wires": 10.291, "wire": 0.866}, "pass", "fail", True),
        ({"value": 8.991, "uncertainty": 0.003}, "pass", "pass", False),
        ({"value": 0.354, "unit": "in", "uncertainty": 0.0001}, "pass", "fail", True),
        ({"go_enters": True, "nogo_enters": False}, "pass", "pass", False),
    ],
)
def test_a_diameter_nearer_a_limit_than_the_uncertainty(fields, simple, guarded, marginal):
    assert judged(SIMPLE, **fields) == (simple, marginal)
    assert judged(GUARDED, **fields) == (guarded, marginal)


def test_a_guard_band_failure_says_why_and_fails_the_piece():
    reading = parse_reading({"value": 8.992})
    (reason,) = score(reading, GUARDED).reasons
    assert (reason.code, reason.clause) == ("guard_band", "ISO 14253-1")
    assert "0.002 mm from the maximum 8.994, less than the uncertainty of 0.004 mm" in reason.text
    assert disposition([reading], GUARDED) == "fail"


def test_an_oversize_part_stays_oversize_under_a_guard_band():
    assert score(parse_reading({"value": 8.995}), GUARDED).reasons[0].code == "oversize"


def test_the_guard_band_holds_for_the_functional_size_from_turns():
    # One turn of 3/8-18 is 0.00347 in.
    plan = FeaturePlan(thread="3/8 NPTF int", uncertainty=0.0005, acceptance="guard_band")
    assert judged(plan, l1=1, l3=1) == ("fail", True)
    assert judged(plan, l1=0.75, l3=0.75) == ("pass", False)


def test_the_guard_band_holds_for_the_virtual_diameter():
    # 0.2150 + 1.921 × 0.0009 = 0.21673, against a maximum of 0.2168.
    plan = FeaturePlan(thread="1/4 BSW medium ext", uncertainty=0.0002, acceptance="guard_band")
    wires = {"over_wires": 0.25625, "wire": 0.0282, "flank_errors": [0, 0]}
    assert judged(plan, **wires, pitch_error=0.0009) == ("fail", True)
    assert judged(plan, **wires, pitch_error=0.0005) == ("pass", False)


def test_a_piece_stays_marginal_when_a_later_check_completes_it():
    plan = FeaturePlan(**STUD, checks=["pitch_diameter", "go"])
    verdict = score(parse_reading({"go_enters": True}), plan, [parse_reading({"value": 8.993})])
    assert (verdict.result, verdict.as_dict()["marginal"]) == ("pass", True)


def test_a_guard_band_without_any_uncertainty_passes_nothing():
    plan = FeaturePlan(thread="M10-6g", acceptance="guard_band")
    assert judged(plan, value=8.93) == ("incomplete", False)
    assert judged(plan, value=8.93, uncertainty=0.004) == ("pass", False)


def test_an_uncertainty_that_cannot_be_meant_is_refused():
    assert judged(SIMPLE, value=8.93, uncertainty=4) == ("rejected", False)
    with pytest.raises(ValidationError, match="give it in mm"):
        FeaturePlan(thread="M10-6g", uncertainty=4)
    with pytest.raises(ValidationError, match="leaves nothing"):
        FeaturePlan(thread="M10-6g", uncertainty=0.066, acceptance="guard_band")


def test_the_rule_survives_a_dump():
    assert parse_plan(dump_plan([GUARDED])) == [GUARDED]
