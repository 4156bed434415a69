"""The page of one feature, and the acts that change its control limits."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Form, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from pydantic import TypeAdapter, ValidationError

from dashboards.access.visit import signed
from dashboards.choice import MOST_POINTS, Choice
from dashboards.figures.style import Layout
from dashboards.pages.templating import address, for_people, page
from dashboards.pictures import Picture
from dashboards.point import detail
from dashboards.site import Site, SiteOf
from dashboards.standing import open_alarms
from dashboards.views import ChoiceOf, Views, ViewsOf
from db import baselines
from db.freshness import newest_version
from db.series import latest_entries, recent_names
from spc.errors import DataError
from spc.service.baseline import exclude_point, start_baseline
from spc.service.clock import instant
from spc.service.judging import USUAL_SUBGROUP
from standards.errors import InputError
from standards.validation import complaint
from standards.wording import shown

_LISTED = 10
_CONTEXT = ("serial", "lot", "machine", "station", "operator")
_CHOICE = TypeAdapter(Choice)

Typed = Annotated[str, Form()]

router = APIRouter(prefix="/feature")


@router.get("")
def feature(request: Request, site: SiteOf, views: ViewsOf) -> HTMLResponse:
    return _feature_page(request.query_params, site, views)


@router.get("/spots")
async def spots(
    choice: ChoiceOf, views: ViewsOf, layout: Layout, v: str = "", outcomes: bool = False
) -> Response:
    """Each point's last reading, and where it lies in the picture that has the same query."""
    picture = Picture("svg", layout, outcomes)
    return JSONResponse((await views.picture(choice, picture, v)).spots)


@router.get("/point")
def point(choice: ChoiceOf, site: SiteOf, views: ViewsOf, reading: int, v: str = "") -> Response:
    """A fragment for the chart's pop-up."""
    view = views.chosen(choice, v)
    with site.store.reading() as connection:
        found = detail(connection, view.stored.feature_id, view.study, reading)
    return page("point.html", site, view=view, point=found, brief=True)


@router.post("/baseline")
def new_baseline(
    request: Request,
    site: SiteOf,
    views: ViewsOf,
    who: Typed = "",
    why: Typed = "",
    start: Typed = "",
) -> Response:
    def act(choice: Choice) -> None:
        since = instant(start, site.zone, "the start") if start else None
        start_baseline(site.store, *choice.names, who=signed(who), why=why, since=since)

    return _act(request, site, views, act, form="baseline", who=who, why=why, start=start)


@router.post("/exclusion")
def new_exclusion(
    request: Request,
    site: SiteOf,
    views: ViewsOf,
    who: Typed = "",
    why: Typed = "",
    id: Typed = "",
    station: Typed = "",
    excluded: Annotated[bool, Form()] = True,
) -> Response:
    def act(choice: Choice) -> None:
        exclude_point(
            site.store,
            *choice.names,
            id,
            who=signed(who),
            why=why,
            station=station,
            excluded=excluded,
        )

    return _act(request, site, views, act, form="exclusion", who=who, why=why)


def _act(
    request: Request, site: Site, views: Views, act: Callable[[Choice], None], **typed: str
) -> Response:
    try:
        act(choice := _choice(request.query_params))
    except InputError as error:
        return _feature_page(request.query_params, site, views, typed | {"error": str(error)})
    return RedirectResponse(address("/feature", choice) + "#limits", 303)


def _choice(query: Mapping[str, str]) -> Choice:
    """A form sends its empty fields too."""
    try:
        return _CHOICE.validate_python({name: value for name, value in query.items() if value})
    except ValidationError as error:
        raise InputError(complaint(error)) from None


def _feature_page(
    query: Mapping[str, str], site: Site, views: Views, refused: dict[str, str] | None = None
) -> HTMLResponse:
    with site.store.reading() as connection:
        version = newest_version(connection)
    problem = None
    try:
        try:
            view = views.chosen(_choice(query))
        except (InputError, DataError) as error:
            problem = f"{error}. The chart below is unfiltered"
            view = views.chosen(_choice({key: query.get(key, "") for key in ("part", "feature")}))
    except HTTPException as missing:
        return page("missing.html", site, status=missing.status_code, cause=missing.detail)
    except InputError as error:
        return page("missing.html", site, status=400, cause=str(error))
    id_, among, point = view.stored.feature_id, view.choice.among(site.zone), None
    with site.store.reading() as connection:
        entries = latest_entries(connection, id_, _LISTED, among)
        content: dict[str, Any] = {
            "alarms": open_alarms(connection, *view.choice.names),
            "suggested": recent_names(connection, id_),
            "exclusions": baselines.latest_exclusions(connection, id_, _LISTED),
        }
        try:
            if asked := query.get("reading"):
                point = detail(connection, id_, view.study, _number(asked))
        except InputError as error:
            problem = str(error)
    if not (problem or refused):  # a page that shows a refusal stays as it is
        content["version"] = version
    return page(
        "feature.html",
        site,
        status=400 if problem or refused else 200,
        view=view,
        typed=query,
        filtered=any(among),
        problem=problem,
        refused=refused or {},
        point=point,
        entries=entries,
        columns=[name for name in _CONTEXT if any(for_people(entry, name) for entry in entries)],
        most_points=MOST_POINTS,
        usual_subgroup=USUAL_SUBGROUP,
        **content,
    )


def _number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"reading must be a reading's number, not {shown(text)}")
    return int(text)
