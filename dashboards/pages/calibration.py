"""The calibration form, and a calibration's results."""

from urllib.parse import urlencode

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from dashboards.pages.entered import Entered, Posted, Queried, whole_number
from dashboards.pages.templating import page
from dashboards.reports.certificate import TONES, tone_of
from dashboards.site import Site, SiteOf
from spc.service.gauges.acts import find_gauge
from spc.service.gauges.calibrating import enter_calibration, find_calibration
from standards.calibration.entries import Section, jis_sections
from standards.calibration.gauge import Gauge, GaugeType
from standards.calibration.judging import judge
from standards.calibration.limits import gauge_limits
from standards.errors import InputError

router = APIRouter()


@router.get("/gauge/calibrate")
def blank_form(site: SiteOf, asked: Queried) -> Response:
    return _calibrate(site, asked, None)


@router.post("/gauge/calibrate")
def filled_form(site: SiteOf, asked: Queried, form: Posted) -> Response:
    return _calibrate(site, asked, form)


@router.get("/calibrations/{number}")
def results(site: SiteOf, number: str) -> Response:
    try:
        with site.store.reading() as connection:
            stored, found = find_calibration(connection, whole_number(number))
    except InputError:
        return page("missing.html", site, status=404, cause=f"there is no calibration {number}")
    if not found:
        return RedirectResponse(f"/gauge?{urlencode({'id': stored.gauge})}", 303)
    shown = {"number": stored.number, "found": found, "tone": tone_of(found), "tones": TONES}
    return page("calibration.html", site, status=200, **shown)


def _calibrate(site: Site, asked: Entered, form: Entered | None) -> Response:
    try:
        with site.store.reading() as connection:
            gauge = find_gauge(connection, asked["id"]).gauge
        sections = jis_sections(gauge)
    except InputError as error:
        return page("missing.html", site, status=404, cause=str(error))
    if form is None:
        return _form(site, gauge, sections, Entered(organisation=site.organisation))
    try:
        found = judge(gauge, {key: text for key, text in form.items() if key != "who"})
        number = enter_calibration(site.store, found, who=form["who"], zone=site.zone)
    except InputError as error:
        return _form(site, gauge, sections, form, str(error))
    return RedirectResponse(f"/calibrations/{number}", 303)


def _form(
    site: Site, gauge: Gauge, sections: tuple[Section, ...], said: Entered, problem: str = ""
) -> Response:
    limits = lacking = ""
    try:
        limits = str(gauge_limits(gauge))
    except InputError as error:
        # Said before anything is typed: without them, this form cannot be judged.
        lacking = str(error) if gauge.type is GaugeType.PLUG and not problem else ""
    return page(
        "calibrate.html",
        site,
        status=400 if problem else 200,
        gauge=gauge,
        sections=sections,
        said=said,
        limits=limits,
        lacking=lacking,
        problem=problem,
    )
