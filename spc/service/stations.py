"""What stations say of themselves, on its way to the database."""

import asyncio
import json
import logging
from datetime import UTC, datetime
from typing import Annotated, NoReturn

from pydantic import BaseModel, Field, StrictBool

from daq.mqtt.topics import is_station
from db.errors import StoreError
from db.stations import State, Status, disconnect_all, record_status
from db.store import Store
from standards.validation import Text
from standards.wording import one_line

log = logging.getLogger(__name__)

_MAX_BYTES = 64 * 1024
_MOST_WAITING = 10_000
_PAUSE_SECONDS = 0.25
_LONGEST_FAULT = 500

_Whole = Annotated[int, Field(ge=0, lt=2**31, strict=True)]


class _Instrument(BaseModel):
    driver: Text | None = None
    source: Text | None = None
    channel: _Whole | Text | None = None
    connected: StrictBool | None = None
    fault: str | None = None
    notice: str | None = None


class _Report(BaseModel):
    online: StrictBool
    stopped: StrictBool = False
    backlog: _Whole | None = None
    instruments: list[_Instrument] | None = None
    job_fault: str | None = None


def parse_status(payload: bytes) -> Status | None:
    """None for junk."""
    if len(payload) > _MAX_BYTES:
        return None
    try:
        report = _Report.model_validate(json.loads(payload))
    except (ValueError, RecursionError):
        return None
    for instrument in report.instruments or ():
        instrument.fault = instrument.fault and instrument.fault[:_LONGEST_FAULT]
        instrument.notice = instrument.notice and instrument.notice[:_LONGEST_FAULT]
    state = State.ONLINE if report.online else State.STOPPED if report.stopped else State.OFFLINE
    job_fault = report.job_fault and one_line(report.job_fault[:_LONGEST_FAULT])
    return Status(state, report.backlog, report.model_dump()["instruments"], job_fault)


class StatusBoard:
    """Holds each station's newest status until it is stored, so a flood costs few commits."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[str, Status] = {}
        self._news = asyncio.Event()

    def post(self, station: str, payload: bytes) -> None:
        if not is_station(station):
            return
        if (status := parse_status(payload)) is None:
            log.debug("%s: its status is not one, and is ignored", station)
        elif station in self._waiting or len(self._waiting) < _MOST_WAITING:
            self._waiting[station] = status
            self._news.set()

    def forget_connections(self) -> None:
        """For a broker that has just started: nobody is on it, and no last will will come."""
        with self._store.writing() as connection:
            disconnect_all(connection, datetime.now(UTC))

    async def run(self) -> NoReturn:
        while True:
            await self._news.wait()
            self._news.clear()
            statuses, self._waiting = self._waiting, {}
            try:
                await asyncio.to_thread(self._record, statuses)
            except StoreError:  # the writer reports an outage
                self._waiting = statuses | self._waiting
                self._news.set()
            await asyncio.sleep(_PAUSE_SECONDS)

    def _record(self, statuses: dict[str, Status]) -> None:
        with self._store.writing() as connection:
            for station, status in statuses.items():
                record_status(connection, station, status, datetime.now(UTC))
