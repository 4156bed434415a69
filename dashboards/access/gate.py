"""Every request passes here before it is routed, so no route can be left unguarded."""

import asyncio
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dashboards.access.door import Door
from dashboards.access.headers import protect
from dashboards.access.origin import cross_site, known_host
from dashboards.access.rules import MOST_BYTES, Rule, rule_for
from dashboards.access.visit import VISIT, Visit, visit
from dashboards.pages.templating import page
from db.errors import StoreError

_BODY_SECONDS = 30
_OUTAGE_SECONDS = 1.5


class _RefusedError(Exception):
    def __init__(self, status: int, cause: str) -> None:
        self.status, self.cause = status, cause


class Gate:
    def __init__(self, app: ASGIApp, door: Door, pages: bool) -> None:
        self._app, self._door, self._pages = app, door, pages

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close"})
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        rule = rule_for(request.method, scope["path"])

        async def protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                secure, private = self._door.is_secure(request), visit().caller is not None
                protect(MutableHeaders(scope=message), secure=secure, private=private)
            await send(message)

        answer, earlier = self._app, VISIT.set(Visit())
        try:
            try:
                await self._admit(request, rule)
                if not rule.large:
                    receive = _replaying(await _body(request), receive)
            except _RefusedError as refused:
                answer = self._refusal(request, refused.status, refused.cause)
            await answer(scope, receive, protected)
        except ClientDisconnect:
            pass  # nobody is left to answer
        finally:
            VISIT.reset(earlier)
        return None

    async def _admit(self, request: Request, rule: Rule) -> None:
        public_url = self._door.public_url
        if cross_site(request, public_url):
            raise _RefusedError(403, "requests from other web pages are refused")
        if request.scope["path"].startswith("/static/") and rule.role is None:
            return
        try:
            async with asyncio.timeout(_OUTAGE_SECONDS if rule.in_outage else None):
                found = await self._door.identify(request)
        except (StoreError, TimeoutError) as error:
            if not (rule.role is None or (rule.in_outage and self._door.was_open)):
                told = self._door.was_open and known_host(request, public_url)
                raise _RefusedError(503, str(error) if told else "the database is down") from None
            found = Visit(open=rule.in_outage and self._door.was_open)
        if found.open and not known_host(request, public_url):
            raise _RefusedError(403, "open Pitchline as localhost or 127.0.0.1, or set public_url")
        VISIT.set(found)
        if found.open or rule.admits(found.caller):
            return
        if not found.caller:
            raise _RefusedError(401, "sign in, or send a valid token as Authorization: Bearer")
        if not found.caller.role:
            raise _RefusedError(403, "a station's token can only post its readings and events")
        name, role = found.caller.name, found.caller.role
        raise _RefusedError(403, f"this needs the {rule.role} role, and {name} has the {role} role")

    def _refusal(self, request: Request, status: int, cause: str) -> Response:
        answer: Response
        if not (self._pages and "text/html" in request.headers.get("accept", "")):
            answer = JSONResponse({"detail": cause}, status)
        elif status == 401 and request.method == "GET":
            wanted = b"?".join(filter(None, map(request.scope.get, ("raw_path", "query_string"))))
            return RedirectResponse(f"/login?{urlencode({'next': wanted})}", 303)
        else:
            cause = "you are not signed in, so nothing was stored" if status == 401 else cause
            answer = page(
                "refused.html", request.app.state.site, status=status, cause=cause, code=status
            )
        if status == 401:
            answer.headers["WWW-Authenticate"] = "Bearer"
        return answer


async def _body(request: Request) -> bytes:
    too_large = _RefusedError(413, f"the request is larger than {MOST_BYTES:,} bytes")
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MOST_BYTES:
                    raise too_large
    except TimeoutError:
        raise _RefusedError(408, f"the request took over {_BODY_SECONDS} s to arrive") from None
    return bytes(body)


def _replaying(body: bytes, receive: Receive) -> Receive:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay
