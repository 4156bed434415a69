"""The promise of the outbox, with every process of the chain killed in mid-stream."""

import json
import shutil
import signal
import sqlite3
from contextlib import closing

from tests.rig.terminal import station_file
from tests.rig.waiting import free_port, until

COUNT = 10_000


def frames(first, end):
    return b"".join(b"01A+10.2%04d\r" % number for number in range(first, end))


def query(file, sql):
    with closing(sqlite3.connect(file)) as database:
        return [value for (value,) in database.execute(sql)]


def numbers(readings):
    return [int(json.loads(reading)["raw"][-4:]) for reading in readings]


def test_each_reading_that_reached_the_outbox_is_stored_once_whatever_is_killed(
    start, mosquitto, terminal, tmp_path
):
    data, path = tmp_path / "data", station_file(tmp_path, mosquitto.url, terminal.port)
    serve = ("serve", "--data", data, "--port", free_port(), "--broker", mosquitto.url)

    def stored():
        return numbers(query(data / "pitchline.db", "SELECT sent FROM reading"))

    def count():
        return query(data / "pitchline.db", "SELECT count(*) FROM reading")[0]

    def in_outbox():
        """From a copy, so that the collector has to recover the file itself."""
        copy = tmp_path / f"copy-{count()}"
        for file in tmp_path.glob("bench-2.outbox*"):
            shutil.copy(file, f"{copy}{file.name.removeprefix('bench-2.outbox')}")
        return numbers(query(copy, "SELECT body FROM entry"))

    service, collector = start(*serve), start("collect", path)
    service.wait_for("http://")
    collector.wait_for("listening")

    terminal.send(frames(0, 2000))
    until(count)
    terminal.send(frames(2000, 3000))
    mosquitto.stop(signal.SIGKILL)
    terminal.send(frames(3000, 4000))
    mosquitto.start()

    until(lambda: count() > 3000)
    terminal.send(frames(4000, 5000))
    service.stop(signal.SIGKILL)
    terminal.send(frames(5000, 7000))
    service = start(*serve)

    until(lambda: count() > 5000)
    terminal.send(frames(7000, 8000))
    collector.stop(signal.SIGKILL)
    # What was still on the wire is lost with the process, and those parts are gauged again.
    reached = max(in_outbox() + stored()) + 1
    collector = start("collect", path)
    collector.wait_for("listening")
    terminal.send(frames(reached, COUNT))

    until(lambda: count() >= COUNT)
    until(lambda: query(data / "pitchline.db", "SELECT backlog FROM station") == [0])
    assert sorted(stored()) == list(range(COUNT))
    assert query(data / "pitchline.db", "SELECT reason FROM quarantine") == []
