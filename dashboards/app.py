"""The web application."""

from fastapi import Depends, FastAPI, Request
from fastapi.responses import JSONResponse

from dashboards import pages as people
from dashboards.api import (
    alarms,
    audit,
    baseline,
    chart,
    export,
    gauges,
    health,
    jobs,
    plan,
    plant,
    quarantine,
    readings,
    reports,
)
from dashboards.api.filters import known_parameters
from dashboards.api.shapes.base import REFUSALS
from dashboards.origin import SameOriginOnly
from dashboards.site import Site
from db.errors import StoreError
from spc.errors import DataError
from standards.errors import InputError


def create_app(site: Site, version: str, *, pages: bool = True) -> FastAPI:
    # FastAPI's own pages of documentation load their scripts from the internet.
    app = FastAPI(
        title="Pitchline",
        version=version,
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(known_parameters)],
        responses=REFUSALS,
    )
    app.state.site = site
    app.add_middleware(SameOriginOnly)
    for error in (InputError, DataError, StoreError):
        app.add_exception_handler(error, _refusal)
    for subject in (health, alarms, plant, readings, quarantine):
        app.include_router(subject.router)
    if pages:
        app.include_router(chart.router)
        app.include_router(baseline.router)
        app.include_router(reports.router)
        app.include_router(export.router)
        app.include_router(plan.router)
        app.include_router(jobs.router)
        app.include_router(gauges.router)
        app.include_router(audit.router)
        app.include_router(people.router)
        people.mount_static(app)
    return app


async def _refusal(_request: Request, error: Exception) -> JSONResponse:
    return JSONResponse({"detail": str(error)}, 503 if isinstance(error, StoreError) else 400)
