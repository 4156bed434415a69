"""Readings as a file to download."""

from collections.abc import AsyncIterator, Generator
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Query
from fastapi.responses import StreamingResponse
from starlette.concurrency import iterate_in_threadpool

from dashboards.site import Site, SiteOf
from db.export import Extract
from spc.service.export.formats import FORMATS, format_named
from spc.service.export.selecting import selection_from

router = APIRouter(prefix="/api/v1", tags=["readings"])

_Time = Annotated[str, Query(description="RFC 3339; without an offset, plant time")]


def _filters(
    part: str = "",
    feature: str = "",
    station: str = "",
    lot: str = "",
    serial: str = "",
    machine: str = "",
    operator: str = "",
    gauge: str = "",
    result: Annotated[str, Query(description="pass, fail or incomplete")] = "",
    since: _Time = "",
    until: _Time = "",
) -> dict[str, str]:
    names = {"part": part, "feature": feature, "station": station, "lot": lot, "serial": serial}
    names |= {"machine": machine, "operator": operator, "gauge": gauge}
    return names | {"result": result, "since": since, "until": until}


Filters = Annotated[dict[str, str], Depends(_filters)]
_FILE = {"schema": {"type": "string", "format": "binary"}}


@router.get(
    "/export",
    response_class=StreamingResponse,
    responses={200: {"content": {form.media_type: _FILE for form in FORMATS.values()}}},
)
def export(
    site: SiteOf,
    filters: Filters,
    format: Annotated[str, Query(description=", ".join(FORMATS))] = "csv",
) -> StreamingResponse:
    """Stored readings with their verdicts, streamed as one file. `until` is not included."""
    return download(site, format, filters)


def download(site: Site, extension: str, filters: dict[str, str]) -> StreamingResponse:
    form = format_named(extension)
    extract = Extract.of(site.store, selection_from(filters, site.zone))
    name = f"readings-{datetime.now(site.zone):%Y%m%d-%H%M%S}.{extension.lower().lstrip('.')}"
    return StreamingResponse(
        _streamed(form.chunks(extract.readings(), site.zone)),
        media_type=form.media_type,
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )


async def _streamed(chunks: Generator[bytes, None, None]) -> AsyncIterator[bytes]:
    try:
        async for chunk in iterate_in_threadpool(chunks):
            if chunk:
                yield chunk
    finally:
        chunks.close()  # a download that was given up leaves no spool behind
