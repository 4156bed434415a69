"""A feature's chart, as JSON and as a picture."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from dashboards import summary
from dashboards.api.paging import as_json
from dashboards.figures.render import MEDIA_TYPES
from dashboards.figures.style import Layout
from dashboards.site import SiteOf
from dashboards.views import ChoiceOf, ViewsOf

router = APIRouter(
    prefix="/api/v1", tags=["charts"], responses={404: {"description": "No such part or feature"}}
)

Outcomes = Annotated[bool, Query(description="GO/NOT GO outcomes, even if there are diameters")]


@router.get("/chart")
def chart(choice: ChoiceOf, views: ViewsOf, site: SiteOf) -> Response:
    """The individuals and moving-range chart of pitch diameter, with capability and drift."""
    view = views.chosen(choice)
    return as_json(summary.as_dict(view.study, site.zone) | {"approved": view.stored.approved})


def _add_picture_route(suffix: str, media_type: str) -> None:
    described: dict[int | str, dict[str, Any]] = {200: {"content": {media_type: {}}}}

    @router.get(
        f"/chart.{suffix}", name=f"chart_{suffix}", response_class=Response, responses=described
    )
    async def picture(
        choice: ChoiceOf, views: ViewsOf, layout: Layout = Layout.FULL, outcomes: Outcomes = False
    ) -> Response:
        """The chart as a picture. Only the `full` layout has a title."""
        content = await views.picture(choice, suffix, layout, outcomes)
        return Response(content, media_type=media_type, headers={"Cache-Control": "no-cache"})


for _suffix, _media_type in MEDIA_TYPES.items():
    _add_picture_route(_suffix, _media_type)
