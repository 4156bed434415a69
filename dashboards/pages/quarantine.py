"""What could not be scored, and replaying or dismissing it."""

from collections import Counter
from typing import Any

from fastapi import APIRouter
from fastapi.responses import HTMLResponse
from sqlalchemy import Connection

from daq.message import decode
from dashboards.pages.entered import Leaf, Posted, Queried, whole_number
from dashboards.pages.templating import page
from dashboards.site import Site, SiteOf
from db.freshness import newest_version
from db.plans import current_plan
from db.quarantine import count_waiting, held, newest_waiting, waiting
from spc.service.dismissal import dismiss
from spc.service.entries import Channel
from spc.service.replay import replay_many
from standards.errors import InputError
from standards.reading import parse_reading

router = APIRouter()


@router.get("/quarantine")
def quarantine(site: SiteOf, asked: Queried) -> HTMLResponse:
    return _listing(site, asked["page"])


@router.post("/quarantine")
def replay(site: SiteOf, form: Posted) -> HTMLResponse:
    everything, seq = form["seq"] == "all", whole_number(form["seq"])
    with site.store.reading() as connection:
        if not everything and not held(connection, seq):
            cause = f"the quarantine has no number {form['seq']}"
            return page("missing.html", site, status=404, cause=cause)
        seqs = waiting(connection) if everything else [seq]
    stored, refused = replay_many(site.writer.intake, seqs)
    outcome = {"stored": stored, "refused": len(refused), "why": Counter(refused).most_common(5)}
    return _listing(site, form["page"], outcome)


@router.post("/quarantine/dismiss")
def dismiss_one(site: SiteOf, form: Posted) -> HTMLResponse:
    try:
        dismiss(site.store, whole_number(form["seq"]), who=form["who"], why=form["why"])
    except InputError as error:
        return _listing(site, form["page"], {"problem": str(error)}, status=400)
    return _listing(site, form["page"], {"dismissed": form["seq"]})


def _listing(
    site: Site, number: str, outcome: dict[str, Any] | None = None, status: int = 200
) -> HTMLResponse:
    with site.store.reading() as connection:
        version = newest_version(connection)
        leaf = Leaf.nearest(number, count_waiting(connection), 25)
        items = [
            item | _feature_meant(connection, item)
            for item in newest_waiting(connection, leaf.size, leaf.skip)
        ]
    content = {"version": version, "leaf": leaf, "items": items, "outcome": outcome}
    return page("quarantine.html", site, status=status, **content)


def _feature_meant(connection: Connection, item: dict[str, Any]) -> dict[str, Any]:
    """The editor's fields for a well-formed reading, which only its plan can have kept out."""
    unknown = {"names": None, "planned": False}
    if item["id"] is None or item["channel"] != Channel.READINGS:
        return unknown
    try:
        reading = parse_reading(decode(item["payload"].encode())[0])
    except InputError:
        return unknown
    if not reading.part:
        return unknown
    names = {"part": reading.part, "feature": reading.feature}
    if current_plan(connection, reading.part, reading.feature):
        return {"names": names, "planned": True}
    named = {"thread": reading.thread, "side": reading.side}
    return {"names": names | {key: text for key, text in named.items() if text}, "planned": False}
