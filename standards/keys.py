"""A table of keys as people type it, in which a misspelt key is an error."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from standards.validation import NotNegative, Positive
from standards.wording import refuse_unknown, shown


def _pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be [minimum, maximum]")
    return value


def _ordered(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise ValueError("must be [minimum, maximum], with the minimum below the maximum")
    return ends


Ends = Annotated[tuple[Positive, Positive], BeforeValidator(_pair), AfterValidator(_ordered)]
TurnEnds = Annotated[
    tuple[NotNegative, NotNegative], BeforeValidator(_pair), AfterValidator(_ordered)
]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, fields: object) -> object:
        if not isinstance(fields, Mapping):
            raise ValueError(f"must be a table of keys, not {shown(fields)}")
        refuse_unknown(fields, cls.model_fields)
        return fields
