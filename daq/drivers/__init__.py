"""Instrument drivers, by the name that a station file gives them."""

from collections.abc import Sequence
from contextlib import suppress

from daq.drivers import (
    digimatic,
    folder,
    heidenhain_nd,
    mitutoyo_mux,
    mitutoyo_uwave,
    modbus,
    opto_rs232,
    text,
)
from daq.drivers.lines import LineDriver
from daq.drivers.protocol import Frame
from daq.drivers.registry import Registry

DRIVERS = Registry(
    {
        "mitutoyo-mux": mitutoyo_mux.DRIVER,
        "mitutoyo-uwave": mitutoyo_uwave.DRIVER,
        "digimatic": digimatic.DRIVER,
        "opto-rs232": opto_rs232.DRIVER,
        "heidenhain-nd": heidenhain_nd.DRIVER,
        "text": text.DRIVER,
        "modbus": modbus.DRIVER,
        "folder": folder.DRIVER,
    }
)


def interpret(line: bytes) -> dict[str, Sequence[Frame]]:
    """What each line driver, with its default keys, makes of one line without its line end."""
    heard = {}
    for name, driver in DRIVERS.items():
        if isinstance(driver, LineDriver):
            with suppress(Exception):  # Another package's driver may have no defaults to work with.
                heard[name] = driver.parse(line, driver.hookup.model_construct(port=""))
    return heard
