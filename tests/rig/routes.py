"""FastAPI analyses each route again for each new app. Here the apps of a process share that work.

A route finds its site and its door through the request, so nothing else is shared.
"""

import pytest
from fastapi import FastAPI

_included = {}


class _App(FastAPI):
    def include_router(self, router):
        routes = self.router.routes
        if id(router) in _included:
            routes += _included[id(router)]
        else:
            before = len(routes)
            super().include_router(router)
            _included[id(router)] = routes[before:]


@pytest.fixture(scope="session", autouse=True)
def _shared_routes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dashboards.app.FastAPI", _App)
        yield
