"""The list of alarms, and the page of one."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from dashboards.pages.entered import Entered, Leaf, Posted, Queried, whole_number
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from db.alarms import AlarmSelection, count_alarms, find_alarm, newest_alarms
from db.containment import suspects
from db.freshness import newest_version
from db.plans import current_plan, current_plans
from spc.service.alarms import AlreadyAcknowledgedError, acknowledge
from spc.service.monitor.changes import AlarmKind
from standards.errors import InputError

router = APIRouter()


@router.get("/alarms")
def alarms(site: SiteOf, asked: Queried) -> HTMLResponse:
    names = {name: asked[name] for name in ("part", "feature") if asked[name]}
    lists = {}
    with site.store.reading() as connection:
        version = newest_version(connection)
        for name, acknowledged in (("waiting", False), ("past", True)):
            selection = AlarmSelection(
                names.get("part"), names.get("feature"), acknowledged=acknowledged
            )
            leaf = Leaf.nearest(asked[name], count_alarms(connection, selection), 25)
            lists[name] = leaf, newest_alarms(connection, selection, leaf.size, leaf.skip)
        new = {(s.plan.part, s.plan.feature) for s in current_plans(connection) if not s.approved}
    return page("alarms.html", site, version=version, lists=lists, names=names, unapproved=new)


@router.get("/alarms/{seq}")
def alarm(site: SiteOf, seq: str) -> HTMLResponse:
    return _alarm_page(site, seq, Entered())


@router.post("/alarms/{seq}")
def answer(site: SiteOf, seq: str, said: Posted) -> Response:
    number = whole_number(seq)
    try:
        acknowledge(site.store, number, who=said["who"], cause=said["cause"], action=said["action"])
    except InputError as error:
        status = 409 if isinstance(error, AlreadyAcknowledgedError) else 400
        return _alarm_page(site, seq, said, str(error), status)
    return RedirectResponse(f"/alarms/{number}", 303)


def _alarm_page(
    site: Site, seq: str, said: Entered, problem: str = "", status: int = 200
) -> HTMLResponse:
    with site.store.reading() as connection:
        # A refresh would take away the message and what was typed.
        live = {} if problem else {"version": newest_version(connection)}
        if not (found := find_alarm(connection, whole_number(seq))):
            return page("missing.html", site, status=404, cause=f"there is no alarm number {seq}")
        contained = found["kind"] == AlarmKind.OUT_OF_TOLERANCE
        held = suspects(connection, found["seq"]) if contained else None
        stored = found["part"] and current_plan(connection, found["part"], found["feature"])
    content = {"alarm": found, "held": held, "stored": stored, "said": said, "problem": problem}
    return page("alarm.html", site, status=status, **live, **content)
