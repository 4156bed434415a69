"""Writing files that outlive a power cut, and that nobody sees half written."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path


def write_to_disk(path: Path, chunks: Iterable[bytes]) -> None:
    with path.open("xb") as file:
        file.writelines(chunks)
        file.flush()
        os.fsync(file.fileno())


def save(path: Path, chunks: Iterable[bytes]) -> None:
    """The whole file appears, or what was there stays."""
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        write_to_disk(draft, chunks)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def sync_folder(path: Path) -> None:
    """Put the names of its files on the disk. Windows has no way to ask for that."""
    if os.name == "posix":
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
