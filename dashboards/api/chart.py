"""A feature's chart, as JSON and as a picture."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Response

from dashboards import summary
from dashboards.api.paging import as_json
from dashboards.figures.render import MEDIA_TYPES
from dashboards.figures.style import Layout
from dashboards.site import SiteOf
from dashboards.views import POINTS, Choice, ViewsOf
from spc.service.study import HISTORY
from standards.terms import Stage

router = APIRouter(
    prefix="/api/v1", tags=["charts"], responses={404: {"description": "No such part or feature"}}
)

Outcomes = Annotated[bool, Query(description="GO/NOT GO outcomes, even if there are diameters")]
Failures = Annotated[bool, Query(description="The p chart of GO/NOT GO failures")]
Name = Annotated[str | None, Query(max_length=200, pattern=r"^[^\x00]*$")]


@dataclass(frozen=True)
class Asked:
    """A feature, or a machine for the short-run view."""

    part: Name = None
    feature: Name = None
    machine: Name = None
    stage: Stage | None = None
    points: Annotated[int, Query(ge=1, le=HISTORY)] = POINTS

    def __post_init__(self) -> None:
        if bool(self.machine) == bool(self.part) or (self.machine and (self.feature or self.stage)):
            raise HTTPException(422, "give part (with feature and stage), or machine alone")

    @property
    def choice(self) -> Choice:
        return Choice(self.part or "", self.feature or "thread", self.points, self.stage)


AskedOf = Annotated[Asked, Depends()]


@router.get("/chart")
def chart(asked: AskedOf, views: ViewsOf, site: SiteOf) -> Response:
    """The control chart of pitch diameter, with capability and drift."""
    if asked.machine:
        study = views.of_machine(asked.machine, asked.points)
        return as_json(summary.as_dict(study, site.zone) | {"machine": asked.machine})
    view = views.chosen(asked.choice)
    return as_json(summary.as_dict(view.study, site.zone) | {"approved": view.stored.approved})


def _add_picture_route(suffix: str, media_type: str) -> None:
    described: dict[int | str, dict[str, Any]] = {200: {"content": {media_type: {}}}}

    @router.get(
        f"/chart.{suffix}", name=f"chart_{suffix}", response_class=Response, responses=described
    )
    async def picture(
        asked: AskedOf,
        views: ViewsOf,
        layout: Layout = Layout.FULL,
        outcomes: Outcomes = False,
        failures: Failures = False,
    ) -> Response:
        """The chart as a picture. Only the `full` layout has a title."""
        if asked.machine:
            content = await views.machine_picture(asked.machine, asked.points, suffix, layout)
        else:
            content = await views.picture(asked.choice, suffix, layout, outcomes, failures)
        return Response(content, media_type=media_type, headers={"Cache-Control": "no-cache"})


for _suffix, _media_type in MEDIA_TYPES.items():
    _add_picture_route(_suffix, _media_type)
