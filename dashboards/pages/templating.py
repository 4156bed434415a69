"""Filling a template. Everything that goes into one is escaped."""

import hashlib
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from dashboards import breakdown, summary
from dashboards.access.rules import rule_for
from dashboards.access.visit import signed, visit
from dashboards.choice import Choice
from dashboards.figures.scale import written
from dashboards.figures.style import size_of
from dashboards.site import Site
from dashboards.standing import ALARM_NAMES
from spc.service.clock import instant
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.serials import marking
from standards.wording import counted


def address(path: str, of: Choice | FeaturePlan, **more: object) -> str:
    """Names go in the query: a path cannot hold every one, such as `..`."""
    choice = of if isinstance(of, Choice) else Choice(of.part, of.feature)
    return f"{path}?{urlencode(choice.given() | more)}"


def for_people(record: Any, name: str) -> Any:
    """A field of an item or a row, as people are to read it: a made-up serial is none."""
    value = record[name] if isinstance(record, Mapping) else getattr(record, name)
    return marking(value) if name == "serial" else value


def _local_field(text: str, zone: ZoneInfo) -> str | None:
    """A time as a `datetime-local` field takes it; None if it is no time."""
    try:
        local = instant(text, zone, "time").astimezone(zone)
    except (InputError, OverflowError):
        return None
    return local.replace(tzinfo=None).isoformat(timespec="seconds")


@cache
def _static(name: str) -> str:
    """The address changes with the file, so that no browser keeps an old one after an upgrade."""
    content = (Path(__file__).parent / "static" / name).read_bytes()
    return f"/static/{name}?v={hashlib.blake2b(content, digest_size=4).hexdigest()}"


def _may_post(path: str) -> bool:
    return visit().may("POST", path)


def _if_may_post(path: str, caller: Callable[[], str]) -> str:
    """For `{% call %}` around a form: in its place, a lower role reads what it would need."""
    note = Markup('<p class="muted small">This needs the {} role.</p>')
    return caller() if _may_post(path) else note.format(rule_for("POST", path).role)


def _who(typed: str = "") -> Markup:
    """The attributes of a field for a name, which is fixed for whoever has signed in."""
    return Markup('value="{}"{}').format(signed(typed), " readonly" if visit().caller else "")


_templates = Environment(
    loader=PackageLoader("dashboards.pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {"alarm_names": ALARM_NAMES, "counted": counted}
_templates.globals |= {"address": address, "summary": summary, "size_of": size_of}
_templates.globals |= {"static": _static, "breakdown": breakdown, "written": written}
_templates.globals |= {"for_people": for_people, "visit": visit, "who_value": _who}
_templates.globals |= {"may_post": _may_post, "if_may_post": _if_may_post}
_templates.filters |= {"moment": datetime.fromisoformat, "local_field": _local_field}


def page(template: str, site: Site, *, status: int = 200, **content: object) -> HTMLResponse:
    """A page that is given the `version` of the database that it shows keeps itself current."""
    text = _templates.get_template(template).render(zone=site.zone, **content)
    return HTMLResponse(text, status, {"Cache-Control": "no-cache"})
