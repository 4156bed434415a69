"""Readings in and out."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from daq.message import MAX_BYTES
from dashboards.api.paging import After, Limit, as_json, page_response
from dashboards.site import Site, SiteOf
from db.errors import StoreError
from db.listing import Selection, list_readings
from spc.service.clock import instant
from spc.service.entries import Channel, Message
from spc.service.intake import KEPT_BYTES

router = APIRouter(prefix="/api/v1", tags=["readings"])

Name = Annotated[str | None, Query(max_length=200, pattern=r"^[^\x00]*$")]
Time = Annotated[str | None, Query(description="RFC 3339; without an offset, plant time")]


@router.post("/readings")
async def take_readings(request: Request, site: SiteOf) -> Response:
    """Take a reading or an array of them. The verdicts come back in order, after the commit."""
    return await _take(request, site, Channel.READINGS)


@router.post("/events")
async def take_events(request: Request, site: SiteOf) -> Response:
    """Take a void, tool change, offset or note, or an array of them. Answers their receipts."""
    return await _take(request, site, Channel.EVENTS)


async def _take(request: Request, site: Site, channel: Channel) -> Response:
    if site.writer.trouble:
        raise StoreError(site.writer.trouble)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > KEPT_BYTES:
            break
    stored = await site.writer.submit(Message(bytes(body), datetime.now(UTC), channel=channel))
    answers = await stored
    # A message that could not be split into readings gives one verdict, which has no id.
    unreadable = len(answers) == 1 and answers[0]["id"] is None
    return as_json(answers, 413 if len(body) > MAX_BYTES else 400 if unreadable else 200)


@router.get("/readings")
def readings(
    site: SiteOf,
    part: Name = None,
    feature: Name = None,
    station: Name = None,
    lot: Name = None,
    serial: Name = None,
    result: Literal["pass", "fail", "incomplete", "rejected"] | None = None,
    since: Time = None,
    until: Time = None,
    limit: Limit = 1000,
    after: After = 0,
) -> Response:
    """Stored readings with their verdicts, in the order of storage. `until` is not included."""
    selection = Selection(
        part=part,
        feature=feature,
        station=station,
        lot=lot,
        serial=serial,
        result=result,
        since=instant(since, site.zone, "since") if since else None,
        until=instant(until, site.zone, "until") if until else None,
    )
    with site.store.reading() as connection:
        return page_response(list_readings(connection, selection, after, limit))
