import html

import pytest

from dashboards.pages.entered import Entered
from dashboards.pages.plan_fields import FIELDS
from dashboards.pages.plan_form import form_of, keys_from
from spc.service.planning import keys_of, plan_of
from standards.errors import InputError
from standards.plan import FeaturePlan
from tests.rig.service import EXAMPLE, items

STUD = {"part": "stud-40", "thread": "M10x1.5-6g"}
SIGNED = {"who": "op-17", "why": "drawing rev C"}
FULL = STUD | {
    "feature": "nose",
    "checks": ["pitch_diameter", "nogo", "go"],
    "gauge": {"go": ["ring-7", "ring-9"], "nogo": ["ring-8"]},
    "limits": {"pitch_diameter": [8.88, 8.98]},
    "part_material": [70000.0, 0.33],
    "rules": [1, 2, 5],
    "uncertainty": 0.00002,
    "wire": 0.0,
    "wears": True,
}


def test_the_form_has_a_field_for_every_key():
    shown = {field.key.split(".")[0] for field in FIELDS}
    assert shown | {"part", "feature"} == set(FeaturePlan.model_fields)


def test_a_plan_survives_being_written_into_the_form_and_read_back():
    assert keys_of(plan_of(keys_from(form_of(FULL), {}))) == FULL


def test_what_the_form_leaves_alone_is_kept_exactly():
    stored = FULL | {"gauge": ["a, b = c"], "reaction": "Stop.\nCall.", "stainless": False, "x": 1}
    assert keys_from(form_of(stored), stored) == stored
    changed = keys_from(Entered(part="stud-40", wire="0,866", rules=""), stored)
    assert changed == {k: v for k, v in stored.items() if k != "rules"} | {"wire": "0.866"}


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [({"parts_per_reading": "1,000"}, "thousands"), ({"limits.major.min": "9,8"}, "needs both")],
)
def test_what_could_be_misread_is_refused(typed, complaint):
    with pytest.raises(InputError, match=complaint):
        keys_from(Entered(STUD | typed), {})


async def test_each_change_is_a_revision_and_a_stale_edit_is_refused(serving):
    async with serving() as (_, http):
        await http.post("/api/v1/readings", json=EXAMPLE)
        assert "1 feature waiting for approval" in (await http.get("/plan")).text
        ends = {"limits.pitch_diameter.min": "8,88", "limits.pitch_diameter.max": "8,98"}
        edit = STUD | SIGNED | ends | {"revision": 1}
        assert "8.880" in (await http.get("/plan/preview", params=edit)).text
        unsigned = await http.post("/plan/edit", data=edit | {"why": ""})
        assert unsigned.status_code == 400 and 'value="8,88"' in unsigned.text
        for _resend in range(2):
            saved = await http.post("/plan/edit", data=edit, follow_redirects=True)
            assert "Revision 2 is saved" in saved.text and "8.88, 8.98" in saved.text
        assert "waiting for approval" not in (await http.get("/plan")).text
        for revision, why in ((1, "revision 2, by 'op-17', is in force"), (0, "already has")):
            stale = await http.post("/plan/edit", data=edit | {"revision": revision, "wire": "0,9"})
            assert stale.status_code == 409 and why in html.unescape(stale.text)
            assert 'value="0,9"' in stale.text
        [item] = await items(http, "plan")
        assert item["plan"]["limits"] == {"pitch_diameter": [8.88, 8.98]}
        assert (item["revision"], item["approved"], "wire" in item["plan"]) == (2, True, False)


async def test_the_api_replaces_a_feature_from_the_revision_in_force(serving):
    async with serving() as (_, http):

        def put(plan, revision):
            return http.put("/api/v1/plan", json={"plan": plan, "revision": revision} | SIGNED)

        assert (await put(FULL, 0)).json()["plan"] == FULL
        assert (await put(FULL | {"wears": False}, 0)).status_code == 409
        misspelt = await put(FULL | {"weras": True}, 1)
        assert misspelt.status_code == 400 and "did you mean wears" in misspelt.text
        assert (await put(FULL | {"wears": False}, 1)).json()["revision"] == 2
        assert await items(http, "plan", part="other") == []
