"""The web pages."""

from pathlib import Path

from fastapi import APIRouter, FastAPI
from fastapi.staticfiles import StaticFiles

from dashboards.pages import changes, features, overview

router = APIRouter(include_in_schema=False)
router.include_router(overview.router)
router.include_router(features.router)
router.include_router(changes.router)


def mount_static(app: FastAPI) -> None:
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"), "static")
