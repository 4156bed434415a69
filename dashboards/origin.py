"""Keeping other web pages out. Any page open in a browser on this machine can reach loopback."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from daq.listener import is_loopback


class SameOriginOnly:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        objection = scope["type"] == "http" and _objection(Headers(scope=scope))
        answer = JSONResponse({"detail": objection}, 403) if objection else self._app
        await answer(scope, receive, send)


def _objection(headers: Headers) -> str | None:
    host, origin = headers.get("host", "localhost"), headers.get("origin")
    try:
        if not is_loopback(urlsplit(f"//{host}").hostname or ""):
            return "open Pitchline as localhost or 127.0.0.1"
        if origin is not None and urlsplit(origin).netloc != host:
            return "requests from other web pages are refused"
    except ValueError:
        return "the Host or Origin header is malformed"
    return None
