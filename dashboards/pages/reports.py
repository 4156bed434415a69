"""The page of reports. Its links come back to it, so that a refusal is a page and not JSON."""

import asyncio
from datetime import UTC, datetime

from fastapi import APIRouter, Response

from dashboards.api.reports import capability_pdf, lot_pdf, shift_pdf
from dashboards.choice import Choice
from dashboards.pages.templating import page
from dashboards.reports.shift import recent_shifts
from dashboards.site import Site, SiteOf
from db.freshness import newest_version
from db.lots import recent_lots
from db.plans import current_plans
from spc.errors import DataError
from standards.errors import InputError

router = APIRouter()

_LOTS, _SHIFTS = 10, 4


@router.get("/reports")
async def reports(
    site: SiteOf,
    report: str = "",
    lot: str = "",
    part: str = "",
    feature: str = "thread",
    day: str = "",
    shift: str = "",
) -> Response:
    problem = ""
    try:
        if "\0" in lot + part + feature:
            raise InputError("a name cannot hold a null character")
        match report:
            case "lot":
                return await lot_pdf(site, lot.strip(), part.strip())
            case "capability":
                return await capability_pdf(site, Choice(part, feature))
            case "shift":
                return await shift_pdf(site, day, shift)
    except (InputError, DataError) as error:
        problem = str(error)
    typed = {"report": report, "lot": lot, "part": part, "day": day, "shift": shift}
    return await asyncio.to_thread(_page, site, typed, problem)


def _page(site: Site, typed: dict[str, str], problem: str) -> Response:
    now = datetime.now(UTC)
    with site.store.reading() as connection:
        version = newest_version(connection)
        lots, plans = recent_lots(connection, _LOTS), current_plans(connection)
    return page(
        "reports.html",
        site,
        status=400 if problem else 200,
        section="Reports",
        version=version,
        typed=typed,
        problem=problem,
        lots=lots,
        plans=plans,
        shifts=recent_shifts(site.shifts, now)[:_SHIFTS],
        shift_names=list(dict.fromkeys(rule.name for rule in site.shift_rules)),
        now=now,
        organisation=site.organisation,
    )
