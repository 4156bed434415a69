import sqlite3
from contextlib import closing

import pytest

from daq.collector.outbox import Outbox, Parcel
from standards.errors import InputError

A, B, C = (Parcel(id, "readings", b"{}") for id in "abc")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "bench.outbox"


async def refusal(path, station):
    with pytest.raises((InputError, OSError)) as error:
        async with Outbox.open(path, station):
            pass
    return str(error.value)


async def test_entries_stay_in_order_until_their_own_id_is_cleared(path):
    async with Outbox.open(path, "bench") as outbox:
        await outbox.add([C, A, B])
        await outbox.add([A])
        assert await outbox.clear(["a", "someone else's"]) == [A]
        assert outbox.backlog == 2
    async with Outbox.open(path, "bench") as outbox:
        assert [entry for _, entry in await outbox.after(0, 10)] == [C, B]
        assert outbox.backlog == 2


async def test_an_entry_added_to_an_emptied_outbox_lies_beyond_the_earlier_ones(path):
    async with Outbox.open(path, "bench") as outbox:
        await outbox.add([A])
        [(position, _)] = await outbox.after(0, 10)
        await outbox.clear(["a"])
        await outbox.add([B])
        assert [entry for _, entry in await outbox.after(position, 10)] == [B]


async def test_an_entry_is_flushed_to_the_disk_so_that_it_outlasts_a_power_cut(path):
    async with Outbox.open(path, "bench") as outbox:
        [level] = await outbox._run(lambda: outbox._file.execute("PRAGMA synchronous").fetchone())
    assert level == 2  # FULL


async def test_a_second_collector_is_locked_out_of_a_new_outbox_and_of_an_old_one(path):
    for _ in range(2):
        async with Outbox.open(path, "bench"):
            assert "another collector" in await refusal(path, "bench")


async def test_a_backlog_is_not_sent_under_another_name(path):
    async with Outbox.open(path, "bench") as outbox:
        await outbox.add([A])
    assert "readings of station bench" in await refusal(path, "lathe")


async def test_a_file_that_is_no_outbox_is_refused_and_left_alone(tmp_path):
    notes, database = tmp_path / "notes.txt", tmp_path / "plant.db"
    notes.write_text("gauge the first part of each shift\n" * 10)
    with closing(sqlite3.connect(database)) as other:
        other.execute("CREATE TABLE parts (name)")
    for path in (notes, database):
        before = path.read_bytes()
        assert path.name in await refusal(path, "bench")
        assert path.read_bytes() == before
