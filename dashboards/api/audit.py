"""The audit trail."""

from fastapi import APIRouter, Response

from dashboards.api.paging import After, Limit, page_response
from dashboards.api.readings import Name, Time
from dashboards.site import SiteOf
from db.audit import AuditSelection, list_audit
from spc.service.clock import instant

router = APIRouter(prefix="/api/v1", tags=["audit"])


@router.get("/audit")
def audit(
    site: SiteOf,
    who: Name = None,
    action: Name = None,
    subject: Name = None,
    since: Time = None,
    until: Time = None,
    limit: Limit = 1000,
    after: After = 0,
) -> Response:
    """Who changed what and why, oldest first. `subject` matches any part of one."""
    start = instant(since, site.zone, "since") if since else None
    end = instant(until, site.zone, "until") if until else None
    selection = AuditSelection(who, action, subject, start, end)
    with site.store.reading() as connection:
        return page_response(list_audit(connection, selection, after, limit))
