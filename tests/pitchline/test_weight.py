"""What a serving process leaves unloaded."""

import re
import signal
from pathlib import Path

import httpx
import psutil
import pytest

from tests.rig.service import EXAMPLE, LIMITS
from tests.rig.waiting import PATIENCE, until

PART = {"part": "stud-40"}
VISITS = [
    ("/", {}),
    ("/feature", PART),
    ("/feature/point", PART | {"reading": 40}),
    ("/api/v1/chart", PART | {"kind": "ewma"}),
    ("/api/v1/chart.svg", PART | {"kind": "xbar-r"}),
    ("/api/v1/reports/capability.pdf", PART),
    ("/api/v1/reports/shift.pdf", {"day": "2026-03-02", "shift": "early"}),
]


@pytest.mark.skipif(not psutil.LINUX, reason="reads the libraries that Linux has mapped")
def test_a_working_service_loads_neither_pandas_nor_pyarrow_and_stops_cleanly_on_sigterm(start):
    service = start("serve", "--port", 0, "--mqtt-port", 0, "--timezone", "UTC")
    service.wait_for("Send readings to")
    url = re.search(r"http://\S+", service.output)[0]
    sizes = [10.227 + 0.002 * (n * n % 7) for n in range(50)] + [10.28] * 10
    sent = [
        EXAMPLE | {"id": f"a{n}", "time": f"2026-03-02T07:{n:02}:00Z", "over_wires": size}
        for n, size in enumerate(sizes)
    ]
    with httpx.Client(base_url=url, timeout=PATIENCE, limits=LIMITS, trust_env=False) as http:
        http.post("/api/v1/readings", json=sent).raise_for_status()
        until(lambda: "rule_broken" in http.get("/api/v1/alarms").text)
        for path, query in VISITS:
            answer = http.get(path, params=query)
            assert answer.status_code == 200, answer.text
    mapped = psutil.Process(service.process.pid).memory_maps()
    folders = {folder for library in mapped for folder in Path(library.path).parts}
    assert folders & {"numpy", "pandas", "pyarrow"} == {"numpy"}
    assert service.stop(signal.SIGTERM) == 0
    assert len(service.output.splitlines()) == 2
