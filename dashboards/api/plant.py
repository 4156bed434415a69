"""Stations and shifts."""

from fastapi import APIRouter, Response

from dashboards.api.paging import After, Limit, as_json, page_response
from dashboards.api.shapes.plant import ShiftPage, Stations
from dashboards.site import SiteOf
from db.stations import list_stations
from db.summaries import list_summaries
from spc.service.clock import instant

router = APIRouter(prefix="/api/v1", tags=["plant"])


@router.get("/stations", response_model=Stations)
def stations(site: SiteOf) -> Response:
    """Every station's present state, backlog and instruments."""
    with site.store.reading() as connection:
        return as_json({"items": list_stations(connection)})


@router.get("/shifts", response_model=ShiftPage)
def shifts(
    site: SiteOf, since: str | None = None, limit: Limit = 1000, after: After = 0
) -> Response:
    """The summaries of the shifts that have ended, oldest first."""
    bound = instant(since, site.zone, "since") if since else None
    with site.store.reading() as connection:
        return page_response(list_summaries(connection, after, limit, bound))
