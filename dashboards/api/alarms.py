"""Alarms, their acknowledgement and containment."""

from fastapi import APIRouter, HTTPException, Response

from dashboards.access.visit import SignedAct
from dashboards.api.filters import Name, SpanOf
from dashboards.api.paging import After, Limit, as_json, page_response
from dashboards.api.shapes.alarms import Alarm, AlarmPage, Containment
from dashboards.site import SiteOf
from db.alarms import AlarmSelection, list_alarms
from spc.service import alarms as acts

router = APIRouter(prefix="/api/v1/alarms", tags=["alarms"])


class Acknowledgement(SignedAct, acts.Acknowledgement):
    pass


@router.get("", response_model=AlarmPage)
def alarms(
    site: SiteOf,
    span: SpanOf,
    part: Name = None,
    feature: Name = None,
    station: Name = None,
    kind: Name = None,
    open: bool | None = None,
    acknowledged: bool | None = None,
    machine: Name = None,
    lot: Name = None,
    serial: Name = None,
    limit: Limit = 1000,
    after: After = 0,
) -> Response:
    """Alarms in the order raised. An alarm is `open` for as long as its episode lasts."""
    selection = AlarmSelection(
        part, feature, station, kind, open, acknowledged, *span, machine, lot, serial
    )
    with site.store.reading() as connection:
        return page_response(list_alarms(connection, selection, after, limit))


@router.post("/{seq}/ack", response_model=Alarm)
def acknowledge(site: SiteOf, seq: int, said: Acknowledgement) -> Response:
    """Record who answered the alarm, the cause and the action. Answers the alarm."""
    try:
        return as_json(acts.acknowledge(site.store, seq, **said.model_dump()))
    except acts.UnknownAlarmError as error:
        raise HTTPException(404, str(error)) from None
    except acts.AlreadyAcknowledgedError as error:
        raise HTTPException(409, str(error)) from None


@router.get("/{seq}/containment", response_model=Containment)
def containment(site: SiteOf, seq: int) -> Response:
    """The lots and serials of the alarm's feature and machine since the last good check."""
    try:
        with site.store.reading() as connection:
            return as_json(acts.containment(connection, seq))
    except acts.UnknownAlarmError as error:
        raise HTTPException(404, str(error)) from None
