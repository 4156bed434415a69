"""The gauge register."""

from datetime import UTC, datetime
from typing import Any

from fastapi import APIRouter, Response
from pydantic import AwareDatetime, ConfigDict

from dashboards.access.visit import SignedAct
from dashboards.api.paging import as_json
from dashboards.api.shapes.gauges import GaugeRecord, Gauges, Recall
from dashboards.site import Site, SiteOf
from spc.service.gauges import acts
from spc.service.gauges.recall import recall
from spc.service.gauges.sheet import gauge_sheet, gauge_sheets
from standards.calibration.gauge import Gauge

router = APIRouter(prefix="/api/v1", tags=["gauges"])


class Signed(SignedAct):
    model_config = ConfigDict(extra="forbid")

    who: str
    why: str


class GaugeKeys(Signed):
    gauge: dict[str, Any]


class Certificate(Signed):
    passed: bool
    time: AwareDatetime | None = None
    size: float | None = None


@router.get("/gauges", response_model=Gauges)
def listing(site: SiteOf) -> Response:
    """Every gauge with its state, those that need attention first."""
    return as_json({"items": [sheet.as_dict() for sheet in gauge_sheets(site.store, site.zone)]})


@router.post("/gauges", status_code=201, response_model=GaugeRecord)
def add(site: SiteOf, act: GaugeKeys) -> Response:
    """Enter a gauge in the register."""
    gauge = Gauge.checked(act.gauge)
    acts.add_gauge(site.store, gauge, who=act.who, why=act.why)
    return _whole(site, gauge.id, 201)


@router.get("/gauge", response_model=GaugeRecord)
def one(site: SiteOf, id: str) -> Response:
    """A gauge with its calibrations and its changes."""
    return _whole(site, id)


@router.patch("/gauge", response_model=GaugeRecord)
def change(site: SiteOf, id: str, act: GaugeKeys) -> Response:
    """Keys that are left out stay, and null clears one."""
    acts.change_gauge(site.store, id, act.gauge, who=act.who, why=act.why)
    return _whole(site, id)


@router.post("/gauge/withdraw", response_model=GaugeRecord)
def withdraw(site: SiteOf, id: str, act: Signed) -> Response:
    """Take a gauge out of service."""
    acts.withdraw_gauge(site.store, id, who=act.who, why=act.why)
    return _whole(site, id)


@router.post("/gauge/return", response_model=GaugeRecord)
def put_back(site: SiteOf, id: str, act: Signed) -> Response:
    """Put a withdrawn gauge back into service."""
    acts.return_gauge(site.store, id, who=act.who, why=act.why)
    return _whole(site, id)


@router.post("/gauge/record", status_code=201, response_model=GaugeRecord)
def record(site: SiteOf, id: str, act: Certificate) -> Response:
    """The result of a calibration made elsewhere. `why` names its certificate."""
    time = act.time or datetime.now(UTC)
    acts.record_certificate(site.store, id, time=time, **act.model_dump(exclude={"time"}))
    return _whole(site, id, 201)


@router.get("/gauge/recall", response_model=Recall)
def passed(site: SiteOf, id: str, calibration: int | None = None) -> Response:
    """Every lot and serial that the gauge passed since its last good calibration."""
    return as_json(recall(site.store, id, calibration).as_dict())


def _whole(site: Site, gauge_id: str, status: int = 200) -> Response:
    return as_json(gauge_sheet(site.store, gauge_id, site.zone).as_dict(history=True), status)
