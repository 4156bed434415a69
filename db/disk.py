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
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        with path.open("wb") as stream:
            stream.writelines(chunks)
        return
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        write_to_disk(draft, chunks)
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):  # the user knows nothing of the draft
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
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
