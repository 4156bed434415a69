"""Whether readings can be taken in, and how intake is doing."""

from fastapi import APIRouter
from fastapi.responses import JSONResponse, PlainTextResponse

from dashboards.access.visit import visit
from dashboards.api.shapes.plant import Health
from dashboards.site import SiteOf

router = APIRouter(tags=["operation"])


@router.get(
    "/healthz",
    responses={503: {"model": Health, "description": "The broker or the database is down"}},
    response_model=Health,
)
async def health(site: SiteOf) -> JSONResponse:
    """200 while readings can be taken in; else 503, with what is down unless a stranger asks."""
    troubles = await site.troubles()
    details = {} if visit().stranger else troubles
    return JSONResponse({"ok": not troubles, **details}, 503 if troubles else 200)


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(site: SiteOf) -> PlainTextResponse:
    """Intake, lag, quarantine and backlog, in Prometheus' text format."""
    page = await site.metrics() if site.metrics else b""
    return PlainTextResponse(page, media_type="text/plain; version=0.0.4")
