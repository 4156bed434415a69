"""Bytes on a serial line, through `pitchline collect`, a broker and the service."""

import asyncio

import pytest

from tests.rig.service import items
from tests.rig.terminal import station_file
from tests.rig.waiting import eventually

# 10.230 over wires of 0.866 on a 60° thread of pitch 1.5: 10.230 − 3 × 0.866 + 0.866025 × 1.5.
PITCH_DIAMETER = pytest.approx(8.93104, abs=1e-5)


async def test_bytes_on_a_port_become_a_verdict_a_row_and_a_point(
    serving, either_broker, terminal, start, tmp_path
):
    async with serving(broker=either_broker) as (service, http):
        collector = start("collect", station_file(tmp_path, service.broker, terminal.port))
        await asyncio.to_thread(collector.wait_for, "listening")
        terminal.send(b"01A+0010.230\r911\r01A+00.40276\r01A+0010.300\r")
        await eventually(lambda: "FAIL" in collector.output)
        assert await asyncio.to_thread(collector.stop) == 0

        good, oversize = await items(http)
        [in_inches] = await items(http, "quarantine")
        chart = await http.get("/api/v1/chart", params={"part": "stud-40", "feature": "thread"})

    assert "PASS  stud-40  pitch diameter 8.9310 mm" in collector.output
    assert "REJECTED" in collector.output
    assert "Stopped with 0 in the outbox" in collector.output
    assert (good["station"], good["result"], good["raw"]) == ("bench-2", "pass", "01A+0010.230")
    assert good["pitch_diameter"] == PITCH_DIAMETER
    assert [reason["code"] for reason in oversize["reasons"]] == ["oversize"]
    assert "0.40276" in str(in_inches)
    assert chart.json()["values"] == [PITCH_DIAMETER, pytest.approx(9.00104, abs=1e-5)]
