import json

import pytest
from sqlalchemy.exc import IntegrityError

from db.audit import AuditSelection, list_audit
from db.plans import load_plans
from db.store import Store, sqlite_url
from db.tables import audit
from standards.plan import FeaturePlan
from tests.fixtures.make_release import fill
from tests.rig.service import items
from tests.rig.shop import GOOD, NAMES, Shop


def trail(store, **filters):
    with store.reading() as connection:
        return list_audit(connection, AuditSelection(**filters), 0, 100).items


def test_every_act_is_recorded_with_who_before_after_and_why(store):
    fill(store)
    last = {item["action"]: item for item in trail(store)}

    def told(action, key):
        item = last.pop(action)
        return item["who"], (item["before"] or {}).get(key), item["after"][key], item["why"]

    assert last["void"]["before"]["result"] == "incomplete"
    assert last["baseline"]["before"]["since"] is None
    assert told("void", "void") == ("op-4", False, True, "wrong port")
    assert told("plan_revision", "limits") == (
        "op-17",
        None,
        {"pitch_diameter": [8.94, 8.99]},
        "test",
    )
    assert told("baseline", "plan_revision") == ("op-17", 1, 1, "simulated")
    assert told("exclusion", "excluded") == ("op-17", False, True, "simulated")
    assert told("acknowledgement", "action") == ("op-17", None, "changed it", "worn insert")
    assert told("calibration", "size") == ("op-17", None, 0.867, "simulated")
    assert told("gauge_added", "diameter") == ("op-17", None, 0.866, "simulated")
    assert told("gauge_changed", "diameter") == ("op-17", 0.866, 0.867, "calibration 1")
    assert told("gauge_withdrawn", "withdrawn") == ("op-17", False, True, "simulated")
    assert told("gauge_returned", "withdrawn") == ("op-17", True, False, "simulated")
    assert not last


def test_an_act_that_is_rolled_back_leaves_no_entry(store):
    with pytest.raises(ZeroDivisionError), store.writing() as connection:
        load_plans(connection, [FeaturePlan(**NAMES)], author="op-17", reason="first")
        raise ZeroDivisionError
    assert trail(store) == []


def test_a_resent_void_is_recorded_once_even_ahead_of_its_reading(store):
    shop = Shop(store)
    for _ in range(2):
        shop.event("void", id="v", time="2026-03-02T06:15:00Z", reading="later")
    (entry,) = trail(store)
    assert (entry["who"], entry["before"], entry["after"]) == ("lathe-1", None, {"void": True})


def test_the_database_refuses_to_change_the_trail(store):
    Shop(store).plan()
    for statement in (audit.update().values(who="op-9"), audit.delete()):
        with pytest.raises(IntegrityError, match="only be added"), store.writing() as connection:
            connection.execute(statement)
    assert [entry["who"] for entry in trail(store)] == ["op-17"]


async def test_the_trail_is_listed_by_route_page_and_command(serving, cli, tmp_path):
    store = Store.open(sqlite_url(tmp_path / "data/pitchline.db"))
    shop = Shop(store)
    for id_ in shop.gauge([GOOD, GOOD]):
        shop.event("void", reading=id_, operator="op-4", reason="<b>chip</b>")
    store.close()
    async with serving() as (_, http):
        first = (await http.get("/api/v1/audit?action=void&limit=1")).json()
        rest = await items(http, "audit", action="void", after=first["next"])
        assert [i["subject"][-2:] for i in first["items"] + rest] == ["r0", "r1"]
        assert await items(http, "audit", subject="LATHE-1 / r1") == rest
        assert await items(http, "audit", subject="%") == []
        assert await items(http, "audit", until="2020-01-01") == []
        page = (await http.get("/audit?who=op-4")).text
        assert "2 acts" in page and "&lt;b&gt;chip" in page
        assert 'href="/audit"' in (await http.get("/plan")).text
    command = ("audit", "--data", tmp_path / "data", "--who", "op-4")
    assert json.loads(cli(*command, "--json").out) == first["items"] + rest
    assert "  void: false -> true\n" in cli(*command).out
