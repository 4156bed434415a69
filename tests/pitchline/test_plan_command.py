import json
import tomllib

from tests.rig.service import EXAMPLE, items

PLAN = """
[[feature]]
part = "tee-12 螺纹"
feature = "port A"
thread = "3/8-18 NPTF-1"
side = "internal"
checks = ["l1", "l3"]
l1_basic = 3.75
wears = true
parts_per_reading = 10
reaction = "Stop, check the \\"tap\\""

[[feature]]
part = "stud-40"
thread = "M10x1.5-6g"
limits = { pitch_diameter = [8.87, 8.93] }
"""


def write_plan(folder, text=PLAN):
    (folder / "plan.toml").write_text(text, encoding="utf-8-sig")
    return folder / "plan.toml"


def test_a_dumped_plan_says_what_was_loaded_and_loads_unchanged(cli, tmp_path, database):
    assert "2 revised" in cli("plan", "load", write_plan(tmp_path), "--db", database).out
    dumped = cli("plan", "dump", "--db", database).out
    assert tomllib.loads(dumped)["feature"] == tomllib.loads(PLAN)["feature"][::-1]
    again = cli("plan", "load", write_plan(tmp_path, dumped), "--db", database)
    assert again.out == "0 revised, 2 unchanged\n"


def test_a_faulty_plan_loads_nothing(cli, tmp_path):
    faulty = write_plan(tmp_path, PLAN.replace("M10x1.5-6g", "M10x1.5-6q"))
    outcome = cli("plan", "load", faulty, "--data", tmp_path / "data")
    assert (outcome.status, "position q" in outcome.err) == (2, True)
    assert "there is no database" in cli("plan", "dump", "--data", tmp_path / "data").err


async def test_a_plan_loaded_while_serving_rules_at_once_and_frees_the_quarantine(
    cli, serving, tmp_path
):
    data = ("--data", tmp_path / "data")
    async with serving() as (_, http):
        port = {"part": "tee-12 螺纹", "feature": "port A", "l1": 0, "l3": 0}
        await http.post("/api/v1/readings", json=[EXAMPLE, port])
        assert "not yet approved" in cli("plan", "dump", *data).out
        assert len(json.loads(cli("quarantine", "list", "--json", *data).out)) == 1

        cli("plan", "load", write_plan(tmp_path), *data)
        assert cli("quarantine", "replay", *data).out == "2  pass\n"
        assert cli("quarantine", "list", *data).out == "0 waiting\n"
        await http.post("/api/v1/readings", json=EXAMPLE | {"id": "a2"})
        stored = [(item["result"], item["plan_revision"]) for item in await items(http)]
    assert stored == [("pass", 1), ("pass", 1), ("fail", 2)]


async def test_what_no_replay_will_store_can_be_dismissed(cli, serving, tmp_path):
    data = ("--data", tmp_path / "data")
    async with serving() as (_, http):
        await http.post("/api/v1/readings", content=b"{")
    [item] = json.loads(cli("quarantine", "list", "--json", *data).out)
    assert cli("quarantine", "dismiss", item["seq"], "--why", "noise", *data).status == 0
    assert cli("quarantine", "list", *data).out == "0 waiting\n"
