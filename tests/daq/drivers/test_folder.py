import asyncio
import sys
from contextlib import asynccontextmanager

import pytest

from daq.drivers.folder import DRIVER, inbox
from daq.drivers.folder.inbox import Folder, Inbox
from daq.drivers.folder.rows import file_frames
from daq.drivers.protocol import Meaning
from daq.files import FileOptions
from tests.rig.waiting import PATIENCE


@asynccontextmanager
async def watching(path):
    folder = Folder(path=str(path), settle=0.01)
    async with asyncio.timeout(PATIENCE), DRIVER.connect([folder]) as frames:
        yield frames


async def up_to_checkpoint(frames):
    found = []
    while (frame := await anext(frames)).meaning is not Meaning.CHECKPOINT:
        found.append(frame)
    return found


async def test_a_file_is_read_alike_until_it_is_saved_and_never_after(tmp_path):
    (tmp_path / "a.csv").write_text("Over wires (mm);Serial\n10,23;7\n10,23;7\n")
    async with watching(tmp_path) as frames:
        first = await up_to_checkpoint(frames)
    assert [(frame.fields["over_wires"], frame.unit) for frame in first] == [(10.23, "mm")] * 2
    assert first[0].id != first[1].id
    assert not (tmp_path / "done").exists()
    (tmp_path / "a.csv").write_text("value\n9\n")
    async with watching(tmp_path) as frames:
        assert await up_to_checkpoint(frames) == first
        assert [frame.fields["value"] for frame in await up_to_checkpoint(frames)] == [9]
    assert [path.name for path in tmp_path.glob("done/*/*")] == ["a.csv"]


async def test_a_bad_row_is_reported_and_the_rest_go_on(tmp_path):
    (tmp_path / "a.csv").write_text("value\n9.1\nnine\n9.2\n")
    async with watching(tmp_path) as frames:
        one, bad, two = await up_to_checkpoint(frames)
        assert "not all of a.csv" in (await anext(frames)).text
    assert (one.fields["value"], bad.meaning, two.fields["value"]) == (9.1, Meaning.FAULT, 9.2)
    (report,) = tmp_path.glob("failed/*/a.csv.problems.txt")
    assert report.read_text().startswith("a.csv: row 3: value: 'nine'")


def test_only_a_time_of_day_makes_rows_of_two_files_the_same_reading(tmp_path):
    def ids(name, when):
        (tmp_path / name).write_text(f"date,GO,NOT GO\n{when},OK,OK\n")
        return [frame.id for frame in file_frames(tmp_path / name, FileOptions())]

    assert ids("a.csv", "2026-03-02 06:15") == ids("b.csv", "2026-03-02 06:15") != [None]
    assert ids("a.csv", "2026-03-02") != ids("b.csv", "2026-03-02")


@pytest.fixture
def after(tmp_path, monkeypatch):
    """The names of the complete files, so many seconds on."""
    box, clock = Inbox(Folder(path=str(tmp_path))), [0]

    def after(seconds):
        with monkeypatch.context() as patch:
            patch.setattr(inbox.time, "monotonic", lambda: clock[0])
            box.complete()
            clock[0] += seconds
            return [path.name for path in box.complete()]

    return after


def test_a_file_must_rest_and_longer_if_it_ends_in_mid_line(tmp_path, after):
    for name in ("a.csv", "~$a.csv", "a.tmp"):
        (tmp_path / name).write_text("value\n9.1\n")
    (tmp_path / "b.csv").write_text("value\n9.")
    assert [after(1), after(2)] == [[], ["a.csv"]]
    (tmp_path / "a.csv").write_text("value\n9.1\n9.2\n")
    assert [after(1), sorted(after(9))] == [[], ["a.csv", "b.csv"]]


@pytest.mark.skipif(sys.platform != "linux", reason="leases are Linux's")
def test_a_file_waits_while_its_writer_has_it_open(tmp_path, after):
    with (tmp_path / "a.csv").open("w") as file:
        print("value\n9.1", file=file, flush=True)
        assert after(60) == []
    assert after(0) == ["a.csv"]


def test_a_marker_says_that_a_file_is_complete(tmp_path):
    box = Inbox(Folder(path=str(tmp_path), marker=".ok"))
    (tmp_path / "a.csv").write_text("value\n9.1\n")
    assert box.complete() == []
    (tmp_path / "a.ok").touch()
    assert box.claim(*box.complete()).name == "a.csv"
    assert not (tmp_path / "a.ok").exists()
