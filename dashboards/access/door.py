"""Telling who a request is from. The database is asked every time, so changes hold at once."""

import asyncio
from dataclasses import dataclass, field
from datetime import timedelta

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request

from dashboards.access.visit import Visit
from db.store import Store
from spc.service.accounts import caller_of_token, has_accounts
from spc.service.sessions import TooManyAttemptsError, caller_of_session, sign_in

COOKIE = "pitchline_session"
# Each check of a password takes a core and 64 MiB.
_MOST_HASHING, _MOST_WAITING = 2, 30


@dataclass
class Door:
    store: Store
    exposed: bool = False
    """Listening beyond loopback, where the lack of accounts opens nothing."""
    public_url: str | None = None
    session: timedelta = timedelta(hours=12)
    was_open: bool = False
    _hashing: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(_MOST_HASHING))
    _waiting: int = 0

    def is_open(self) -> bool:
        self.was_open = not (self.exposed or has_accounts(self.store))
        if self.public_url and not self.was_open:
            self.exposed = True  # through the proxy, so losing the last account must not open it
        return self.was_open

    def is_secure(self, request: Request) -> bool:
        return request.scope["scheme"] == "https" or (self.public_url or "").startswith("https:")

    async def identify(self, request: Request) -> Visit:
        return await run_in_threadpool(self._identify, request)

    async def sign_in(self, name: str, password: str, address: str) -> str:
        if self._waiting >= _MOST_WAITING:
            raise TooManyAttemptsError(timedelta(seconds=5))
        self._waiting += 1
        try:
            async with self._hashing:
                return await run_in_threadpool(
                    sign_in, self.store, name, password, address, self.session
                )
        finally:
            self._waiting -= 1

    def _identify(self, request: Request) -> Visit:
        if self.is_open():
            return Visit(open=True)
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return Visit(caller=caller_of_token(self.store, token.strip()))
        secret = request.cookies.get(COOKIE)
        return Visit(caller=caller_of_session(self.store, secret) if secret else None)


def door_of(request: Request) -> Door:
    door: Door = request.app.state.door
    return door
