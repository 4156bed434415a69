import asyncio
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest

import pitchline
import pitchline.frame
from tests.rig.service import EXAMPLE


async def test_a_folder_a_database_and_a_service_give_the_same_frame(
    serving, tmp_path, monkeypatch
):
    monkeypatch.setattr(pitchline.frame, "_ROWS_A_PAGE", 2)
    gauged = {
        "id": "g",
        "part": "stud-40",
        "go_enters": "no",
        "lot": 7,
        "time": "2026-03-01T23:30Z",
    }
    async with serving(timezone="Europe/Berlin") as (service, http):
        await http.post("/api/v1/readings", json=[EXAMPLE, gauged, EXAMPLE | {"id": "a2"}])
        await http.post(
            "/api/v1/events", json={"kind": "void", "reading": "a1", "operator": "op-9"}
        )
        whole = await asyncio.to_thread(pitchline.readings, service.url)
        some = await asyncio.to_thread(
            pitchline.readings, service.url, since=date(2026, 3, 2), void=False, lot=7
        )
    assert list(whole.id) == ["a1", "g", "a2"]
    assert list(some.id) == ["g"]
    assert whole.time[0].isoformat() == "2026-03-02T07:15:00+01:00"
    assert (whole.void_by[0], whole.over_wires[0], whole.go_enters[1]) == ("op-9", 10.23, False)
    assert whole.pitch_diameter[1] is pd.NA
    assert list(whole.result.cat.categories) == ["pass", "fail", "incomplete"]
    for source in (tmp_path / "data", f"sqlite:///{tmp_path}/data/pitchline.db"):
        pd.testing.assert_frame_equal(pitchline.readings(source, timezone="Europe/Berlin"), whole)
    empty = pitchline.readings(tmp_path / "data", timezone="Europe/Berlin", part="none")
    pd.testing.assert_frame_equal(empty, whole[:0])


def test_a_slip_is_refused_and_makes_no_database(tmp_path):
    for source, filters, words in (
        (tmp_path, {}, "no database"),
        (f"sqlite:///{tmp_path}/x.db", {}, "no database"),
        (tmp_path, {"prat": "p"}, "unknown filter"),
        (tmp_path, {"result": "ok"}, "result must be"),
        (tmp_path, {"since": "yesterday"}, "write a time"),
    ):
        with pytest.raises(pitchline.InputError, match=words):
            pitchline.readings(source, **filters)
    assert list(tmp_path.iterdir()) == []


def test_a_token_goes_as_a_bearer_token_and_a_refusal_is_told():
    heard = []

    class Refuses(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(self.headers["Authorization"])
            self.send_error(401)

    with HTTPServer(("127.0.0.1", 0), Refuses) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        with pytest.raises(pitchline.InputError, match="answered 401"):
            pitchline.readings(f"http://127.0.0.1:{server.server_port}", token="t0")
    assert heard == ["Bearer t0"]
