import asyncio
import json

from pitchline.settings import Settings
from tests.rig.service import items
from tests.rig.shop import BAD, GOOD, NAMES, Shop
from tests.rig.waiting import PATIENCE

SAID = {"who": "op-17", "cause": "chipped insert", "action": "indexed it"}


async def alarms_after_failure(http, part):
    await http.post("/api/v1/readings", json=NAMES | {"part": part, "value": BAD, "lot": "L1"})
    async with asyncio.timeout(PATIENCE):
        while not await items(http, "alarms", part=part):  # noqa: ASYNC110
            await asyncio.sleep(0.02)
    return await items(http, "alarms")


async def test_an_alarm_is_listed_acknowledged_and_not_repeated_by_a_restart(serving):
    async with serving() as (_, http):
        (alarm,) = await alarms_after_failure(http, "p")
        url = f"/api/v1/alarms/{alarm['seq']}"
        assert (await http.get(f"{url}/containment")).json()["lots"] == ["L1"]
        assert (await http.post(f"{url}/ack", json=SAID | {"cause": " "})).status_code in (400, 422)
        for _ in range(2):
            assert (await http.post(f"{url}/ack", json=SAID)).json()["cause"] == SAID["cause"]
        assert (await http.post(f"{url}/ack", json=SAID | {"who": "op-04"})).status_code == 409
        assert (await http.post(f"/api/v1/alarms/{10**30}/ack", json=SAID)).status_code == 404
        cursor = (await http.get("/api/v1/alarms")).json()["next"]
    async with serving() as (_, http):
        assert [alarm["part"] for alarm in await alarms_after_failure(http, "q")] == ["p", "q"]
        for filters in ({"after": cursor}, {"acknowledged": False}):
            assert [alarm["part"] for alarm in await items(http, "alarms", **filters)] == ["q"]


def test_the_command_lists_contains_and_acknowledges(cli, tmp_path):
    store = Settings(data=tmp_path).open_store()
    shop = Shop(store)
    shop.gauge([GOOD], serial="s1")
    shop.gauge([BAD], serial="s2", lot="[red]L7")
    number = shop.alarms()[0]["seq"]
    store.close()
    data = ("--data", tmp_path)
    assert "Piece s2 failed" in cli("alarm", "list", *data).out
    assert "Lots: [red]L7\nSerials: s2" in cli("alarm", "containment", number, *data).out
    flags = [f"--{name}={text}" for name, text in SAID.items()]
    assert cli("alarm", "ack", 99, *flags, *data).status == 2
    assert cli("alarm", "ack", number, *flags, *data).status == 0
    assert json.loads(cli("alarm", "list", "--json", *data).out) == []
    assert "op-17: chipped insert" in cli("alarm", "list", "--all", *data).out
