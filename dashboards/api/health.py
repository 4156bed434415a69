"""Whether readings can be taken in."""

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from dashboards.api.shapes.plant import Health
from dashboards.site import SiteOf
from db.errors import StoreError
from db.sequence import last_seq

router = APIRouter(tags=["operation"])


@router.get(
    "/healthz",
    responses={503: {"model": Health, "description": "The broker or the database is down"}},
    response_model=Health,
)
def health(site: SiteOf) -> JSONResponse:
    """200 while readings can be taken in; else 503, with what is down."""
    troubles = site.troubles()
    try:
        with site.store.reading() as connection:
            last_seq(connection)
    except StoreError as error:
        troubles["database"] = str(error)
    return JSONResponse({"ok": not troubles, **troubles}, 503 if troubles else 200)
