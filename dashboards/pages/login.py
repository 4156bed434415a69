"""Signing in and out."""

import asyncio
import logging
import re
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from dashboards.access.door import COOKIE, door_of
from dashboards.access.visit import visit
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from db.errors import StoreError
from spc.service.sessions import SignInError, TooManyAttemptsError, sign_out

log = logging.getLogger(__name__)

Typed = Annotated[str, Form()]

router = APIRouter()


@router.get("/login")
def form(site: SiteOf, next: str = "") -> Response:
    return RedirectResponse(_local(next), 303) if visit().open else _form(site, next)


@router.post("/login")
async def login(
    request: Request, site: SiteOf, name: Typed = "", password: Typed = "", next: Typed = ""
) -> Response:
    door, address = door_of(request), request.client.host if request.client else ""
    try:
        secret = await door.sign_in(name, password, address)
    except TooManyAttemptsError as error:
        refusal = _form(site, next, name, str(error), 429)
        refusal.headers["Retry-After"] = str(error.seconds)
        return refusal
    except SignInError as error:
        log.warning("A sign-in from %s failed", address)  # the name may be a misplaced password
        return _form(site, next, name, str(error), 400)
    except StoreError as error:
        log.warning("Nobody can sign in: %s", error)
        return _form(site, next, name, "the database is down: try again shortly", 503)
    await _end_session(request, site)
    answer = RedirectResponse(_local(next), 303)
    answer.set_cookie(COOKIE, secret, httponly=True, samesite="lax", secure=door.is_secure(request))
    return answer


@router.post("/logout")
async def logout(request: Request, site: SiteOf) -> Response:
    await _end_session(request, site)
    answer = RedirectResponse("/login", 303)
    answer.delete_cookie(COOKIE, httponly=True, secure=door_of(request).is_secure(request))
    return answer


@router.get("/session")
async def session(request: Request) -> Response:
    """Lets a live page tell an ended session from an outage, which raises here."""
    found = await door_of(request).identify(request)
    return JSONResponse({"ended": found.stranger}, headers={"Cache-Control": "no-store"})


async def _end_session(request: Request, site: Site) -> None:
    if secret := request.cookies.get(COOKIE):
        await asyncio.to_thread(sign_out, site.store, secret)


def _local(wanted: str) -> str:
    """Browsers read a backslash as a slash and skip blanks, either of which could hide a host."""
    return wanted if re.fullmatch(r"/(?!/)[!-\[\]-~]{0,4000}", wanted) else "/"


def _form(
    site: Site, wanted: str, name: str = "", problem: str = "", status: int = 200
) -> Response:
    return page("login.html", site, status=status, next=_local(wanted), name=name, problem=problem)
