"""How often the monitor's defaults alarm on simulated stable features, and how soon on a shift."""

import json
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from db.alarms import alarms_after
from db.store import Store, sqlite_url
from spc.service.entries import Channel, Entry
from spc.service.intake import Intake
from spc.service.monitor.worker import run_round

FEATURES, READINGS, BATCH = 40, 500, 25
MIDDLE, SIGMA = 8.928, 0.011  # Cpk 2 on M10x1.5-6g
SHIFT_AT = 100


def alarms_for(series: Iterable[list[dict[str, Any]]], batch: int) -> list[dict[str, Any]]:
    with TemporaryDirectory() as folder:
        store = Store.open(sqlite_url(Path(folder) / "simulated.db"))
        intake, now = Intake(store, ZoneInfo("UTC"), "benchmark"), datetime.now(UTC)
        for part, readings in enumerate(series):
            names = {"part": str(part), "thread": "M10x1.5-6g"}
            entries = [
                Entry(names | fields, f"s{part}", str(number), now, Channel.READINGS)
                for number, fields in enumerate(readings)
            ]
            for start in range(0, len(entries), batch):
                intake.take(entries[start : start + batch])
                run_round(store)
        with store.reading() as connection:
            alarms = alarms_after(connection, 0, 100_000)
        store.close()
    return alarms


def diameters(z: Any) -> list[list[dict[str, Any]]]:
    return [[{"value": value} for value in row] for row in (MIDDLE + SIGMA * z).round(4).tolist()]


def main() -> None:
    random = np.random.default_rng(1)
    z = random.normal(size=(FEATURES, READINGS))
    entered = (random.random(z.shape) > 0.02).tolist()
    stable = {
        "normal": diameters(z),
        "read in steps of 1σ": diameters(z.round()),
        "GO/NOT GO, 2% fail": [
            [{"go_enters": go, "nogo_enters": False} for go in row] for row in entered
        ],
    }
    for name, series in stable.items():
        kinds = Counter(alarm["kind"] for alarm in alarms_for(series, BATCH))
        print(f"{name}, {z.size} readings: {json.dumps(kinds)}", flush=True)
    for shift in (1.5, 2, 3):
        moved = z[:, : 2 * SHIFT_AT] + shift * (np.arange(2 * SHIFT_AT) >= SHIFT_AT)
        delays: dict[str, int] = {}
        for alarm in alarms_for(diameters(moved), 2 * SHIFT_AT):
            if alarm["kind"] == "rule_broken" and int(alarm["reading"]) >= SHIFT_AT:
                delays.setdefault(alarm["part"], int(alarm["reading"]) - SHIFT_AT + 1)
        median = np.median(list(delays.values()))
        print(f"shift of {shift}σ: {len(delays)} of {FEATURES} found, median at point {median:g}")


if __name__ == "__main__":
    main()
