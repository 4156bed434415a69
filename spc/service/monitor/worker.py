"""The monitor's rounds, and the thread that makes them."""

import asyncio
import logging
import random
import threading
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from datetime import UTC, datetime

from db.arrivals import News, alarms_where, features_failing, news_between
from db.errors import StoreError
from db.feature_states import outdated_states, save_states
from db.marks import read_mark, set_mark
from db.plans import current_plan
from db.sequence import last_seq
from db.store import Store
from db.tables import alarm_is_open
from spc.errors import DataError
from spc.service.baseline import freeze_if_due
from spc.service.monitor.changes import AlarmKind, Changes
from spc.service.monitor.failures import follow_failures
from spc.service.monitor.review import present_state, review
from standards.errors import InputError
from standards.plan import FeaturePlan

log = logging.getLogger(__name__)

MARK = "monitor"
FAILURES_MARK = "failures"
_FAILURE_SECONDS = 1.0
ROUND = 20_000  # the most records that one round takes on
SHARE = 0.1
_RENEWALS = 5
_BURST_SECONDS = 0.5
_BUSY = 0.7  # of a core
_POLL_SECONDS = 0.2
_RETRY_SECONDS = 2.0


def run_round(store: Store, go_on: Callable[[], bool] = lambda: True) -> bool:
    """Deal with the records after the watermark. False if there were none.

    `go_on` is asked before each feature. It may take its time, or call the round off.
    """
    raise_failures(store)
    looked = time.monotonic()
    with store.reading() as connection:
        after = read_mark(connection, MARK)
        # Never past the failures, so that `MARK` alone says which records are dealt with.
        upto = min(read_mark(connection, FAILURES_MARK), after + ROUND)
        touched = news_between(connection, after, upto) if upto > after else []
    changes = Changes(datetime.now(UTC))
    for news in touched:
        if not go_on():
            return False
        # Studying many features takes minutes, and a failed piece cannot wait for that.
        if time.monotonic() - looked > _FAILURE_SECONDS:
            raise_failures(store)
            looked = time.monotonic()
        _study(store, news, changes)
    return _commit(store, MARK, after, upto, changes)


def raise_failures(store: Store) -> None:
    """Follow out-of-tolerance episodes, which need no study and have a watermark of their own."""
    with store.reading() as connection:
        after = read_mark(connection, FAILURES_MARK)
        upto = min(last_seq(connection), after + ROUND)
        if upto <= after:
            return
        alarms = alarms_where(connection, alarm_is_open)
        wanted = {alarm.feature_id for alarm in alarms if alarm.kind == AlarmKind.OUT_OF_TOLERANCE}
        wanted |= features_failing(connection, after, upto)
        touched = news_between(connection, after, upto, wanted) if wanted else []
    changes = Changes(datetime.now(UTC))
    for news in touched:
        _follow_failures(store, news, changes)
    _commit(store, FAILURES_MARK, after, upto, changes)


def _commit(store: Store, mark: str, after: int, upto: int, changes: Changes) -> bool:
    if upto <= after:
        return False
    with store.writing() as connection:
        if read_mark(connection, mark) == after:  # else another worker was quicker
            changes.write(connection)
            set_mark(connection, mark, upto)
    return True


def renew_states(store: Store, go_on: Callable[[], bool] = lambda: True) -> None:
    """Work out again a few of the states that a revision, baseline or exclusion has outdated."""
    with store.reading() as connection:
        outdated = list(outdated_states(connection).values())
    # In random order, so that a feature whose study fails cannot keep the others waiting.
    for names in random.sample(outdated, min(len(outdated), _RENEWALS)):
        if not go_on():
            return
        state = None
        with store.reading() as connection, suppress(InputError, DataError):
            if stored := current_plan(connection, *names):
                _, state = present_state(connection, stored)
        if state:
            with store.writing() as connection:
                save_states(connection, [state])


def _follow_failures(store: Store, news: News, changes: Changes) -> None:
    """A failed piece raises its alarm even if the plan cannot be read."""
    stored = None
    with _apart(news, changes), store.reading() as connection:
        stored = current_plan(connection, news.part, news.feature)
    passes = (
        stored.plan.alarm_passes if stored else FeaturePlan.model_fields["alarm_passes"].default
    )
    with _apart(news, changes) as own, store.reading() as connection:
        follow_failures(connection, news, passes, own)


def _study(store: Store, news: News, changes: Changes) -> None:
    with _apart(news, changes) as own:
        with store.reading() as connection:
            stored = current_plan(connection, news.part, news.feature)
        if stored:
            freeze_if_due(store, stored)
            with store.reading() as connection:
                review(connection, stored, news, own)


@contextmanager
def _apart(news: News, changes: Changes) -> Iterator[Changes]:
    """Changes that count only if the block succeeds. Its failure stops nothing else."""
    own = Changes(changes.now)
    try:
        yield own
    except StoreError:
        raise
    except Exception:
        log.exception("The monitor could not study part %r, feature %r", news.part, news.feature)
    else:
        changes.add(own)


class Allowance:
    """Processor time, earned at `SHARE` of the clock and saved up to a short burst.

    Nothing is saved while the other threads are hard at work, as on a backlog of readings.
    """

    def __init__(self, clock: float, used: float, by_all: float) -> None:
        self._last, self._saved = (clock, used, by_all), _BURST_SECONDS

    def rest(self, clock: float, used: float, by_all: float) -> float:
        """How long to wait, given the clock and the processor time of this thread and of all."""
        now = (clock, used, by_all)
        passed, own, total = (new - old for new, old in zip(now, self._last, strict=True))
        most = 0 if total - own > _BUSY * passed else _BURST_SECONDS
        self._last, self._saved = now, min(self._saved + SHARE * passed - own, most)
        return max(-self._saved / SHARE, 0)


def _clocks() -> tuple[float, float, float]:
    return time.monotonic(), time.thread_time(), time.process_time()


def _keep_watch(store: Store, stopping: threading.Event) -> None:
    allowance = Allowance(*_clocks())
    failing = False

    def go_on() -> bool:
        return not stopping.wait(allowance.rest(*_clocks()))

    while go_on():
        try:
            run_round(store, go_on)
            renew_states(store, go_on)
        except Exception as error:
            if not failing:
                unexpected = not isinstance(error, StoreError)
                log.warning("Alarms are held up: %s", error, exc_info=unexpected)
            failing = True
        else:
            failing = False
        stopping.wait(_RETRY_SECONDS if failing else _POLL_SECONDS)


@asynccontextmanager
async def monitoring(store: Store) -> AsyncIterator[None]:
    """Keep watch for the length of the block. What is left over waits for the next start."""
    stopping = threading.Event()
    thread = threading.Thread(target=_keep_watch, args=(store, stopping), name="monitor")
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        await asyncio.to_thread(thread.join)
