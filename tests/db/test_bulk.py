from datetime import datetime, timedelta, timezone

import pytest
from sqlalchemy import text

from db.bulk import insert_rows
from db.tables import events

START = datetime(2026, 3, 2, 6, 15, tzinfo=timezone(timedelta(hours=2)))


def event(seq):
    time = START + timedelta(seconds=seq / 4)
    names = {"seq": seq, "station": "s", "id": f"e'{seq}", "kind": "note", "sent": "{}"}
    return names | {"time": time, "received": START, "part": None, "text": "?" if seq % 2 else None}


@pytest.mark.parametrize("count", [1, 7, 600])
def test_rows_are_stored_exactly_as_sqlalchemy_stores_them(store, count):
    rows, stored = [event(seq) for seq in range(count)], text("SELECT * FROM event ORDER BY seq")
    with store.writing() as connection:
        with connection.begin_nested() as trial:
            connection.execute(events.insert(), rows)
            expected = connection.execute(stored).all()
            trial.rollback()
        insert_rows(connection, events, rows)
        assert connection.execute(stored).all() == expected
    assert len(expected) == count
