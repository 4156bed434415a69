"""The processes that take readings from one outside broker, and what happens when one is gone.

A broker goes on giving an absent worker its share of the messages, and keeps them for it.
So each worker leaves a heartbeat in the database, and one that falls silent is stood in for.
"""

import asyncio
import logging
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import aiomqtt

from daq.mqtt.session import Session
from db.errors import StoreError
from db.marks import drop_mark, marks_starting, set_mark
from spc.service.gateway import Gateway
from standards.errors import InputError

log = logging.getLogger(__name__)

BEAT_SECONDS = 2.0
_MISSED_BEATS = 8
_MARK = "session:"
_STOPPED = 0


class Crew:
    """`group` names the workers' shared subscription, and is the session of the role `all`."""

    def __init__(self, gateway: Gateway, group: str) -> None:
        self._gateway, self._group = gateway, group
        self._store = gateway.writer.intake.store
        self._own = gateway.session.identifier

    def join(self) -> None:
        """Refuse to mix the roles: the broker would give every message to both."""
        for name, beat in self._others().items():
            alive = abs(time.time() - beat) < _MISSED_BEATS * BEAT_SECONDS
            if alive and self._group in (name, self._own):
                role = "all" if name == self._group else "intake"
                raise InputError(
                    f"a process with --role {role} is taking readings into this database: run "
                    "either one with --role all, or workers with --role intake beside --role web"
                )
        self._beat(int(time.time()))

    def leave(self) -> None:
        with suppress(StoreError):  # then the others notice the silence
            self._beat(_STOPPED)

    async def run(self) -> None:
        # Counted in beats of our own, so that neither a wrong clock nor an outage of the
        # database makes a living worker look dead.
        unchanged: Counter[tuple[str, int]] = Counter()
        standing_in: asyncio.Task[None] | None = None
        async with asyncio.TaskGroup() as tasks:
            while True:
                await asyncio.sleep(BEAT_SECONDS)
                with suppress(StoreError):  # the writer reports an outage
                    await asyncio.to_thread(self._beat, int(time.time()))
                    others = (await asyncio.to_thread(self._others)).items()
                    unchanged = Counter({seen: unchanged[seen] + 1 for seen in others})
                    gone = [s for s in others if s[1] == _STOPPED or unchanged[s] > _MISSED_BEATS]
                    free = standing_in is None or standing_in.done()
                    if gone and free and not self._gateway.trouble:
                        standing_in = tasks.create_task(self._stand_in(*gone[0]))

    async def _stand_in(self, name: str, last_beat: int) -> None:
        """If this is cut short, the session falls silent again and gets another try."""
        group = None if name == self._group else self._group
        session = Session(name, self._gateway.session.protocol, group)
        try:
            if claim := await asyncio.to_thread(self._claim, name, last_beat):
                taken = await replace(self._gateway, session=session).wind_up()
                await asyncio.to_thread(self._forget, name, claim)
                log.info("%s is gone; took over the %d messages kept for it", name, taken)
        except* (aiomqtt.MqttError, StoreError) as errors:
            log.info("Standing in for %s was cut short: %s", name, errors.exceptions[0])

    def _others(self) -> dict[str, int]:
        with self._store.reading() as connection:
            beats = marks_starting(connection, _MARK)
        return {name: beat for name, beat in beats.items() if name != self._own}

    def _beat(self, value: int) -> None:
        with self._store.writing() as connection:
            set_mark(connection, _MARK + self._own, value)

    def _claim(self, name: str, last_beat: int) -> int | None:
        """A change that is no time of day: it holds off the others, yet is no sign of life."""
        claim = min(last_beat, 0) - 1
        with self._store.writing() as connection:
            if marks_starting(connection, _MARK).get(name) != last_beat:
                return None
            set_mark(connection, _MARK + name, claim)
        return claim

    def _forget(self, name: str, claim: int) -> None:
        with self._store.writing() as connection:
            if marks_starting(connection, _MARK).get(name) == claim:  # else it has come back
                drop_mark(connection, _MARK + name)
