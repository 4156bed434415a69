"""Where a station stands in its job. It follows from the record, so any screen can resume it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile
from typing import Any

from sqlalchemy import Connection, Row

from daq.job import Job
from dashboards.station.pieces import Piece, Taken, gather, wanted
from dashboards.station.prompts import Prompt, prompt
from db.feature_states import SPARKLINE
from db.jobs import job_row
from db.plans import StoredPlan, part_plans
from db.sequence import last_seq
from db.station_log import latest_readings, latest_reject
from spc.service.jobs import job_of
from standards.specification import Specification, specification
from standards.steps import Step

_MOST_READINGS = 1500


@dataclass(frozen=True)
class Bench:
    station: str
    job: Job
    plans: dict[str, StoredPlan]
    seq: int  # everything up to this record is taken into account
    after: int  # the last record before the job
    pieces: list[Piece]  # of the job's part, also from before the job
    newest: Row[Any] | None  # the job's last reading, voided or of another part too
    reject: Row[*tuple[Any, ...]] | None  # one that came later still, and was quarantined

    @property
    def latest(self) -> Piece | None:
        """The job's last piece, finished or not."""
        last = self.pieces[-1] if self.pieces else None
        return last if last and last.taken[-1].seq > self.after else None

    @cached_property
    def in_hand(self) -> Piece:
        latest = self.latest
        return latest if latest and latest.open_steps(self.job.steps) else Piece()

    @cached_property
    def step(self) -> Step:
        steps = self.in_hand.open_steps(self.job.steps)
        named = None if self.latest else self.job.step
        return next((step for step in steps if step.name == named), steps[0])

    @property
    def spec(self) -> Specification:
        return specification(self.plans[self.step.feature].plan)

    @property
    def serial(self) -> str | None:
        """That of the piece in hand. The job's serial goes on one piece only."""
        if self.in_hand.taken:
            return self.in_hand.serial_for(self.step.feature)
        since = (each for piece in self.pieces for each in piece.taken if each.seq > self.after)
        used = any(each.reading.serial == self.job.serial for each in since)
        return None if used else self.job.serial

    @cached_property
    def prompt(self) -> Prompt:
        step, made = self.step, self.in_hand.made
        checks = [check for check in step.checks if (step.feature, check) not in made]
        return prompt(step, self.spec, checks, self.in_hand.of_feature(step.feature))

    @property
    def turn(self) -> str:
        """Changes whenever an answer would come to mean something else."""
        held = [each.seq for each in self.in_hand.taken]
        revision = self.plans[self.step.feature].revision
        meaning = (self.job.part, self.job.context(), self.serial, self.step.name, revision, held)
        return hashlib.blake2b(ascii(meaning).encode(), digest_size=8).hexdigest()


def bench_of(connection: Connection, station: str) -> Bench | None:
    """None while the station has no job."""
    seq, job, row = last_seq(connection), job_of(connection, station), job_row(connection, station)
    if not (job and job.steps and row):
        return None
    after, count = row.after_seq or 0, min(SPARKLINE * len(job.steps), _MOST_READINGS)
    rows = latest_readings(connection, station, count)
    taken = [Taken.of(each) for each in rows if each.part == job.part and not each.void]
    if len(rows) == count:  # the oldest piece may be cut in two
        first = wanted(job.steps[0])
        taken = list(dropwhile(lambda each: first.isdisjoint(each.checks), taken)) or taken
    newest = rows[-1] if rows and rows[-1].seq > after else None
    return Bench(
        station,
        job,
        {stored.plan.feature: stored for stored in part_plans(connection, job.part)},
        seq,
        after,
        gather(taken, job.steps, after),
        newest,
        latest_reject(connection, station, newest.seq if newest else after),
    )
