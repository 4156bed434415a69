"""The audit trail, newest first."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from dashboards.pages.entered import Leaf, Queried
from dashboards.pages.templating import page
from dashboards.site import SiteOf
from db.audit import AuditSelection, actions, changes, count_audit, newest_audit

router = APIRouter()


@router.get("/audit")
def audit(site: SiteOf, asked: Queried) -> HTMLResponse:
    query = {name: asked[name] for name in ("who", "action", "subject") if asked[name]}
    selection = AuditSelection(asked["who"], asked["action"], asked["subject"])
    with site.store.reading() as connection:
        leaf = Leaf.nearest(asked["page"], count_audit(connection, selection))
        items = newest_audit(connection, selection, leaf.size, leaf.skip)
        known = actions(connection)
    entries = [(item, changes(item)) for item in items]
    return page("audit.html", site, query=query, leaf=leaf, entries=entries, actions=known)
