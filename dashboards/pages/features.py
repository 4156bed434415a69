"""The overview of all features, and the page of one."""

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import HTMLResponse

from dashboards.pages.templating import page
from dashboards.site import SiteOf
from dashboards.views import POINTS, ChoiceOf, ViewsOf
from db.plans import current_plans
from db.series import latest_entries, newest_version

WINDOWS = (50, POINTS, 1000)
_LISTED = 20
_CONTEXT = ("serial", "lot", "station", "operator")

router = APIRouter()


@router.get("/")
def overview(request: Request, site: SiteOf, views: ViewsOf) -> HTMLResponse:
    with site.store.reading() as connection:
        version = newest_version(connection)
        shown = [views.of(connection, stored, POINTS) for stored in current_plans(connection)]
    return page("overview.html", site, version=version, views=shown, origin=request.base_url)


@router.get("/feature")
def feature(choice: ChoiceOf, site: SiteOf, views: ViewsOf) -> HTMLResponse:
    with site.store.reading() as connection:
        version = newest_version(connection)
    try:
        view = views.chosen(choice)
    except HTTPException as missing:
        return page("missing.html", site, status=missing.status_code, cause=missing.detail)
    with site.store.reading() as connection:
        entries = latest_entries(connection, view.stored.feature_id, _LISTED)
    return page(
        "feature.html",
        site,
        version=version,
        view=view,
        entries=entries,
        columns=[name for name in _CONTEXT if any(getattr(entry, name) for entry in entries)],
        points=choice.points,
        windows=WINDOWS,
    )
