"""The demo's simulated GO plug, which has been wearing for a year and a half."""

from datetime import UTC, datetime, timedelta

from daq.simulator.processes import GO_PLUG, HOLE
from db.gauges import registered
from db.store import Store
from spc.service.gauges.acts import add_gauge, record_certificate
from standards.calibration.gauge import Gauge

_INTERVAL_DAYS = 90
_DAYS_SINCE_LAST = 30
_SIZES = (7.2032, 7.1996, 7.1975, 7.1941, 7.1922, 7.1893, 7.1868)


def register_wearing_plug(store: Store) -> None:
    """It is left alone if an earlier demo made it."""
    keys = {"id": GO_PLUG, "type": "plug", "role": "go", "thread": HOLE.plan.thread}
    marking = f"{HOLE.plan.thread} GO (simulated)"
    plug = Gauge.checked(keys | {"marking": marking, "interval_days": _INTERVAL_DAYS})
    with store.reading() as connection:
        if registered(connection, GO_PLUG):
            return
    add_gauge(store, plug, who="demo", why="simulated shop")
    last = datetime.now(UTC) - timedelta(days=_DAYS_SINCE_LAST)
    for number, size in enumerate(_SIZES, 1):
        time = last - timedelta(days=_INTERVAL_DAYS - 2) * (len(_SIZES) - number)
        why = f"simulated certificate {number}"
        record_certificate(store, GO_PLUG, time=time, passed=True, size=size, who="demo", why=why)
