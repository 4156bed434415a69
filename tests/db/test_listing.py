"""The cursor: everything new, exactly once."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import db.export
from db.export import stream_readings
from db.listing import Selection, list_readings
from db.store import Store
from spc.service.entries import Channel
from tests.rig.shop import GOOD, NAMES, Shop


def poll(store, after=0, limit=2, **filters):
    found = []
    while True:
        with store.reading() as connection:
            page = list_readings(connection, Selection(**filters), after, limit)
        found, after = found + page.items, page.next
        if not page.items:
            return found, after


def marks(items):
    return [item["id"] + "x" * item["void"] for item in items]


def test_a_void_reaches_a_poller_once_and_doubles_nothing_for_a_newcomer(store, monkeypatch):
    shop = Shop(store)
    shop.gauge([GOOD] * 3, lot="L1")
    _, cursor = poll(store)
    shop.event("void", reading="r0", operator="op-17", reason="dirty", text="see log")
    shop.event("void", reading="r0", operator="op-9")
    shop.event("void", reading="early")
    shop.gauge([GOOD], id="early")
    shop.gauge([GOOD], id="late", time="2020-01-01T00:00:00Z")

    news, caught_up = poll(store, cursor)
    assert marks(news) == ["r0x", "earlyx", "late"]
    assert (news[0]["seq"], news[0]["void_by"], news[0]["void_reason"]) == (1, "op-17", "dirty")
    assert news[0]["void_time"] > news[0]["time"]
    assert marks(poll(store, cursor, lot="L1")[0]) == ["r0x"]
    assert poll(store, caught_up)[0] == []

    whole = ["r0x", "r1", "r2", "earlyx", "late"]
    assert marks(poll(store, limit=100)[0]) == whole
    for limit in (1, 2, 3):
        assert sorted(marks(poll(store, limit=limit)[0])) == sorted(whole)
    monkeypatch.setattr(db.export, "_PAGE", 2)
    assert marks(stream_readings(store, Selection())) == whole
    assert list(stream_readings(store, Selection())) == poll(store, limit=100)[0]
    standing = stream_readings(store, Selection(void=False))
    shop.event("void", reading="late")
    assert marks(standing) == ["r1", "r2", "late"]


def test_a_poller_misses_and_repeats_nothing_while_several_workers_write(store, database):
    def write(worker):
        with closing(own[worker]):
            shop = Shop(own[worker])
            for n in range(12):
                shop.send([NAMES | {"id": f"{worker}-{n}-{k}", "value": GOOD} for k in "ab"])
                if n >= 4:
                    void = {
                        "id": f"v{worker}-{n}",
                        "kind": "void",
                        "reading": f"{worker}-{n - 4}-a",
                    }
                    shop.send([void], Channel.EVENTS)

    own = [Store.open(database) for _ in range(3)]
    seen, cursor, done = [], 0, False
    with ThreadPoolExecutor(3) as pool:
        writers = [pool.submit(write, worker) for worker in range(3)]
        while not done:
            done = all(writer.done() for writer in writers)
            news, cursor = poll(store, cursor, limit=3)
            seen += news
    assert [writer.exception() for writer in writers] == [None] * 3
    assert set(Counter(marks(seen)).values()) == {1}
    assert {item["id"]: item["void"] for item in seen} == {
        f"{worker}-{n}-{k}": k == "a" and n < 8
        for worker in range(3)
        for n in range(12)
        for k in "ab"
    }
