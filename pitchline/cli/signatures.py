"""Commands that share flags without each spelling them out."""

from collections.abc import Callable, Sequence
from inspect import Parameter, Signature


def declare(command: Callable[..., None], parameters: Sequence[Parameter]) -> None:
    """Make Typer see these parameters on a function that takes `**arguments`."""
    vars(command)["__signature__"] = Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
