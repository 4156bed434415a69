"""What a station is gauging now."""

from fastapi import APIRouter, HTTPException, Response

from daq.job import Assignment
from dashboards.api.paging import as_json
from dashboards.api.shapes.plant import CurrentJob
from dashboards.site import SiteOf
from spc.service.jobs import current_job, end_job, set_job

router = APIRouter(prefix="/api/v1/stations/{station}/job", tags=["jobs"])


@router.get("", response_model=CurrentJob)
def show_job(site: SiteOf, station: str) -> Response:
    """The job, with the steps that the part's plan gives."""
    if not (job := current_job(site.store, station)):
        raise HTTPException(404, f"station {station} has no job")
    return as_json(job.as_dict())


@router.put("", response_model=CurrentJob)
def replace_job(site: SiteOf, station: str, assignment: Assignment) -> Response:
    """Set the job. The station's instruments go on from its `step`, or else from their first."""
    return as_json(set_job(site.store, station, assignment).as_dict())


@router.delete("", status_code=204)
def delete_job(site: SiteOf, station: str) -> None:
    """End the job, if there is one."""
    end_job(site.store, station)
