"""The first page: every feature, most urgent first, and the stations."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from dashboards.choice import Choice
from dashboards.figures import sparkline
from dashboards.pages.templating import page
from dashboards.site import SiteOf
from dashboards.standing import open_alarms, standings
from dashboards.views import ViewsOf
from db.freshness import newest_version
from db.stations import list_stations

router = APIRouter()


@router.get("/")
def overview(request: Request, site: SiteOf, views: ViewsOf) -> HTMLResponse:
    with site.store.reading() as connection:
        version = newest_version(connection)
        alarms = open_alarms(connection)
        rows = standings(connection, alarms)
        stations = list_stations(connection)
    first = next((row.stored.plan for row in rows if row.state), None)
    return page(
        "overview.html",
        site,
        version=version,
        rows=rows,
        lead=first and views.chosen(Choice(first.part, first.feature)),
        alarms=alarms,
        stations=stations,
        spark=sparkline,
        origin=request.base_url,
    )
