"""Reports as PDF."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from dashboards.choice import Choice
from dashboards.reports.capability import feature_report
from dashboards.reports.certificate import certificate
from dashboards.reports.folder import Compose, file_name, printed, shift_file_name
from dashboards.reports.lot import lot_report
from dashboards.reports.shift import find_shift, shift_report
from dashboards.site import Site, SiteOf
from spc.service.study import HISTORY

router = APIRouter(prefix="/api/v1/reports", tags=["reports"])

Name = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")]

# A thread of its own: a long report must hold up neither the requests nor the pages' figures.
_press = ThreadPoolExecutor(1, "reports")


class Pdf(Response):
    media_type = "application/pdf"


@router.get("/lot.pdf", response_class=Pdf)
async def lot_pdf(site: SiteOf, lot: Name, part: Name = "") -> Pdf:
    """The lot inspection report. `part` is needed where several parts share the lot's name."""
    compose = partial(lot_report, name=lot, part=part, letterhead=site.letterhead)
    return await _answer(site, file_name("lot", lot, part), compose)


@router.get("/capability.pdf", response_class=Pdf)
async def capability_pdf(site: SiteOf, choice: Annotated[Choice, Depends()]) -> Pdf:
    """The capability report of a feature. It takes the filters of the feature's chart."""
    part, feature = choice.names
    compose = partial(
        feature_report,
        part=part,
        feature=feature,
        letterhead=site.letterhead,
        points=choice.points or (choice.shown if choice.since else HISTORY),
        stage=choice.stage,
        among=choice.among(site.zone),
    )
    return await _answer(site, file_name("capability", part, feature), compose)


@router.get("/shift.pdf", response_class=Pdf)
async def shift_pdf(site: SiteOf, day: Name = "", shift: Name = "") -> Pdf:
    """The summary of the shift that starts on `day`; by default, of the latest that has ended."""
    found = find_shift(site.shifts, day, shift, datetime.now(UTC))
    compose = partial(shift_report, shift=found, letterhead=site.letterhead)
    return await _answer(site, shift_file_name(found), compose)


@router.get("/certificate.pdf", response_class=Pdf)
async def certificate_pdf(site: SiteOf, number: int) -> Pdf:
    """The certificate of a gauge's calibration."""
    compose = partial(certificate, number=number, letterhead=site.letterhead)
    return await _answer(site, file_name("certificate", str(number)), compose)


async def _answer(site: Site, name: str, compose: Compose) -> Pdf:
    work = partial(printed, site.store, site.letterhead, compose)
    content = await asyncio.get_running_loop().run_in_executor(_press, work)
    headers = {"Content-Disposition": f'inline; filename="{name}"', "Cache-Control": "no-store"}
    return Pdf(content, headers=headers)
