"""Commands whose parameters are all plain text or flags, and so need no conversion."""

from typing import Any

from typer.core import TyperCommand, TyperGroup


class _Unconverted:
    def coerce(self, value: object, **_: object) -> object:
        return value


def _unconverted(parameters: list[Any]) -> list[Any]:
    # A Typer that has no `get_runtime_param` never calls ours, and converts as usual.
    for parameter in parameters:
        parameter.get_runtime_param = _Unconverted
    return parameters


class TextCommand(TyperCommand):
    """Starts sooner: Typer otherwise loads pydantic, even to turn text into text."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _unconverted(super().get_params(ctx))


class TextGroup(TyperGroup):
    """The same for a group's own options, of which `--help` is always one."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _unconverted(super().get_params(ctx))
