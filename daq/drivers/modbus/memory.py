"""The last counter seen, and its part until that is in the outbox. It outlives a kill."""

import os
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from daq.drivers.protocol import Frame


@dataclass(frozen=True)
class Memory:
    counter: int
    unsaved: tuple[Frame, ...] = ()


_JSON = TypeAdapter(Memory)


def recall(path: Path) -> Memory | None:
    """Raises ValueError if the file is damaged."""
    try:
        return _JSON.validate_json(path.read_bytes())
    except FileNotFoundError:
        return None


def remember(path: Path, memory: Memory) -> None:
    draft = Path(f"{path}.new")
    try:
        with draft.open("wb") as file:
            file.write(_JSON.dump_json(memory))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from error
