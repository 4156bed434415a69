"""The plan, feature by feature."""

from typing import Any

from fastapi import APIRouter, HTTPException, Response

from dashboards.access.visit import SignedAct
from dashboards.api.filters import Name
from dashboards.api.paging import as_json
from dashboards.api.shapes.base import refusal
from dashboards.api.shapes.plant import Plan, PlanItem
from dashboards.site import SiteOf
from db.plans import StoredPlan, current_plans
from spc.service.planning import Edit, StaleRevisionError, keys_of, save_plan

router = APIRouter(prefix="/api/v1", tags=["plan"])


class SignedEdit(SignedAct, Edit):
    pass


@router.get("/plan", response_model=Plan)
def plan(site: SiteOf, part: Name = None, feature: Name = None) -> Response:
    """The revision in force of each feature. Its `plan` holds the keys that were set."""
    with site.store.reading() as connection:
        stored = current_plans(connection)
    items = [
        _item(each)
        for each in stored
        if part in (None, each.plan.part) and feature in (None, each.plan.feature)
    ]
    return as_json({"items": items})


@router.put(
    "/plan", responses={409: refusal("Another revision is in force")}, response_model=PlanItem
)
def revise(site: SiteOf, edit: SignedEdit) -> Response:
    """Replace one feature's plan and approve it. A key that is left out returns to its default."""
    try:
        return as_json(_item(save_plan(site.store, **edit.model_dump())))
    except StaleRevisionError as error:
        raise HTTPException(409, str(error)) from None


def _item(stored: StoredPlan) -> dict[str, Any]:
    return {
        "part": stored.plan.part,
        "feature": stored.plan.feature,
        "revision": stored.revision,
        "approved": stored.approved,
        "plan": keys_of(stored.plan),
    }
