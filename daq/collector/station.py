"""The station file."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from daq.collector.form import Form
from daq.drivers import DRIVERS
from daq.drivers.protocol import Hookup, LengthUnit
from daq.files import read_text
from daq.mqtt.address import Broker
from daq.mqtt.credentials import PASSWORD_VARIABLE, Credentials
from daq.mqtt.topics import DEFAULT_PREFIX, Topics, check_station
from standards.errors import InputError
from standards.toml import parse_toml
from standards.wording import either, refuse_unknown

M = TypeVar("M", bound=BaseModel)
_FileName = Annotated[str, Field(pattern=r"^[^\x00-\x1f]+$")]


@dataclass(frozen=True)
class Instrument:
    driver: str
    hookup: Hookup
    form: Form | None = None
    """Its fixed reading. Without one it serves the job's steps: those in `steps`, or any."""
    steps: tuple[str, ...] = ()
    unit: LengthUnit | None = None
    """What it is set to, for frames that do not say."""

    @property
    def key(self) -> str:
        channel = self.hookup.channel
        return self.hookup.source + ("" if channel is None else f" channel {channel}")


@dataclass(frozen=True)
class Station:
    name: str
    broker: Broker
    topics: Topics
    outbox: Path
    instruments: tuple[Instrument, ...] = ()
    log_format: Literal["plain", "json"] = "plain"


class _StationKeys(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    station: str
    broker: str
    broker_ca: _FileName | None = None
    broker_user: str | None = None
    broker_password_file: _FileName | None = None
    log_format: Literal["plain", "json"] = "plain"
    prefix: str = DEFAULT_PREFIX
    outbox: _FileName | None = None
    instrument: list[dict[str, Any]] = Field(min_length=1)


class _UseKeys(BaseModel):
    """The keys of an `[[instrument]]` that say what its values are, whatever its driver."""

    model_config = ConfigDict(strict=True)

    reading: dict[str, Any] | None = None
    steps: list[str] | None = Field(None, min_length=1)
    unit: LengthUnit | None = None


def load_station(path: Path) -> Station:
    """Read a station file. Relative paths start beside it, wherever the collector is started."""
    document = parse_toml(read_text(path), path)

    def beside(name: str | None) -> Path | None:
        return path.parent / Path(name).expanduser() if name else None

    try:
        keys = checked_keys(_StationKeys, document)
        outbox = beside(keys.outbox) or path.parent / f"{keys.station}.outbox"
        credentials = Credentials(
            beside(keys.broker_ca),
            keys.broker_user,
            os.environ.get(PASSWORD_VARIABLE),
            beside(keys.broker_password_file),
        )
        return Station(
            name=check_station(keys.station),
            broker=credentials.at(keys.broker, usual_user=keys.station),
            topics=Topics(keys.prefix),
            outbox=outbox,
            instruments=_instruments(keys.instrument, path.parent, outbox),
            log_format=keys.log_format,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def by_source(instruments: Iterable[Instrument]) -> dict[str, list[Instrument]]:
    sources: dict[str, list[Instrument]] = {}
    for instrument in instruments:
        sources.setdefault(instrument.hookup.source, []).append(instrument)
    return sources


def _instruments(tables: list[dict[str, Any]], home: Path, outbox: Path) -> tuple[Instrument, ...]:
    instruments: list[Instrument] = []
    for number, table in enumerate(tables, 1):
        try:
            instrument = _instrument(table, home, outbox)
            _check_sharing(instrument, instruments)
        except InputError as error:
            raise InputError(f"instrument {number}: {error}") from None
        instruments.append(instrument)
    return tuple(instruments)


def _instrument(table: dict[str, Any], home: Path, outbox: Path) -> Instrument:
    driver = table.pop("driver", None)
    if driver is None:
        raise InputError(f"driver is missing: choose {either(DRIVERS)}")
    refuse_unknown([driver], list(DRIVERS), "driver")
    model = DRIVERS[driver].hookup
    ours = [key for key in _UseKeys.model_fields if key not in model.model_fields]
    use = checked_keys(_UseKeys, {key: table.pop(key) for key in ours if key in table})
    hookup = checked_keys(model, table, also=("driver", *ours)).placed(home, outbox)
    if use.reading is None:
        return Instrument(driver, hookup, None, tuple(use.steps or ()), use.unit)
    if use.steps:
        raise InputError("give a fixed reading or the job's steps, not both")
    try:
        form = Form.checked(use.reading, needs_part=not hookup.names_part)
        return Instrument(driver, hookup, form, unit=use.unit)
    except InputError as error:
        raise InputError(f"reading: {error}") from None


def _check_sharing(new: Instrument, earlier: list[Instrument]) -> None:
    for number, other in enumerate(earlier, 1):
        if other.hookup.source == new.hookup.source:
            same_driver = other.driver == new.driver
            if clash := new.hookup.conflict(other.hookup) if same_driver else "driver differs":
                raise InputError(
                    f"shares {new.hookup.source} with instrument {number}, but {clash}"
                )


def checked_keys(model: type[M], table: Mapping[str, object], also: tuple[str, ...] = ()) -> M:
    # A misspelt key comes first: it is also why the right one is missing.
    refuse_unknown(table, [*also, *model.model_fields])
    try:
        return model.model_validate(table)
    except ValidationError as invalid:
        error = invalid.errors()[0]
    key = ".".join(part for part in error["loc"] if isinstance(part, str))
    if key == "instrument":
        raise InputError("each instrument needs a table of its own, headed [[instrument]]")
    if error["type"] == "missing":
        raise InputError(f"{key} is missing")
    problem = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    raise InputError(f"{key}: {problem}" if key else problem)
