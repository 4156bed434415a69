"""The job: what a station is gauging now. The service publishes it, and the collector follows."""

from typing import Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from daq import message
from standards.errors import InputError
from standards.steps import Step
from standards.validation import Text, complaint
from standards.wording import either, shown

MOST_STEPS = 500


class Assignment(BaseModel):
    """What a person chooses. `step` and `serial` say where the piece in hand stands."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    part: Text = Field(min_length=1)
    lot: Text | None = None
    operator: Text | None = None
    machine: Text | None = None
    tool: Text | None = None
    serial: Text | None = None
    step: Text | None = None

    @classmethod
    def checked(cls, fields: object) -> Self:
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise InputError(complaint(error)) from None

    def __str__(self) -> str:
        named = {name: getattr(self, name) for name in Assignment.model_fields}
        return ", ".join(f"{name} {shown(value)}" for name, value in named.items() if value)

    def context(self) -> dict[str, str]:
        """The fields that go on every reading of this part."""
        names = ("lot", "operator", "machine", "tool")
        return {name: value for name in names if (value := getattr(self, name))}


class Job(Assignment):
    model_config = ConfigDict(extra="ignore")

    id: Text | None = None
    """New each time the job is set, so that setting it again differs from publishing it again."""
    steps: tuple[Step, ...] = Field((), max_length=MOST_STEPS)

    @model_validator(mode="after")
    def _names_are_clear(self) -> Self:
        names = [step.name for step in self.steps]
        if len(set(names)) < len(names):
            raise ValueError("two steps have the same name")
        if self.step and self.step not in names:
            choice = f"choose {either(names)}" if names else "there are none"
            raise ValueError(f"step {shown(self.step)} is not one of this part's steps: {choice}")
        return self

    def as_dict(self) -> dict[str, object]:
        return self.model_dump(mode="json", exclude_none=True)


def encode_job(job: Job | None) -> bytes:
    """No job is `null`: an empty message is not retained for a station that is away."""
    return message.encode(job and job.as_dict())


def decode_job(payload: bytes) -> Job | None:
    match message.decode(payload or b"null"):
        case [None]:
            return None
        case [dict() as fields]:
            return Job.checked(fields)
    raise InputError("a job is one JSON object, or null")
