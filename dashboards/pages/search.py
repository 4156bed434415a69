"""Search by lot or serial."""

from typing import Any

from fastapi import APIRouter
from fastapi.responses import HTMLResponse
from sqlalchemy import Connection

from dashboards.pages.entered import Entered, Leaf, Queried
from dashboards.pages.templating import page
from dashboards.site import SiteOf
from db.alarms import find_alarm
from db.containment import alarms_holding
from db.freshness import newest_version
from db.lots import Taken, recent_lots
from spc.service.lots import Lot, find_lot, find_serial
from standards.errors import InputError
from standards.exact import exact
from standards.specification import specification
from standards.terms import Result
from standards.wording import plain

# Judging more than this again at every change would keep the server busy.
_LIVE_READINGS = 2000
_WORST_FIRST = (Result.FAIL, Result.INCOMPLETE, Result.PASS)

router = APIRouter()


@router.get("/search")
def search(site: SiteOf, asked: Queried) -> HTMLResponse:
    """A scanner cannot tell a lot from a serial, so `q` looks for both."""
    with site.store.reading() as connection:
        live = {"version": newest_version(connection)}
        problem = ""
        try:
            lots, pieces = _found(connection, asked)
        except InputError as error:
            lots, pieces, problem = [], [], str(error)
        recent = [] if lots or pieces else recent_lots(connection, 12)
    if sum(len(each["found"].readings) for each in (*lots, *pieces)) > _LIVE_READINGS or problem:
        live = {}
    content: dict[str, Any] = {"lots": lots, "pieces": pieces, "recent": recent, "problem": problem}
    content["measured"] = _measured
    return page("search.html", site, status=400 if problem else 200, asked=asked, **live, **content)


def _found(
    connection: Connection, asked: Entered
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    lot, serial = asked["lot"] or asked["q"], asked["serial"] or asked["q"]
    lots = find_lot(connection, lot, asked["part"] or None) if lot else []
    pieces = find_serial(connection, serial, asked["part"] or None) if serial else []
    on_lot = alarms_holding(connection, "lot", lot) if lots else []
    on_serial = alarms_holding(connection, "serial", serial) if pieces else []

    def holds(seqs: list[int], part: str) -> list[dict[str, Any]]:
        alarms = (find_alarm(connection, seq) for seq in seqs)
        return [alarm for alarm in alarms if alarm and alarm["part"] == part]

    return (
        [_leaf_of(each, asked["page"]) | {"holds": holds(on_lot, each.part)} for each in lots],
        [{"found": each, "holds": holds(on_serial, each.part)} for each in pieces],
    )


def _measured(taken: Taken) -> str:
    """The pitch diameter, or else whichever diameter was read."""
    limits, reading = specification(taken.stored.plan).limits, taken.reading
    if (diameter := taken.verdict["pitch_diameter"]) is not None:
        return f"pitch Ø {plain(exact(diameter), limits.decimals)} {limits.unit}"
    if reading.value is not None:
        size = plain(exact(reading.value), limits.decimals)
        return f"{reading.element} Ø {size} {reading.unit or limits.unit}"
    return ""


def _leaf_of(lot: Lot, number: str) -> dict[str, Any]:
    pieces = sorted(lot.pieces, key=lambda piece: _WORST_FIRST.index(piece.disposition))
    leaf = Leaf.nearest(number, len(pieces))
    in_pieces = {each.seq for piece in pieces for each in piece.readings}
    return {
        "found": lot,
        "leaf": leaf,
        "pieces": pieces[leaf.skip : leaf.end],
        "voided": [each for each in lot.readings if each.seq not in in_pieces],
    }
