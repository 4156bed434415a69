"""The export page. Its form comes back to it, so that a refusal is a page and not JSON."""

from fastapi import APIRouter, Response

from dashboards.api.export import Filters, download
from dashboards.pages.templating import page
from dashboards.site import SiteOf
from db.export import Extract
from db.plans import current_plans
from spc.service.export.formats import FORMATS
from spc.service.export.selecting import RESULTS, selection_from
from standards.errors import InputError

router = APIRouter()


@router.get("/export")
def export(site: SiteOf, filters: Filters, format: str = "csv", do: str = "") -> Response:
    problem, count = "", None
    try:
        if do or any(filters.values()):  # merely opening the page must not read every reading
            count = Extract.of(site.store, selection_from(filters, site.zone)).count()
        if do == "download" and count:
            return download(site, format, filters)
    except InputError as error:
        problem = str(error)
    with site.store.reading() as connection:
        plans = [stored.plan for stored in current_plans(connection)]
    return page(
        "export.html",
        site,
        status=400 if problem else 200,
        section="Export",
        typed=filters,
        chosen=format,
        problem=problem,
        count=count,
        formats=FORMATS,
        results=RESULTS,
        known={
            "part": sorted({plan.part for plan in plans}),
            "feature": sorted({plan.feature for plan in plans}),
        },
    )
