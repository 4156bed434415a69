"""Instrument drivers, by the name that a station file gives them."""

from collections.abc import Mapping
from typing import Any

from daq.drivers import mitutoyo_mux
from daq.drivers.protocol import Driver

DRIVERS: Mapping[str, Driver[Any]] = {"mitutoyo-mux": mitutoyo_mux.DRIVER}
