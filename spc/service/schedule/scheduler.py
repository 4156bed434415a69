"""Running jobs once, however many workers there are.

APScheduler only wakes each job, on a fixed interval in UTC. What is due follows from the job's
stored watermark, so neither a missed wake-up nor a clock change can lose or repeat a turn.
"""

import asyncio
import logging
import math
import threading
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from datetime import UTC, datetime, timedelta

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from sqlalchemy import Connection

from db.errors import StoreError
from db.leases import Lease
from db.marks import begin_mark, read_mark, set_mark
from db.store import Store
from spc.service.schedule.jobs import Job, Turn

log = logging.getLogger(__name__)

Clock = Callable[[], datetime]

_WAKE_SECONDS = 15.0
# After downtime, stations must have sent their backlogs before anything is judged or counted.
_FIRST_WAKE_SECONDS = 60.0
_LEASE = timedelta(minutes=1)


class Runner:
    """One worker's hand in one job."""

    def __init__(self, store: Store, job: Job, clock: Clock = lambda: datetime.now(UTC)) -> None:
        self._store, self._job, self._clock = store, job, clock
        self._name = f"job:{job.name}"
        self._lease = Lease(self._name, _LEASE)
        self._trouble: str | None = None
        self.stopping = False
        with store.writing() as connection:
            begin_mark(connection, self._name, math.floor(clock().timestamp()))

    def wake(self) -> None:
        """Do what is due. A turn that fails is tried again at the next call."""
        try:
            self._catch_up()
        except Exception as error:
            if str(error) != self._trouble:
                ours = not isinstance(error, OSError | StoreError)
                log.error("The job %s failed: %s", self._job.name, error, exc_info=ours)
            self._trouble = str(error)
        else:
            self._trouble = None

    def _catch_up(self) -> None:
        now = self._clock().replace(microsecond=0)  # watermarks are whole seconds
        with self._store.reading() as connection:
            if self._next_turn(connection, now) is None:
                return
        while not self.stopping:
            with self._store.writing() as connection:
                turn = self._next_turn(connection, now)
                if turn is None or not self._lease.take(connection, self._clock()):
                    return
            due, work = turn
            with self._holding():
                work()
                with self._store.writing() as connection:
                    set_mark(connection, self._name, math.ceil(due.timestamp()))

    def _next_turn(self, connection: Connection, now: datetime) -> Turn | None:
        done = datetime.fromtimestamp(read_mark(connection, self._name), UTC)
        return next(self._job.turns(done, now), None)

    @contextmanager
    def _holding(self) -> Iterator[None]:
        """Extend the lease for as long as the work takes, then give it up."""
        finished = threading.Event()

        def extend() -> None:
            while not finished.wait(_LEASE.total_seconds() / 4):
                with suppress(StoreError), self._store.writing() as connection:
                    self._lease.take(connection, self._clock())

        thread = threading.Thread(target=extend, name=self._name)
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()
            with self._store.writing() as connection:
                self._lease.release(connection)


@asynccontextmanager
async def scheduled(store: Store, jobs: Sequence[Job]) -> AsyncIterator[None]:
    """Run the jobs, each in a thread of its own, for the length of the block."""
    logging.getLogger("apscheduler").setLevel(logging.ERROR)  # a skipped wake-up loses nothing
    scheduler = BackgroundScheduler(
        timezone=UTC,
        executors={"default": ThreadPoolExecutor(len(jobs))},
        job_defaults={"coalesce": True, "misfire_grace_time": None, "max_instances": 1},
    )
    runners = [await asyncio.to_thread(Runner, store, job) for job in jobs]
    first = datetime.now(UTC) + timedelta(seconds=_FIRST_WAKE_SECONDS)
    for runner in runners:
        scheduler.add_job(runner.wake, "interval", seconds=_WAKE_SECONDS, next_run_time=first)
    scheduler.start()
    try:
        yield
    finally:
        for runner in runners:
            runner.stopping = True
        await asyncio.to_thread(scheduler.shutdown)
