import sqlite3
import threading
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import select

import db
from db.errors import StoreError
from db.plans import current_plans, load_plans
from db.schema import known_schemas
from db.sequence import last_seq, take_numbers
from db.store import Store
from db.tables import events, metadata, plan_revisions
from standards.errors import InputError
from standards.plan import FeaturePlan


def test_the_migrations_make_the_declared_schema(store):
    with store.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_the_files_names_give_the_migrations_in_alembics_order():
    scripts = ScriptDirectory(Path(db.__file__).with_name("migrations")).walk_revisions()
    assert known_schemas() == tuple(script.revision for script in scripts)[::-1]


def test_sqlite_syncs_every_commit(tmp_path):
    with Store.open(f"sqlite:///{tmp_path}/a.db").reading() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2


def test_a_failed_transaction_leaves_nothing(store):
    with pytest.raises(ZeroDivisionError), store.writing() as connection:
        take_numbers(connection, 1 // len(take_numbers(connection, 3)[:0]))
    with store.reading() as connection:
        assert last_seq(connection) == 0


def test_writers_take_turns(store):
    seen = []

    def write():
        for _ in range(20):
            with store.writing() as connection:
                seen.append(last_seq(connection))
                take_numbers(connection, 1)

    threads = [threading.Thread(target=write) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert seen == list(range(60))


def test_times_come_back_as_the_same_instant_in_utc(store):
    tokyo = datetime(2026, 3, 2, 15, 15, tzinfo=timezone(timedelta(hours=9)))
    row = {"seq": 1, "station": "s", "id": "e", "kind": "note", "sent": "{}"}
    with store.writing() as connection:
        connection.execute(events.insert().values(**row, time=tokyo, received=tokyo))
        stored = connection.scalar(select(events.c.time))
    assert (stored.hour, stored.tzinfo) == (6, UTC)


def test_a_newer_database_is_refused(store, database):
    with store.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(StoreError, match=r"schema 9999.*upgrade Pitchline"):
        Store.open(database)


def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    file = tmp_path / "notes.db"
    file.write_text("not a database, but somebody's notes" * 10)
    with pytest.raises(StoreError, match=r"notes\.db: file is not a database") as refusal:
        Store.open(f"sqlite:///{file}")
    assert isinstance(refusal.value.__cause__.orig, sqlite3.DatabaseError)
    assert file.read_text().startswith("not a database")


@pytest.mark.parametrize("url", ["plant.db", "mysql://u:secret@h/d", "sqlite://"])
def test_other_databases_are_refused_without_showing_the_password(url):
    with pytest.raises(InputError, match="sqlite:///FILE or postgresql://") as refusal:
        Store.open(url)
    assert "secret" not in str(refusal.value)


def test_only_a_changed_feature_gets_a_revision_and_the_old_one_stays(store):
    stud, nut = FeaturePlan(part="stud", thread="M10-6g"), FeaturePlan(part="nut", thread="M10-6H")
    finer = FeaturePlan(part="stud", thread="M10x1-6g")
    with store.writing() as connection:
        load_plans(connection, [stud, nut], author="op-17", reason="first")
        revised = load_plans(connection, [finer, nut], author="op-17", reason="new drawing")
        assert [(r.plan.part, r.revision) for r in revised] == [("stud", 2)]
        assert [(s.plan, s.revision) for s in current_plans(connection)] == [(nut, 1), (finer, 2)]
        assert len(connection.execute(select(plan_revisions)).all()) == 3
