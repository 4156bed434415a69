"""The role that each route needs. One that is not listed needs a viewer to read, and an
engineer for anything else."""

from dataclasses import dataclass

from starlette.routing import compile_path

from spc.service.accounts import Caller, Role

MOST_BYTES = 100_000


@dataclass(frozen=True)
class Rule:
    role: Role | None
    """None lets anybody in."""
    stations: bool = False
    """A station's token will do, and the route holds the station to its own name."""
    large: bool = False
    """The route takes more than `MOST_BYTES`, and has a limit of its own."""
    in_outage: bool = False
    """Answered while the database is down, if there were no accounts when it was last up."""

    def admits(self, caller: Caller | None) -> bool:
        if self.role is None:
            return True
        if caller is None:
            return False
        return caller.role.covers(self.role) if caller.role else self.stations


_ANYBODY, _VIEWER, _INSPECTOR = Rule(None), Rule(Role.VIEWER), Rule(Role.INSPECTOR)
_INTAKE = Rule(Role.INSPECTOR, stations=True, large=True)

RULES = {
    "GET /healthz": Rule(None, in_outage=True),
    "GET /metrics": Rule(Role.VIEWER, in_outage=True),
    "GET /static/{file:path}": _ANYBODY,
    "GET /login": _ANYBODY,
    "POST /login": _ANYBODY,
    "POST /logout": _ANYBODY,
    "GET /session": _ANYBODY,
    "POST /studies": Rule(Role.VIEWER, large=True),  # calculates, and stores nothing
    "POST /api/v1/readings": _INTAKE,
    "POST /api/v1/events": _INTAKE,
    "POST /api/v1/alarms/{seq}/ack": _INSPECTOR,
    "PUT /api/v1/stations/{station}/job": _INSPECTOR,
    "DELETE /api/v1/stations/{station}/job": _INSPECTOR,
    "POST /alarms/{seq}": _INSPECTOR,
    "GET /station/{station}/job": _INSPECTOR,
    "POST /station/{station}/job": _INSPECTOR,
    "POST /station/{station}/end": _INSPECTOR,
    "POST /station/{station}/reading": _INSPECTOR,
    "POST /station/{station}/event": _INSPECTOR,
    "GET /gauge/calibrate": Rule(Role.ENGINEER),
    "GET /accounts": Rule(Role.ADMIN),
    "POST /accounts": Rule(Role.ADMIN),
}

_PATTERNS = [
    (route.split()[0], compile_path(route.split()[1])[0], rule) for route, rule in RULES.items()
]


def rule_for(method: str, path: str) -> Rule:
    """Paths are matched as the router matches them."""
    method = "GET" if method == "HEAD" else method
    listed = (rule for verb, pattern, rule in _PATTERNS if verb == method and pattern.match(path))
    return next(listed, _VIEWER if method == "GET" else Rule(Role.ENGINEER))
