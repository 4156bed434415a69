"""Lists that a poller can resume."""

from typing import Annotated, Any

from fastapi import Query, Response

from daq.message import encode
from db.listing import Page

Limit = Annotated[int, Query(ge=1, le=10_000, description="The most items to give")]
After = Annotated[int, Query(ge=0, lt=2**63, description="The `next` of the page before")]


def as_json(content: Any, status: int = 200) -> Response:
    """Unlike FastAPI's own encoder, this is quick, and copes with any text that was stored."""
    return Response(encode(content), status, media_type="application/json")


def page_response(page: Page) -> Response:
    return as_json({"items": page.items, "next": str(page.next)})
