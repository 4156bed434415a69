"""Readings in and out."""

import asyncio
from datetime import UTC, datetime
from typing import Any

from fastapi import APIRouter, Request, Response

from daq.message import MAX_BYTES
from dashboards.access.intake import vouched
from dashboards.access.visit import visit
from dashboards.api.filters import Name, SelectionOf, SpanOf
from dashboards.api.paging import After, Limit, as_json, page_response
from dashboards.api.shapes.records import EventPage, ReadingPage, Receipt, Rollups, Verdict
from dashboards.api.shapes.sent import SENT_EVENT, SENT_READING, one_or_many
from dashboards.site import Site, SiteOf
from db.errors import StoreError
from db.events import list_events
from db.listing import list_readings
from spc.service.entries import Channel, Message
from spc.service.event import EventKind
from spc.service.intake import KEPT_BYTES
from spc.service.rollup import Per, roll_up

router = APIRouter(prefix="/api/v1", tags=["readings"])

_UNREAD: dict[int | str, dict[str, Any]] = {
    400: {"model": list[Verdict], "description": "The body cannot be decoded, and is quarantined"},
    413: {"model": list[Verdict], "description": "The body is over 1 MiB, and is quarantined"},
}


@router.post(
    "/readings",
    response_model=list[Verdict],
    responses=_UNREAD,
    openapi_extra=one_or_many(SENT_READING),
)
async def take_readings(request: Request, site: SiteOf) -> Response:
    """Take a reading or an array of them. The verdicts come back in order, after the commit."""
    return await _take(request, site, Channel.READINGS)


@router.post(
    "/events",
    response_model=list[Receipt | Verdict],
    responses=_UNREAD,
    openapi_extra=one_or_many(SENT_EVENT),
)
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
    message = Message(bytes(body), datetime.now(UTC), channel=channel)
    if caller := visit().caller:
        message = await asyncio.to_thread(vouched, message, caller)
    stored = await site.writer.submit(message)
    answers = await stored
    # A message that could not be split into readings gives one verdict, which has no id.
    unreadable = len(answers) == 1 and answers[0]["id"] is None
    return as_json(answers, 413 if len(body) > MAX_BYTES else 400 if unreadable else 200)


@router.get("/readings", response_model=ReadingPage)
def readings(
    site: SiteOf, selection: SelectionOf, limit: Limit = 1000, after: After = 0
) -> Response:
    """Stored readings with their verdicts, in the order of storage.

    A reading that is voided after you fetched it comes again, with the same `seq`.
    The header `Pitchline-Timezone` names the plant's zone.
    """
    with site.store.reading() as connection:
        response = page_response(list_readings(connection, selection, after, limit))
    response.headers["Pitchline-Timezone"] = site.zone.key
    return response


@router.get("/events", response_model=EventPage)
def events(
    site: SiteOf,
    span: SpanOf,
    part: Name = None,
    feature: Name = None,
    station: Name = None,
    machine: Name = None,
    operator: Name = None,
    kind: EventKind | None = None,
    reading: Name = None,
    limit: Limit = 1000,
    after: After = 0,
) -> Response:
    """Voids, tool changes, offsets and notes, in the order of storage."""
    equal = {"part": part, "feature": feature, "station": station, "machine": machine}
    equal |= {"operator": operator, "kind": kind, "reading": reading}
    with site.store.reading() as connection:
        return page_response(list_events(connection, equal, *span, after, limit))


@router.get("/rollups", response_model=Rollups)
def rollups(site: SiteOf, selection: SelectionOf, per: Per = Per.DAY) -> Response:
    """Counts and pitch diameter for each feature and period of plant time. Voids are left out."""
    with site.store.reading() as connection:
        found = roll_up(connection, selection, per, site.shifts)
    return as_json({"per": per, "timezone": site.zone.key, "items": found})
