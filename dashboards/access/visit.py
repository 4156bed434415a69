"""Who is behind the request in hand, for routes and templates."""

from contextvars import ContextVar
from dataclasses import dataclass

from pydantic import BaseModel, model_validator

from dashboards.access.rules import rule_for
from spc.service.accounts import Caller


@dataclass(frozen=True)
class Visit:
    open: bool = False
    """There are no accounts, and anybody may do anything."""
    caller: Caller | None = None

    def may(self, method: str, path: str) -> bool:
        return self.open or rule_for(method, path).admits(self.caller)

    @property
    def stranger(self) -> bool:
        return not (self.open or self.caller)


VISIT: ContextVar[Visit] = ContextVar("visit")


def visit() -> Visit:
    return VISIT.get(Visit())


def signed(typed: str) -> str:
    """The name that goes on record: a typed one counts only where nobody signs in."""
    caller = visit().caller
    return caller.name if caller else typed


class SignedAct(BaseModel):
    """A request's body whose `who` is the signed-in name, if there is one."""

    @model_validator(mode="before")
    @classmethod
    def _sign(cls, body: object) -> object:
        caller = visit().caller
        return body | {"who": caller.name} if caller and isinstance(body, dict) else body
