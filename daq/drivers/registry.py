"""Our own drivers, and those that other packages add."""

import logging
from collections.abc import Iterator, Mapping
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from daq.drivers.protocol import Driver, Hookup

log = logging.getLogger(__name__)

ENTRY_POINT_GROUP = "pitchline.drivers"


class Registry(Mapping[str, Driver[Any]]):
    """Other packages are not imported until a name that is not ours is asked for."""

    def __init__(self, own: Mapping[str, Driver[Any]]) -> None:
        self._own = own

    def __getitem__(self, name: str) -> Driver[Any]:
        return self._own[name] if name in self._own else self._added[name]

    def __iter__(self) -> Iterator[str]:
        return iter([*self._own, *self._added])

    def __len__(self) -> int:
        return len(self._own) + len(self._added)

    @cached_property
    def _added(self) -> dict[str, Driver[Any]]:
        added: dict[str, Driver[Any]] = {}
        for point in entry_points(group=ENTRY_POINT_GROUP):
            try:
                if point.name in self._own or point.name in added:
                    raise ValueError("another driver has that name")
                added[point.name] = _load(point)
            except (Exception, SystemExit) as error:
                log.warning("the driver %r (%s) is left out: %r", point.name, point.value, error)
        return added


def _load(point: EntryPoint) -> Driver[Any]:
    driver: Driver[Any] = point.load()
    if not issubclass(driver.hookup, Hookup) or not callable(driver.connect):
        raise TypeError("a driver needs `hookup`, a subclass of Hookup, and `connect`")
    return driver
