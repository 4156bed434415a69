import gzip
import sqlite3
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from db import schema
from db.backup import back_up
from db.errors import StoreError
from db.restore import restore
from db.sequence import last_seq
from db.store import Store, sqlite_url
from pitchline import background
from pitchline.settings import Settings
from spc.service.gauges import acts
from spc.service.schedule.scheduler import Runner
from standards.errors import InputError
from tests.fixtures.make_release import RELEASES, SIGNED, fill
from tests.rig.databases import all_rows
from tests.rig.shop import GOOD, Shop
from tests.rig.waiting import until

STORED = min(RELEASES.iterdir()) / "pitchline.db.gz"


def make_old(url):
    with closing(Store.connect(url)) as store, store.writing() as connection:
        schema.upgrade(connection, "0008")
        connection.exec_driver_sql("UPDATE installation SET last_seq = 41")


def test_every_row_survives_a_move_to_the_other_kind_of_database(
    store, database, postgres, cli, tmp_path
):
    fill(store)
    other = postgres.new_database() if store.file else f"sqlite:///{tmp_path}/new/other.db"
    assert "35 readings" in cli("backup", tmp_path / "b.gz", "--db", database).out
    assert "35 readings" in cli("restore", tmp_path / "b.gz", "--db", other).out
    restored = all_rows(other)
    assert restored["audit"].pop()["why"] == "restored from b.gz"
    assert restored == all_rows(database)
    with closing(Store.open(other)) as moved:
        Shop(moved).plan(part="new")
        now = datetime.now(UTC)
        assert (
            acts.record_certificate(moved, "W-7", time=now, passed=True, size=0.866, **SIGNED) == 2
        )


def test_a_backup_taken_under_load_restores_whole(store, database, tmp_path):
    shop, stop, sent = Shop(store), threading.Event(), []

    def gauge():
        while not stop.is_set():
            ids = shop.gauge([GOOD] * 5)
            shop.event("void", reading=ids[0])
            sent.extend(ids)

    def back_up_meanwhile():
        """How many were sent before it, if more were sent while it ran."""
        (tmp_path / "b.gz").unlink(missing_ok=True)
        before = len(sent)
        back_up(store, tmp_path / "b.gz")
        return len(sent) > before and before

    writer = threading.Thread(target=gauge)
    writer.start()
    try:
        until(lambda: sent)
        before = until(back_up_meanwhile)
    finally:
        stop.set()
        writer.join()
    restore(tmp_path / "b.gz", sqlite_url(tmp_path / "r.db"), who="op-17")
    kept, live = all_rows(sqlite_url(tmp_path / "r.db")), all_rows(database)
    newest = kept["installation"][0]["last_seq"]
    assert before <= len(kept["reading"])
    for table in ("reading", "event"):
        assert kept[table] == [row for row in live[table] if row["seq"] <= newest]
    assert sum(row["action"] == "void" for row in kept["audit"]) == len(kept["event"])


def test_a_restore_refuses_a_database_in_use_or_with_records(store, database):
    with pytest.raises(StoreError, match="in use"):
        restore(STORED, database, who="op-17")
    store.close()
    restore(STORED, database, who="op-17")
    before = all_rows(database)
    with pytest.raises(InputError, match=r"not empty \(.*reading"):
        restore(STORED, database, who="op-17")
    assert all_rows(database) == before


def flipped(content, _file):
    return content[:3000] + bytes([content[3000] ^ 1]) + content[3001:]


def newer(content, file):
    file.write_bytes(gzip.decompress(content))
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    return file.read_bytes()


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (flipped, "is damaged"),
        (lambda content, _: content[:-9], "is damaged"),
        (lambda content, _: gzip.decompress(content)[:50_000], "is damaged"),
        (lambda *_: b"", "not a Pitchline backup"),
        (lambda *_: gzip.compress(b""), "not a Pitchline backup"),
        (newer, "schema 9999"),
    ],
)
def test_a_bad_backup_is_refused_and_nothing_is_touched(spoil, complaint, cli, tmp_path):
    file = tmp_path / "bad"
    file.write_bytes(content := spoil(STORED.read_bytes(), file))
    outcome = cli("restore", file, "--data", tmp_path / "data")
    assert outcome.status == 2 and complaint in outcome.err
    assert (file.read_bytes(), list(tmp_path.glob("data/*"))) == (content, [])


def test_a_backup_overwrites_nothing(cli, tmp_path):
    Store.open(sqlite_url(tmp_path / "pitchline.db")).close()
    assert "exists already" in cli("backup", tmp_path / "pitchline.db", "--data", tmp_path).err


def test_an_older_database_is_backed_up_as_it_is_and_migrated_by_the_restore(
    database, cli, tmp_path
):
    make_old(database)
    assert cli("backup", tmp_path / "b.gz", "--db", database).status == 0
    assert "audit" not in all_rows(database)
    assert cli("restore", tmp_path / "b.gz", "--data", tmp_path / "new").status == 0
    restored = all_rows(sqlite_url(tmp_path / "new/pitchline.db"))
    assert (restored["installation"][0]["last_seq"], len(restored["audit"])) == (41, 1)


def test_scheduled_backups_keep_the_newest_and_spare_other_files(tmp_path):
    settings = Settings.load(data=tmp_path, timezone="UTC", backup_at="02:30", backup_keep=2)
    now = datetime(2026, 3, 1, 3, tzinfo=UTC)
    with closing(settings.open_store()) as store:
        back_up(store, tmp_path / "backups/by-hand-20200101T000000Z.db.gz")
        (job,) = (job for job in background.jobs(settings, store) if job.name == "backup")
        runner = Runner(store, job, lambda: now)
        for _ in range(6):
            now += timedelta(hours=12)
            runner.wake()
    days = [file.name[-22:-14] for file in sorted((tmp_path / "backups").iterdir())]
    assert days == ["20200101", "20260303", "20260304"]


def test_sqlite_is_copied_before_it_is_migrated(tmp_path):
    make_old(url := sqlite_url(tmp_path / "plant.db"))
    before = all_rows(url)
    Store.open(url).close()
    copy = tmp_path / "copy.db"
    copy.write_bytes(gzip.decompress((tmp_path / "plant-schema-0008.db.gz").read_bytes()))
    assert all_rows(sqlite_url(copy)) == before
    assert "audit" in all_rows(url)


def test_a_failed_migration_leaves_the_old_database_usable(database):
    make_old(database)
    with closing(Store.connect(database)) as old:
        with old.writing() as connection:  # in the way of the migration's second step
            connection.exec_driver_sql("CREATE INDEX audit_by_subject ON reading (lot)")
        before = all_rows(database)
        with pytest.raises(StoreError, match=r"left as it was.*audit_by_subject"):
            Store.open(database)
        assert all_rows(database) == before
        with old.writing() as connection:
            assert schema.schema_of(connection) == "0008"
            connection.exec_driver_sql("DROP INDEX audit_by_subject")
    Store.open(database).close()


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_a_newer_file_is_left_byte_for_byte(journal, tmp_path):
    made, file = tmp_path / "made.db", tmp_path / "plant.db"
    made.write_bytes(gzip.decompress(STORED.read_bytes()))
    with closing(sqlite3.connect(made, isolation_level=None)) as connection:
        connection.execute(f"PRAGMA journal_mode={journal}")
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
        # As a power cut leaves it, with the last commit still in the log.
        left = {
            tmp_path / each.name.replace("made", "plant"): each.read_bytes()
            for each in (made, *tmp_path.glob("*-wal"))
        }
    for each, content in left.items():
        each.write_bytes(content)
    with pytest.raises(StoreError, match="schema 9999"):
        Store.open(sqlite_url(file))
    assert {each: each.read_bytes() for each in left} == left


def test_a_current_database_opens_while_another_holds_the_write_lock(store, database):
    with store.writing(), closing(Store.open(database)) as other, other.reading() as connection:
        assert last_seq(connection) == 0
