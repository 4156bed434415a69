"""The web pages."""

from pathlib import Path

from fastapi import APIRouter, FastAPI
from fastapi.responses import RedirectResponse
from fastapi.staticfiles import StaticFiles

from dashboards.pages import (
    accounts,
    alarms,
    api_docs,
    audit,
    calculator,
    calibration,
    changes,
    export,
    features,
    gauges,
    login,
    overview,
    plan,
    quarantine,
    reports,
    search,
    station,
    studies,
)

router = APIRouter(include_in_schema=False)
router.include_router(login.router)
router.include_router(accounts.router)
router.include_router(overview.router)
router.include_router(features.router)
router.include_router(station.router)
router.include_router(changes.router)
router.include_router(api_docs.router)
router.include_router(reports.router)
router.include_router(export.router)
router.include_router(calibration.router)
for _subject in (alarms, audit, gauges, search, plan, calculator, studies, quarantine):
    router.include_router(_subject.router)


@router.get("/favicon.ico")
def favicon() -> RedirectResponse:
    """Browsers ask for it beside a PDF, which cannot name an icon."""
    return RedirectResponse("/static/icon.svg")


def mount_static(app: FastAPI) -> None:
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"), "static")
