"""What could not be scored."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Response

from dashboards.api.filters import Name, SpanOf
from dashboards.api.paging import After, Limit, as_json, page_response
from dashboards.api.shapes.records import QuarantinePage, Receipt, Verdict
from dashboards.site import SiteOf
from db.quarantine import list_quarantine
from spc.service.replay import replay

router = APIRouter(prefix="/api/v1", tags=["quarantine"])


@router.get("/quarantine", response_model=QuarantinePage)
def quarantine(
    site: SiteOf,
    span: SpanOf,
    station: Name = None,
    replayed: bool | None = None,
    limit: Limit = 1000,
    after: After = 0,
) -> Response:
    """Everything that was rejected, with the reason and the start of its bytes."""
    with site.store.reading() as connection:
        page = list_quarantine(
            connection, after, limit, station=station, replayed=replayed, **span._asdict()
        )
    return page_response(page)


@router.post("/quarantine/{seq}/replay", response_model=list[Verdict | Receipt])
def replay_one(site: SiteOf, seq: Annotated[int, Path(ge=0, lt=2**63)]) -> Response:
    """Score it again under the plan as it is now. Answers an array of verdicts."""
    answers = replay(site.writer.intake, seq)
    if answers is None:
        raise HTTPException(404, f"the quarantine has no number {seq}")
    return as_json(answers)
