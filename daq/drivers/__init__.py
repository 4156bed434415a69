"""Instrument drivers, by the name that a station file gives them."""

from collections.abc import Mapping, Sequence
from typing import Any

from daq.drivers import mitutoyo_mux
from daq.drivers.lines import LineDriver
from daq.drivers.protocol import Driver, Frame

DRIVERS: Mapping[str, Driver[Any]] = {"mitutoyo-mux": mitutoyo_mux.DRIVER}


def interpret(line: bytes) -> dict[str, Sequence[Frame]]:
    """What each line driver, with its default keys, makes of one line without its line end."""
    return {
        name: driver.parse(line, driver.hookup.model_construct(port=""))
        for name, driver in DRIVERS.items()
        if isinstance(driver, LineDriver)
    }
