"""Filling a template. Everything that goes into one is escaped."""

import hashlib
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from dashboards import summary
from dashboards.figures.style import size_of
from dashboards.site import Site
from dashboards.views import POINTS, View


def _address(path: str, view: View, points: int = POINTS, **more: object) -> str:
    """Names go in the query: a path cannot hold every one, such as `..`."""
    plan = view.stored.plan
    window = {} if points == POINTS else {"points": points}
    return f"{path}?{urlencode({'part': plan.part, 'feature': plan.feature} | window | more)}"


@cache
def _static(name: str) -> str:
    """The address changes with the file, so that no browser keeps an old one after an upgrade."""
    content = (Path(__file__).parent / "static" / name).read_bytes()
    return f"/static/{name}?v={hashlib.blake2b(content, digest_size=4).hexdigest()}"


_templates = Environment(
    loader=PackageLoader("dashboards.pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {"address": _address, "summary": summary, "size_of": size_of}
_templates.globals["static"] = _static


def page(template: str, site: Site, *, status: int = 200, **content: object) -> HTMLResponse:
    """A page that is given the `version` of the database that it shows keeps itself current."""
    text = _templates.get_template(template).render(zone=site.zone, **content)
    return HTMLResponse(text, status, {"Cache-Control": "no-cache"})
