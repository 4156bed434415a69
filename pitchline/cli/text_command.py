"""A command whose parameters are all plain text or flags, and so need no conversion."""

from typing import Any

from typer.core import TyperCommand


class _Unconverted:
    def coerce(self, value: object, **_: object) -> object:
        return value


class TextCommand(TyperCommand):
    """Starts in about half the time: Typer otherwise loads pydantic to turn text into text.

    A Typer that has no `get_runtime_param` never calls ours, and converts as usual.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for parameter in self.params:
            vars(parameter)["get_runtime_param"] = _Unconverted
