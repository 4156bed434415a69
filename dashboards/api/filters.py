"""Query parameters that several routes share, and the refusal of those that none knows."""

from datetime import datetime
from typing import Annotated, NamedTuple, get_origin

from fastapi import Depends, Query, Request
from fastapi.dependencies.utils import get_flat_params
from fastapi.params import Query as QueryParameter

from dashboards.site import SiteOf
from db.listing import Selection
from spc.service.clock import instant
from standards.errors import InputError
from standards.terms import Kind, Result
from standards.wording import refuse_unknown

Name = Annotated[str | None, Query(max_length=200, pattern=r"^[^\x00]*$")]
Since = Annotated[str | None, Query(description="RFC 3339; without an offset, plant time")]
Until = Annotated[str | None, Query(description="As `since`, and not included")]
Void = Annotated[bool | None, Query(description="Leave it out when polling, to learn of voids")]


class Span(NamedTuple):
    since: datetime | None
    until: datetime | None


async def _span(site: SiteOf, since: Since = None, until: Until = None) -> Span:
    return Span(
        instant(since, site.zone, "since") if since else None,
        instant(until, site.zone, "until") if until else None,
    )


SpanOf = Annotated[Span, Depends(_span)]


async def _selection(
    span: SpanOf,
    part: Name = None,
    feature: Name = None,
    station: Name = None,
    lot: Name = None,
    serial: Name = None,
    result: Result | None = None,
    machine: Name = None,
    operator: Name = None,
    gauge: Name = None,
    kind: Kind | None = None,
    void: Void = None,
) -> Selection:
    return Selection(
        part, feature, station, lot, serial, result and result.value, *span,
        machine, operator, gauge, kind and kind.value, void,
    )  # fmt: skip


SelectionOf = Annotated[Selection, Depends(_selection)]


async def known_parameters(request: Request) -> None:
    """A misspelt filter would give everything, and a repeated one only its last value."""
    if not request.query_params or not request.url.path.startswith("/api/"):
        return
    repeatable = {
        field.alias: get_origin(field.field_info.annotation) is list
        for field in get_flat_params(request.scope["route"].dependant)
        if isinstance(field.field_info, QueryParameter)
    }
    refuse_unknown(request.query_params, sorted(repeatable), "parameter")
    for name in request.query_params:
        if len(request.query_params.getlist(name)) > 1 and not repeatable[name]:
            raise InputError(f"the parameter {name} is given more than once")
