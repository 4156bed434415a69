"""What every route may use."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated
from zoneinfo import ZoneInfo

from fastapi import Depends, Request

from db.store import Store
from spc.service.writer import Writer


@dataclass(frozen=True)
class Site:
    store: Store
    zone: ZoneInfo
    writer: Writer
    troubles: Callable[[], dict[str, str]]
    """What keeps readings from being taken in, by the name of the part that is down."""
    stopping: asyncio.Event = field(default_factory=asyncio.Event)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


SiteOf = Annotated[Site, Depends(_site)]
