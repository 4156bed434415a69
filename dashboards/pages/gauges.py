"""The gauge register, a gauge's own page, and its recall."""

from datetime import UTC, datetime
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from dashboards.figures.gauge_wear import wear_figure
from dashboards.figures.render import MEDIA_TYPES, render
from dashboards.pages.entered import Entered, Posted, Queried, whole_number
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from db.calibrations import calibration
from spc.service.clock import instant
from spc.service.gauges import acts
from spc.service.gauges.file import typed_keys
from spc.service.gauges.recall import recall
from spc.service.gauges.sheet import gauge_sheet, gauge_sheets
from standards.calibration.entries import covered
from standards.calibration.gauge import Gauge
from standards.errors import InputError

router = APIRouter()


@router.get("/gauges")
def register(site: SiteOf) -> HTMLResponse:
    return _register(site, Entered())


@router.post("/gauges")
def add(site: SiteOf, form: Posted) -> Response:
    try:
        gauge = Gauge.checked(_keys(form))
        acts.add_gauge(site.store, gauge, who=form["who"], why=form["why"] or "new in the register")
    except InputError as error:
        return _register(site, form, str(error))
    return _to_gauge(gauge.id)


@router.get("/gauge")
def one(site: SiteOf, asked: Queried) -> HTMLResponse:
    return _gauge(site, asked["id"], Entered())


@router.post("/gauge")
def act(site: SiteOf, asked: Queried, form: Posted) -> Response:
    store, id_, who, why = site.store, asked["id"], form["who"], form["why"]
    try:
        if form["act"] == "change":
            acts.change_gauge(store, id_, _keys(form), who=who, why=why)
        elif form["act"] == "withdraw":
            acts.withdraw_gauge(store, id_, who=who, why=why)
        elif form["act"] == "return":
            acts.return_gauge(store, id_, who=who, why=why)
        elif form["result"] in ("passed", "failed"):
            time = instant(form["on"], site.zone, "date") if form["on"] else datetime.now(UTC)
            passed, size = form["result"] == "passed", form["size"]
            acts.record_certificate(
                store, id_, time=time, passed=passed, size=size, who=who, why=why
            )
        else:
            raise InputError("say whether the gauge passed or failed")
    except InputError as error:
        return _gauge(site, id_, form, str(error))
    return _to_gauge(id_)


@router.get("/gauge/wear.svg")
def wear(site: SiteOf, asked: Queried) -> Response:
    sheet = gauge_sheet(site.store, asked["id"], site.zone)
    picture = render(lambda: wear_figure(sheet), "svg")
    return Response(picture, media_type=MEDIA_TYPES["svg"], headers={"Cache-Control": "no-cache"})


@router.get("/gauge/recall")
def passed(site: SiteOf, asked: Queried) -> HTMLResponse:
    number = whole_number(asked["calibration"]) if asked["calibration"] else None
    try:
        found = recall(site.store, asked["id"], number)
    except InputError as error:
        return page("missing.html", site, status=404, cause=str(error))
    query = {"id": found.gauge} | ({"calibration": number} if number else {})
    return page("recall.html", site, recall=found, query=query)


def _keys(form: Entered) -> dict[str, object]:
    return typed_keys({key: text for key, text in form.items() if key in Gauge.model_fields})


def _to_gauge(gauge_id: str) -> Response:
    return RedirectResponse(f"/gauge?{urlencode({'id': gauge_id})}", 303)


def _register(site: Site, form: Entered, problem: str = "") -> HTMLResponse:
    sheets, status = gauge_sheets(site.store, site.zone), 400 if problem else 200
    return page("gauges.html", site, status=status, sheets=sheets, form=form, problem=problem)


def _gauge(site: Site, gauge_id: str, form: Entered, problem: str = "") -> HTMLResponse:
    try:
        sheet = gauge_sheet(site.store, gauge_id, site.zone)
    except InputError as error:
        return page("missing.html", site, status=404, cause=str(error))
    with site.store.reading() as connection:
        made = [calibration(connection, each.number) for each in sheet.entry.calibrations]
    keys = {
        key: ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        for key, value in sheet.gauge.model_dump(mode="json", exclude_none=True).items()
    }
    content = {
        "sheet": sheet,
        "covered": covered(sheet.gauge),
        "made": made,
        "keys": Entered(keys),
        "form": form,
        "blank": Entered(),
    }
    return page("gauge.html", site, status=400 if problem else 200, problem=problem, **content)
