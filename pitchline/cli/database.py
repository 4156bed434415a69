"""The database that --data, --db and --config point a command to."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from zoneinfo import ZoneInfo

    from db.store import Store


@contextmanager
def opened(
    config: Path | None,
    data: Path | None,
    db: str | None,
    *,
    timezone: str | None = None,
    create: bool = False,
) -> Iterator[tuple["Store", "ZoneInfo"]]:
    """The store and the plant's time zone. Without `create`, a missing database is an error."""
    from pitchline.settings import Settings

    settings = Settings.load(config, data=data, db=db, timezone=timezone)
    with closing(settings.open_store(create=create)) as store:
        yield store, settings.zone
