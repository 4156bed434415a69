"""The audit trail."""

from fastapi import APIRouter, Response

from dashboards.api.filters import Name, SpanOf
from dashboards.api.paging import After, Limit, page_response
from dashboards.api.shapes.plant import AuditPage
from dashboards.site import SiteOf
from db.audit import AuditSelection, list_audit

router = APIRouter(prefix="/api/v1", tags=["audit"])


@router.get("/audit", response_model=AuditPage)
def audit(
    site: SiteOf,
    span: SpanOf,
    who: Name = None,
    action: Name = None,
    subject: Name = None,
    limit: Limit = 1000,
    after: After = 0,
) -> Response:
    """Who changed what and why, oldest first. `subject` matches any part of one."""
    selection = AuditSelection(who, action, subject, *span)
    with site.store.reading() as connection:
        return page_response(list_audit(connection, selection, after, limit))
