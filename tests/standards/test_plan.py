import re
from pathlib import Path

import pytest

from standards.errors import InputError
from standards.plan import FeaturePlan, dump_plan, parse_plan, plan_from
from standards.reading import parse_reading
from standards.scoring import chart_limits

MANUAL = (Path(__file__).parents[2] / "docs" / "plan.md").read_text(encoding="utf-8")
EXAMPLE = re.search("```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
STUD = '[[feature]]\npart = "stud"\nthread = "M10-6g"\n'
TEE = '[[feature]]\npart = "tee"\nthread = "3/8 NPTF internal"\n'


def test_the_manuals_plan_survives_toml_and_json():
    plans = parse_plan("\ufeff" + EXAMPLE.replace("\n", "\r\n"))
    assert [plan.part for plan in plans] == ["stud-40", "tee-12"]
    assert dump_plan(plans).count("[[feature]]") == 2
    assert parse_plan(dump_plan(plans)) == plans
    stored = [plan.model_dump(mode="json", exclude_unset=True) for plan in plans]
    assert {FeaturePlan.model_validate(keys) for keys in stored} == set(plans)


def test_the_manual_explains_every_key():
    assert [key for key in FeaturePlan.model_fields if f"`{key}`" not in MANUAL] == []


def test_an_empty_plan_has_no_features():
    assert parse_plan(dump_plan([])) == []


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (STUD + "chekcs = ['go']", "unknown key 'chekcs': did you mean checks"),
        (STUD + "limits = {pitch_diam = [8.9, 9]}", "did you mean pitch_diameter"),
        (STUD + STUD, r"2 \(part 'stud'\): this part already has a feature 'thread'"),
        ('[[feature]]\nthread = "M10-6g"', "part is missing"),
        ('[[feature]]\npart = "stud"', "thread is missing"),
        ('[[feature]]\npart = "a"\nthread = "1/4 BSW external"', "needs a class"),
        (STUD + "checks = []", "at least one check"),
        (STUD + "checks = ['l1']", "check l1 cannot be made"),
        (TEE + "checks = ['l1', 'l2']", "check l2 cannot be made"),
        (TEE + "checks = ['pitch_diameter']", "cannot be made"),
        (TEE + "nogo_turns = 3", "nogo_turns does not apply"),
        (STUD + "l1_basic = 4", "l1_basic does not apply"),
        (STUD + "limits = {pitch_diameter = [9, 8.9]}", "minimum below the maximum"),
        (STUD + "limits = {pitch_diameter = [0.349, 0.354]}", "give it in mm"),
        (STUD + "limits = {major = [9.8, inf]}", "finite"),
        (STUD + "subgroup_size = 0", "above zero"),
        (STUD + "subgroup_size = 2.5", "whole number"),
        (STUD.replace("6g", "6g after plating") + "stage = 'before_coating'", "the thread says"),
        (STUD.replace("[[feature]]", "[feature]"), "double brackets"),
        (STUD.replace("feature", "features"), "holds 'features'"),
        (STUD + "side = external", "not valid TOML.*line 4"),
    ],
)  # fmt: skip
def test_a_faulty_plan_is_refused_with_the_place_and_the_cause(text, says):
    with pytest.raises(InputError, match=says):
        parse_plan(text)


def test_a_reading_implies_a_plan_only_if_it_names_its_thread():
    reading = {"part": "stud", "value": 8.9}
    assert plan_from(parse_reading(reading | {"thread": "M10-6g"})) == parse_plan(STUD)[0]
    with pytest.raises(InputError, match="no plan gives it for part 'stud'"):
        plan_from(parse_reading(reading))


def test_a_chart_is_told_whose_limits_it_draws():
    assert chart_limits(parse_plan(STUD)[0]) == ("mm", 8.862, 8.994, 3, "ISO 965-1 limits")
    assert chart_limits(parse_plan(TEE)[0]).label == "turn limits as diameters"
    narrowed = parse_plan(STUD + "limits = {pitch_diameter = [8.9, 8.95]}")[0]
    assert chart_limits(narrowed) == ("mm", 8.9, 8.95, 3, "plan limits")
