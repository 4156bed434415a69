"""The web application."""

import json

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from dashboards import pages as people
from dashboards.access.door import Door
from dashboards.access.gate import Gate
from dashboards.access.visit import visit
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
from dashboards.site import Site
from db.errors import StoreError
from spc.errors import DataError
from standards.errors import InputError


def create_app(
    site: Site, version: str, *, pages: bool = True, door: Door | None = None
) -> FastAPI:
    door = door or Door(site.store)
    # FastAPI's own pages of documentation load their scripts from the internet.
    app = FastAPI(
        title="Pitchline",
        version=version,
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(known_parameters)],
        responses=REFUSALS,
    )
    app.state.site, app.state.door = site, door
    app.add_middleware(Gate, door, pages)
    app.add_exception_handler(RequestValidationError, _invalid)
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
    if not isinstance(error, StoreError):
        return JSONResponse({"detail": str(error)}, 400)
    return JSONResponse({"detail": "the database is down" if visit().stranger else str(error)}, 503)


async def _invalid(_request: Request, error: Exception) -> Response:
    """FastAPI's own answer repeats the input, which may be secret, deeply nested or NaN."""
    assert isinstance(error, RequestValidationError)
    faults = [{key: each[key] for key in ("type", "loc", "msg")} for each in error.errors()[:20]]
    return Response(json.dumps({"detail": faults}), 422, media_type="application/json")
