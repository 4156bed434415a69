"""A feature's chart, as JSON and as a picture."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Response

from dashboards import study_json
from dashboards.api.paging import as_json
from dashboards.api.shapes.base import refusal
from dashboards.api.shapes.charts import FeatureChart
from dashboards.choice import Choice
from dashboards.figures.render import MEDIA_TYPES
from dashboards.figures.style import Layout
from dashboards.pictures import Picture
from dashboards.site import SiteOf
from dashboards.views import ChoiceOf, ViewsOf
from spc.service.study import HISTORY

router = APIRouter(
    prefix="/api/v1", tags=["charts"], responses={404: refusal("No such part or feature")}
)

Outcomes = Annotated[bool, Query(description="GO/NOT GO outcomes, even if there are diameters")]
Failures = Annotated[bool, Query(description="The p chart of GO/NOT GO failures")]
Histogram = Annotated[bool, Query(description="The histogram of pitch diameter")]
Version = Annotated[str, Query(include_in_schema=False)]


async def _asked(choice: ChoiceOf) -> Choice:
    """A feature, or a machine for the short-run view."""
    short_run = set(choice.given()) - {"points"} == {"machine"} and choice.shown <= HISTORY
    if not (choice.part or short_run):
        raise HTTPException(422, f"give part, or machine alone with at most {HISTORY} points")
    return choice


AskedOf = Annotated[Choice, Depends(_asked)]


@router.get("/chart", response_model=FeatureChart)
def chart(asked: AskedOf, views: ViewsOf, site: SiteOf) -> Response:
    """The control chart of pitch diameter, with capability and drift."""
    if asked.machine and not asked.part:
        study = views.of_machine(asked.machine, asked.shown)
        return as_json(study_json.as_dict(study, site.zone) | {"machine": asked.machine})
    view = views.chosen(asked)
    return as_json(study_json.as_dict(view.study, site.zone) | {"approved": view.stored.approved})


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
        histogram: Histogram = False,
        v: Version = "",
    ) -> Response:
        """The chart as a picture. Only the `full` layout has a title."""
        if asked.machine and not asked.part:
            content = await views.machine_picture(asked.machine, asked.shown, suffix, layout)
        else:
            wanted = Picture(suffix, layout, outcomes, failures, histogram)
            content = (await views.picture(asked, wanted, v)).content
        return Response(content, media_type=media_type, headers={"Cache-Control": "no-cache"})


for _suffix, _media_type in MEDIA_TYPES.items():
    _add_picture_route(_suffix, _media_type)
