"""Each feature's study and pictures, kept until something stored changes them."""

import asyncio
import hashlib
import threading
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, HTTPException, Query, Request
from sqlalchemy import Connection

from dashboards import summary
from dashboards.figures.render import render
from dashboards.figures.study import study_figure
from dashboards.figures.style import Layout
from dashboards.site import Site, SiteOf
from db import series
from db.plans import StoredPlan, current_plan
from db.sequence import last_seq
from spc.service.machine import study_machine
from spc.service.study import HISTORY, Study, study_feature
from standards.terms import Stage
from standards.wording import shown

POINTS = 200
_KEPT = 512

# A thread of its own: pictures that wait their turn must not hold the threads that serve requests.
_easel = ThreadPoolExecutor(1, "figures")


@dataclass(frozen=True)
class Choice:
    """Which feature, and how many of its latest points."""

    part: Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")]
    feature: Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")] = "thread"
    points: Annotated[int, Query(ge=1, le=HISTORY)] = POINTS
    stage: Stage | None = None


ChoiceOf = Annotated[Choice, Depends()]


@dataclass(frozen=True)
class View:
    stored: StoredPlan
    study: Study
    version: str
    """Differs whenever the pictures do."""
    pictures: dict[tuple[str, Layout, bool, bool], bytes] = field(default_factory=dict)


class Views:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._kept: OrderedDict[tuple[int, int, Stage | None], tuple[int, View]] = OrderedDict()
        self._turn = threading.Lock()

    def of(
        self, connection: Connection, stored: StoredPlan, points: int, stage: Stage | None = None
    ) -> View:
        key = (stored.feature_id, points, stage)
        # Taking turns lets one study serve every browser that asks at once.
        with self._turn:
            # Read first: what is stored during the study must count as newer than it.
            newest = last_seq(connection)
            seen, view = self._kept.pop(key, (0, None))
            if (
                view is None
                or view.stored != stored
                or series.touched(connection, stored.feature_id, seen)
            ):
                study = study_feature(connection, stored, points, stage)
                version = _version(stored, study, self._site)
                if view is None or view.version != version:
                    view = View(stored, study, version)
            self._kept[key] = (newest, view)
            if len(self._kept) > _KEPT:
                self._kept.popitem(last=False)
        return view

    def chosen(self, choice: Choice) -> View:
        with self._site.store.reading() as connection:
            stored = current_plan(connection, choice.part, choice.feature)
            if stored is None:
                raise HTTPException(404, _unknown(connection, choice))
            return self.of(connection, stored, choice.points, choice.stage)

    async def picture(
        self, choice: Choice, suffix: str, layout: Layout, outcomes: bool, failures: bool = False
    ) -> bytes:
        def draw() -> bytes:
            view, key = self.chosen(choice), (suffix, layout, outcomes, failures)
            if key not in view.pictures:
                zone, approved = self._site.zone, view.stored.approved
                view.pictures[key] = render(
                    lambda: study_figure(
                        view.study,
                        zone,
                        layout,
                        outcomes=outcomes,
                        failures=failures,
                        approved=approved,
                    ),
                    suffix,
                )
            return view.pictures[key]

        return await asyncio.get_running_loop().run_in_executor(_easel, draw)

    def of_machine(self, machine: str, points: int) -> Study:
        with self._site.store.reading() as connection:
            study = study_machine(connection, machine, points)
        if study is None:
            raise HTTPException(
                404, f"no pitch diameter with two limits names machine {shown(machine)}"
            )
        return study

    async def machine_picture(
        self, machine: str, points: int, suffix: str, layout: Layout
    ) -> bytes:
        def draw() -> bytes:
            study = self.of_machine(machine, points)
            return render(lambda: study_figure(study, self._site.zone, layout), suffix)

        return await asyncio.get_running_loop().run_in_executor(_easel, draw)


async def _views(request: Request, site: SiteOf) -> Views:
    if not hasattr(request.app.state, "views"):
        request.app.state.views = Views(site)
    views: Views = request.app.state.views
    return views


ViewsOf = Annotated[Views, Depends(_views)]


def _version(stored: StoredPlan, study: Study, site: Site) -> str:
    content = (stored.revision, summary.as_dict(study, site.zone))
    return hashlib.blake2b(ascii(content).encode(), digest_size=6).hexdigest()


def _unknown(connection: Connection, choice: Choice) -> str:
    if names := series.feature_names(connection, choice.part, 20):
        known = ", ".join(map(shown, names))
        return f"part {shown(choice.part)} has no feature {shown(choice.feature)}; it has {known}"
    return f"there is no part {shown(choice.part)}"
