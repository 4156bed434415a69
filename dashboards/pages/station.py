"""The inspector's screen, and the list that leads to it."""

from datetime import UTC, datetime
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Form, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from daq.job import Assignment
from daq.mqtt.topics import check_station
from dashboards.access.visit import signed
from dashboards.figures import sparkline
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from dashboards.standing import open_alarms
from dashboards.station import panel
from dashboards.station.bench import bench_of
from dashboards.station.entry import Act, Answer, take_act, take_answer
from db.freshness import newest_version
from db.jobs import job_rows
from db.plans import current_plans
from db.stations import list_stations
from spc.service.jobs import current_job, end_job, set_job
from standards.errors import InputError

Typed = Annotated[str, Form()]

router = APIRouter()


@router.get("/stations")
def stations(site: SiteOf, name: str = "") -> Response:
    if not (name := name.strip()):
        return _stations_page(site)
    try:
        return _to_screen(name)
    except InputError as error:
        return _stations_page(site, name, str(error))


@router.get("/station/{station}")
def screen(site: SiteOf, station: str) -> HTMLResponse:
    try:
        check_station(station)
    except InputError as error:
        return _stations_page(site, station, str(error))
    with site.store.reading() as connection:
        version = newest_version(connection)
        bench = bench_of(connection, station)
        alarms = open_alarms(connection, bench.job.part) if bench else []
        status = next((s for s in list_stations(connection) if s["station"] == station), None)
    if not bench:
        return _job_page(site, station, {}, version=version)
    shown = panel.panel(bench)
    return page(
        "station.html",
        site,
        version=version,
        path=_path(station),
        bench=bench,
        panel=shown,
        age=(datetime.now(UTC) - shown.time).total_seconds() if shown.time else 0,
        size=shown.measured and panel.size(shown.measured),
        trend=panel.trend(bench, shown.measured),
        entered=panel.entered,
        spark=sparkline,
        alarms=[alarm for alarm in alarms if not alarm["acknowledged"]],
        collector=status,
    )


@router.get("/station/{station}/job")
def job_form(site: SiteOf, station: str) -> HTMLResponse:
    job = current_job(site.store, station)
    return _job_page(site, station, {"part": job.part, **job.context()} if job else {})


@router.post("/station/{station}/job")
def new_job(
    site: SiteOf,
    station: str,
    part: Typed = "",
    lot: Typed = "",
    who: Typed = "",
    machine: Typed = "",
    tool: Typed = "",
    serial: Typed = "",
) -> Response:
    """Setting the same job again starts the next piece."""
    typed = {"part": part, "lot": lot, "operator": signed(who)}
    typed |= {"machine": machine, "tool": tool, "serial": serial}
    given = {name: text for name, text in typed.items() if text.strip()}
    try:
        set_job(site.store, station, Assignment.checked(given))
        return _to_screen(station)
    except InputError as error:
        return _job_page(site, station, typed, str(error))


@router.post("/station/{station}/end")
def end(site: SiteOf, station: str) -> Response:
    end_job(site.store, station)
    return _to_screen(station)


@router.post("/station/{station}/reading")
async def reading(site: SiteOf, station: str, answer: Answer) -> dict[str, Any]:
    return await take_answer(site, station, answer)


@router.post("/station/{station}/event")
async def event(site: SiteOf, station: str, act: Act) -> dict[str, Any]:
    return await take_act(site, station, act)


def _path(station: str) -> str:
    return f"/station/{quote(station, safe='')}"


def _to_screen(station: str) -> Response:
    if check_station(station) in (".", ".."):
        raise InputError("a station's name needs more than dots")
    return RedirectResponse(_path(station), 303)


def _stations_page(site: Site, typed: str = "", problem: str = "") -> HTMLResponse:
    with site.store.reading() as connection:
        live: dict[str, Any] = {} if problem else {"version": newest_version(connection)}
        parts = {row.station: row.part for row in job_rows(connection)}
        states = {each["station"]: each["state"] for each in list_stations(connection)}
    rows = [
        (name, _path(name), parts.get(name), states.get(name)) for name in sorted(parts | states)
    ]
    status = 400 if problem else 200
    return page(
        "stations.html", site, status=status, rows=rows, typed=typed, problem=problem, **live
    )


def _job_page(
    site: Site, station: str, typed: dict[str, str], problem: str = "", **live: Any
) -> HTMLResponse:
    with site.store.reading() as connection:
        parts = list(dict.fromkeys(stored.plan.part for stored in current_plans(connection)))
        running = any(row.station == station and row.part for row in job_rows(connection))
    return page(
        "station_job.html",
        site,
        status=400 if problem else 200,
        station=station,
        path=_path(station),
        parts=parts,
        running=running,
        typed=typed,
        problem=problem,
        **live,
    )
