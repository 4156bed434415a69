"""A feature's baselines and excluded points."""

from fastapi import APIRouter, Response
from pydantic import AwareDatetime, ConfigDict

from dashboards.access.visit import SignedAct
from dashboards.api.paging import as_json
from dashboards.api.shapes.charts import BaselineHistory
from dashboards.site import SiteOf
from spc.service.baseline import baseline_history, exclude_point, start_baseline
from standards.validation import Text

router = APIRouter(prefix="/api/v1", tags=["baselines"])


class Act(SignedAct):
    model_config = ConfigDict(extra="forbid")

    part: str
    feature: str = "thread"
    who: str
    why: str


class NewBaseline(Act):
    since: AwareDatetime | None = None


class Exclusion(Act):
    reading: str
    station: Text | None = None


@router.get("/baselines", response_model=BaselineHistory)
def history(site: SiteOf, part: str, feature: str = "thread") -> Response:
    """Every baseline, set of frozen limits and exclusion of a feature, oldest first."""
    return as_json(baseline_history(site.store, part, feature))


@router.post("/baselines", status_code=201, response_model=BaselineHistory)
def start(site: SiteOf, act: NewBaseline) -> Response:
    """Set new limits from the points taken from `since` on: by default, from now."""
    start_baseline(site.store, **act.model_dump())
    return as_json(baseline_history(site.store, act.part, act.feature), 201)


@router.post("/exclusions", status_code=201, response_model=BaselineHistory)
def exclude(site: SiteOf, act: Exclusion) -> Response:
    """Keep the point that holds a reading out of the limits and the rules."""
    exclude_point(site.store, **act.model_dump())
    return as_json(baseline_history(site.store, act.part, act.feature), 201)


@router.post("/inclusions", status_code=201, response_model=BaselineHistory)
def include(site: SiteOf, act: Exclusion) -> Response:
    """Undo an exclusion. Both acts stay on record."""
    exclude_point(site.store, **act.model_dump(), excluded=False)
    return as_json(baseline_history(site.store, act.part, act.feature), 201)
