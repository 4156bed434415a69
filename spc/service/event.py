"""Something that happened at a station and is not a reading."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from standards.errors import InputError
from standards.validation import Moment, Text, complaint

EventKind = Literal["void", "tool_change", "offset", "note"]


class Event(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: Text | None = None
    time: Moment | None = None
    kind: EventKind
    reading: Text | None = None
    part: Text | None = None
    feature: Text | None = None
    machine: Text | None = None
    operator: Text | None = None
    text: Text | None = None
    reason: Text | None = None

    @property
    def voided(self) -> str | None:
        """A note may name a reading too, and must not void it."""
        return self.reading if self.kind == "void" else None


def parse_event(fields: Mapping[str, object]) -> Event:
    try:
        event = Event.model_validate({name: v for name, v in fields.items() if v not in (None, "")})
    except ValidationError as error:
        raise InputError(complaint(error)) from None
    if event.kind == "void" and not event.reading:
        raise InputError("a void needs reading, the id of the reading that it takes back")
    return event
