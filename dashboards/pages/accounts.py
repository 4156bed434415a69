"""The admin's page: accounts and tokens."""

import threading
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from dashboards.access.visit import visit
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from spc.service import accounts as acts
from standards.errors import InputError

Typed = Annotated[str, Form()]

router = APIRouter()

_one_at_a_time = threading.Lock()  # hashing a password takes 64 MiB


@router.get("/accounts")
def listing(site: SiteOf) -> Response:
    return _page(site)


@router.post("/accounts")
def change(
    site: SiteOf, act: Typed = "", name: Typed = "", role: Typed = "", password: Typed = ""
) -> Response:
    try:
        with _one_at_a_time:
            token = _change(site, act, name.strip(), role, password)
    except InputError as error:
        return _page(site, problem=str(error))
    return _page(site, token=token) if token else RedirectResponse("/accounts", 303)


def _change(site: Site, act: str, name: str, role: str, password: str) -> str:
    """The token, where the act makes one."""
    if not (admin := visit().caller):
        raise InputError("create the first account with: pitchline user add NAME --role admin")
    store, who = site.store, admin.name
    match act:
        case "role" | "remove" if name.lower() == who:
            raise InputError("ask another admin to remove your account or change its role")
        case "add":
            acts.add_account(store, name, role, password, who=who)
        case "role":
            acts.set_role(store, name, role, who=who)
        case "password":
            acts.set_password(store, name, password, who=who)
        case "remove":
            acts.remove_account(store, name, who=who)
        case "revoke":
            acts.revoke_token(store, name, who=who)
        case "account" | "station":
            return acts.issue_token(store, **{act: name}, who=who)[1]
        case _:
            raise InputError("the form names nothing to do")
    return ""


def _page(site: Site, problem: str = "", token: str = "") -> Response:
    lists = {"accounts": acts.list_accounts(site.store), "tokens": acts.list_tokens(site.store)}
    status = 400 if problem else 200
    return page(
        "accounts.html", site, status=status, roles=acts.Role, problem=problem, token=token, **lists
    )
