"""What one process's intake has done since it started."""

import collections
import math
import time
from collections.abc import Sequence
from datetime import UTC, datetime

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram

from spc.service.entries import Message
from spc.service.intake import Answer

_LAG_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 600)
_RESULTS = ("pass", "fail", "rejected")


class Meters:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self.last_commit = -math.inf
        self.messages = 0
        self._oldest: datetime | None = None
        self._answers = Counter(
            "pitchline_intake",
            "Readings and events answered, repeats included",
            ["channel", "result"],
            registry=self.registry,
        )
        for result in _RESULTS:  # a rate misses the first count of a series that was not there
            self._answers.labels("readings", result)
        self._lag = Histogram(
            "pitchline_intake_lag_seconds",
            "From a message's arrival to its commit",
            buckets=_LAG_BUCKETS,
            registry=self.registry,
        )
        Gauge(
            "pitchline_intake_waiting_seconds",
            "Age of the oldest message that awaits its commit",
            registry=self.registry,
        ).set_function(lambda: _age(self._oldest) if self._oldest else 0)
        self.queued = Gauge(
            "pitchline_writer_queue_messages",
            "Messages with the writer that are not yet stored",
            registry=self.registry,
        )

    def storing(self, messages: Sequence[Message]) -> None:
        self._oldest = messages[0].received

    def stored(self, messages: Sequence[Message], answers: Sequence[Sequence[Answer]]) -> None:
        self._oldest, self.last_commit = None, time.monotonic()
        self.messages += len(messages)
        self.queued.dec(len(messages))
        for message in messages:
            self._lag.observe(_age(message.received))
        results = collections.Counter(
            (message.channel, answer["result"])
            for message, its_answers in zip(messages, answers, strict=True)
            for answer in its_answers
        )
        for (channel, result), count in results.items():
            self._answers.labels(str(channel), result).inc(count)


def _age(moment: datetime) -> float:
    return max((datetime.now(UTC) - moment).total_seconds(), 0)
