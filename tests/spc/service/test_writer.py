import asyncio
import json
from contextlib import suppress
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from db.errors import StoreError
from db.listing import Selection, list_readings
from spc.service import writer
from spc.service.entries import Message
from spc.service.intake import Intake
from tests.rig.shop import GOOD, NAMES
from tests.rig.waiting import PATIENCE


async def test_a_commit_that_went_through_but_was_reported_as_failed_stores_once(
    store, monkeypatch
):
    take, faults = Intake.take, [StoreError("the connection was lost")]

    def take_and_lose_the_answer(self, entries):
        answers = take(self, entries)
        if faults:
            raise faults.pop()
        return answers

    monkeypatch.setattr(Intake, "take", take_and_lose_the_answer)
    monkeypatch.setattr(writer, "_RETRY_SECONDS", 0)
    queue = writer.Writer(Intake(store, ZoneInfo("UTC"), "test"))
    task = asyncio.create_task(queue.run())
    without_id = json.dumps(NAMES | {"value": GOOD}).encode()
    answers = await queue.submit(Message(without_id, datetime.now(UTC), "lathe-1"))
    [verdict] = await asyncio.wait_for(answers, PATIENCE)
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task
    with store.reading() as connection:
        stored = list_readings(connection, Selection(), 0, 10).items
    assert [item["id"] for item in stored] == [verdict["id"]]
    assert not faults
