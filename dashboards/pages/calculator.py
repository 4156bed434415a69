"""The thread calculator."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from dashboards.figures.zones import zone_panels
from dashboards.pages.entered import Entered, Queried
from dashboards.pages.plan_preview import choices
from dashboards.pages.templating import page
from dashboards.site import SiteOf
from standards import card_text
from standards.card import Card, cards
from standards.errors import InputError
from standards.fit.mate import usual_mate
from standards.terms import Side

router = APIRouter()


@router.get("/calculator")
def calculator(site: SiteOf, asked: Queried) -> HTMLResponse:
    sheets, problem = [], ""
    try:
        sheets = [_sheet(card, asked["thread"]) for card in _cards(asked)]
    except InputError as error:
        problem = str(error)
    return page(
        "calculator.html",
        site,
        asked=asked,
        sheets=sheets,
        problem=problem,
        choices=choices(asked["thread"], asked["side"]) if problem else (),
        words=card_text,
    )


def _cards(asked: Entered) -> tuple[Card, ...]:
    if not asked["thread"]:
        return ()
    return cards(
        asked["thread"],
        asked["side"] or None,
        asked["wire"] or None,
        unit=asked["unit"] or None,
        stage=asked["stage"] or None,
        engagement_length=asked["engagement_length"] or None,
        coating_thickness=asked["coating_thickness"] or None,
        stainless=bool(asked["stainless"]),
        l1_basic=asked["l1_basic"] or None,
    )


def _sheet(card: Card, typed: str) -> dict[str, Any]:
    pair = [card]
    # The tables can lack the mate's class at this size.
    with suppress(InputError):
        if mate := usual_mate(typed, card.limits):
            pair += cards(mate, unit=card.limits.unit)
    pair.sort(key=lambda each: each.limits.side is Side.INTERNAL)
    return {"card": card, "pair": pair, "panels": zone_panels(pair)}
