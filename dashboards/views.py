"""Each feature's study and pictures, kept until something stored changes them."""

import asyncio
import threading
from collections import OrderedDict
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from sqlalchemy import Connection

from dashboards.choice import MOST_POINTS, POINTS, Choice
from dashboards.figures.style import Layout
from dashboards.pictures import Drawing, Picture, draw_study
from dashboards.site import Site, SiteOf
from db import freshness, series
from db.plans import StoredPlan, current_plan
from db.sequence import last_seq
from db.windows import Windows
from spc.service.judging import Method
from spc.service.machine import study_machine
from spc.service.study import HISTORY, Study, study_feature
from standards.wording import shown

_MOST_VIEWS = 128
_FOLLOWED = 8  # features whose readings stay in memory between studies
_MOST_PIECES_KEPT = 6 * MOST_POINTS

ChoiceOf = Annotated[Choice, Depends()]


@dataclass(frozen=True)
class View:
    stored: StoredPlan
    choice: Choice
    study: Study
    seen: int
    """The newest record when the study began."""
    pictures: dict[Picture, Drawing] = field(default_factory=dict)

    @property
    def version(self) -> str:
        return f"{self.seen}-{self.stored.revision}"


class Views:
    def __init__(self, site: Site) -> None:
        self._site = site
        # By choice and version, with the last record checked. No version stands for the newest.
        self._kept: OrderedDict[tuple[Choice, str], tuple[int, View]] = OrderedDict()
        self._keeping = threading.Lock()
        self._windows = Windows(_FOLLOWED * HISTORY)
        # Taking turns lets one study serve every browser. Long ranges have a queue of their own.
        self._short, self._long = threading.Lock(), threading.Lock()

    def chosen(self, choice: Choice, version: str = "") -> View:
        """The newest, unless a page names the `version` that it shows and that is still kept."""
        choice = replace(choice, feature=choice.names[1])
        if version and (kept := self._kept.get((choice, version))):
            return kept[1]
        turn = self._long if choice.shown > HISTORY else self._short
        with turn, self._site.store.reading() as connection:
            # Read first: what is stored during the study must count as newer than it.
            newest = last_seq(connection)
            stored = current_plan(connection, *choice.names)
            if stored is None:
                raise HTTPException(404, _unknown(connection, *choice.names))
            checked, view = self._kept.get((choice, ""), (0, None))
            if (
                view is None
                or view.stored != stored
                or freshness.touched(connection, stored.feature_id, checked)
            ):
                # One look does not yet show that anybody is watching the feature.
                study = self._study(connection, stored, choice, self._windows if view else None)
                view = View(stored, choice, study, newest)
            self._keep(view, newest)
        return view

    def _study(
        self, connection: Connection, stored: StoredPlan, choice: Choice, windows: Windows | None
    ) -> Study:
        history = HISTORY
        if choice.shown > POINTS:
            size = Method.of(stored.plan).as_kind(choice.kind).grouping.size
            history = min(max(choice.shown * size, HISTORY), MOST_POINTS)
        among = choice.among(self._site.zone)
        return study_feature(
            connection,
            stored,
            choice.shown,
            choice.stage,
            kind=choice.kind,
            among=among,
            history=history,
            windows=windows,
        )

    def _keep(self, view: View, checked: int) -> None:
        with self._keeping:
            for key in ((view.choice, view.version), (view.choice, "")):
                self._kept[key] = (checked, view)
                self._kept.move_to_end(key)
            studies = (kept.study for _, kept in self._kept.values())
            sizes = [len(study.points) + len(study.gauged) for study in studies]
            while len(sizes) > _MOST_VIEWS or sum(sizes) > _MOST_PIECES_KEPT:
                self._kept.popitem(last=False)
                del sizes[0]

    async def picture(self, choice: Choice, picture: Picture, version: str = "") -> Drawing:
        view = await asyncio.to_thread(self.chosen, choice, version)
        if picture in view.pictures:
            return view.pictures[picture]
        return await self._site.easel.in_turn(partial(self._draw, view, picture))

    def _draw(self, view: View, picture: Picture) -> Drawing:
        if picture not in view.pictures:  # or else it was drawn while this one waited
            draw = partial(draw_study, view.study, picture, self._site.zone, view.stored.approved)
            view.pictures[picture] = self._site.easel.draw(draw)
        return view.pictures[picture]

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
            picture = partial(draw_study, study, Picture(suffix, layout), self._site.zone)
            return self._site.easel.draw(picture).content

        return await self._site.easel.in_turn(draw)


async def _views(request: Request, site: SiteOf) -> Views:
    if not hasattr(request.app.state, "views"):
        request.app.state.views = Views(site)
    views: Views = request.app.state.views
    return views


ViewsOf = Annotated[Views, Depends(_views)]


def _unknown(connection: Connection, part: str, feature: str) -> str:
    if names := series.feature_names(connection, part, 20):
        known = ", ".join(map(shown, names))
        return f"part {shown(part)} has no feature {shown(feature)}; it has {known}"
    return f"there is no part {shown(part)}"
