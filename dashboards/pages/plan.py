"""The plan's list of features, and the editor of one."""

from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from dashboards.pages import plan_fields
from dashboards.pages.entered import Entered, Posted, Queried
from dashboards.pages.plan_form import form_of, keys_from, written
from dashboards.pages.plan_preview import preview
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from db.freshness import newest_version
from db.plans import StoredPlan, current_plan, current_plans
from db.quarantine import count_waiting
from spc.service.planning import StaleRevisionError, history, keys_of, save_plan
from standards.errors import InputError

router = APIRouter()


@router.get("/plan")
def plan(site: SiteOf) -> HTMLResponse:
    with site.store.reading() as connection:
        version, plans = newest_version(connection), current_plans(connection)
    return page("plan.html", site, version=version, plans=plans, layout=plan_fields)


@router.get("/plan/edit")
def edit(site: SiteOf, asked: Queried) -> HTMLResponse:
    stored = _named(site, asked)
    begun = {name: asked[name] for name in ("part", "feature", "thread", "side") if asked[name]}
    form = form_of(_keys(stored) or begun)
    form["revision"] = str(stored.revision if stored else 0)
    return _editor(site, form, stored, saved=asked["saved"] == form["revision"])


@router.post("/plan/edit")
def save(site: SiteOf, form: Posted) -> Response:
    stored = _edited(site, form)
    try:
        keys = keys_from(form, _keys(stored))
        saved = save_plan(
            site.store, plan=keys, revision=form["revision"], who=form["who"], why=form["why"]
        )
    except InputError as error:
        status = 409 if isinstance(error, StaleRevisionError) else 400
        return _editor(site, form, stored, problem=str(error), status=status)
    names = {"part": saved.plan.part, "feature": saved.plan.feature, "saved": saved.revision}
    return RedirectResponse(f"/plan/edit?{urlencode(names)}", 303)


@router.get("/plan/preview")
def limits(site: SiteOf, form: Queried) -> HTMLResponse:
    return page("plan_preview.html", site, preview=preview(form, _keys(_edited(site, form))))


def _named(site: Site, form: Entered) -> StoredPlan | None:
    with site.store.reading() as connection:
        return current_plan(connection, form["part"], form["feature"] or "thread")


def _edited(site: Site, form: Entered) -> StoredPlan | None:
    """None for a new feature, even if its name turns out to be taken."""
    return None if form["revision"] == "0" else _named(site, form)


def _keys(stored: StoredPlan | None) -> dict[str, Any]:
    return keys_of(stored.plan) if stored else {}


def _editor(
    site: Site,
    form: Entered,
    stored: StoredPlan | None,
    *,
    saved: bool = False,
    problem: str = "",
    status: int = 200,
) -> HTMLResponse:
    with site.store.reading() as connection:
        revisions = history(connection, stored.feature_id) if stored else []
        quarantined = count_waiting(connection) if saved else 0
    return page(
        "plan_edit.html",
        site,
        status=status,
        form=form,
        stored=stored,
        saved=saved,
        problem=problem,
        stale=status == 409,
        quarantined=quarantined,
        revisions=revisions,
        preview=preview(form, _keys(stored)),
        layout=plan_fields,
        as_typed=written,
    )
