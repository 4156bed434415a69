"""What all shapes share."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

Passed = Annotated[int, Field(alias="pass")]


class Shape(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Paged(Shape):
    next: str
    """Pass it as `after` to go on. Empty `items` means that you have caught up."""


def refusal(description: str) -> dict[str, Any]:
    faults = {"type": "array", "items": {"type": "object"}}
    detail = {"anyOf": [{"type": "string"}, faults], "description": "The cause, or each fault"}
    schema = {"type": "object", "properties": {"detail": detail}, "required": ["detail"]}
    return {"description": description, "content": {"application/json": {"schema": schema}}}


REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": refusal("The request is refused"),
    503: refusal("The database is down"),
}
