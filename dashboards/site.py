"""What every route may use."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated
from zoneinfo import ZoneInfo

from fastapi import Depends, Request

from dashboards.easel import Easel
from dashboards.reports.document import Letterhead, Paper
from db.store import Store
from spc.service.shifts import THREE_SHIFTS, ShiftRule, Shifts
from spc.service.writer import Writer


@dataclass(frozen=True)
class Site:
    store: Store
    zone: ZoneInfo
    writer: Writer
    troubles: Callable[[], Awaitable[dict[str, str]]]
    """What keeps readings from being taken in, by the name of the part that is down."""
    stopping: asyncio.Event = field(default_factory=asyncio.Event)
    shift_rules: Sequence[ShiftRule] = THREE_SHIFTS
    organisation: str = ""
    paper: Paper = "a4"
    metrics: Callable[[], Awaitable[bytes]] | None = None
    easel: Easel = field(default_factory=Easel)

    @property
    def shifts(self) -> Shifts:
        return Shifts(self.zone, self.shift_rules)

    @property
    def letterhead(self) -> Letterhead:
        return Letterhead(self.zone, self.organisation, self.paper)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


SiteOf = Annotated[Site, Depends(_site)]
