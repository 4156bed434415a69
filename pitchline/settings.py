"""Settings: from flags, else PITCHLINE_* variables, else a TOML file, else the defaults."""

import re
from dataclasses import fields
from datetime import time
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import tzlocal
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, EnvSettingsSource, NoDecode, SettingsConfigDict
from sqlalchemy import URL

from daq.files import read_text
from daq.mqtt.address import Broker
from daq.mqtt.credentials import Credentials
from daq.mqtt.topics import DEFAULT_PREFIX
from dashboards.reports.document import Letterhead, Paper
from db.store import Store, sqlite_url
from pitchline.logs import LogFormat
from spc.service.shifts import THREE_SHIFTS, ShiftRule, Shifts
from standards.errors import InputError
from standards.toml import parse_toml
from standards.wording import refuse_unknown

Port = Annotated[int, Field(ge=0, le=65535)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PITCHLINE_", env_ignore_empty=True, frozen=True)

    data: Path = Path("pitchline-data")
    db: str | None = Field(default=None, repr=False)
    host: str = "127.0.0.1"
    port: Port = 8000
    public_url: str | None = None
    session_hours: float = Field(default=12, gt=0, le=10_000)
    tls_cert: Path | None = None
    tls_key: Path | None = None
    broker: str | None = Field(default=None, repr=False)
    broker_ca: Path | None = None
    broker_user: str | None = None
    broker_password: str | None = Field(default=None, repr=False)
    broker_password_file: Path | None = None
    broker_wait: float = Field(default=10, ge=0)
    mqtt_port: Port = 1883
    prefix: str = DEFAULT_PREFIX
    role: Literal["all", "intake", "web"] = "all"
    log_format: LogFormat = "plain"
    worker: str | None = Field(default=None, pattern=r"^[A-Za-z0-9._-]{1,64}$")
    timezone: str | None = None
    shift: Annotated[tuple[ShiftRule, ...], NoDecode] = THREE_SHIFTS
    silence_minutes: float = Field(default=120, ge=0, le=100_000)
    webhook: str | None = Field(default=None, repr=False)
    smtp: str | None = Field(default=None, repr=False)
    mail_from: str | None = None
    mail_to: Annotated[tuple[str, ...], NoDecode] = ()
    sparkplug_group: str | None = None
    sparkplug_node: str | None = None
    sparkplug_primary_host: str | None = None
    sparkplug_broker: str | None = Field(default=None, repr=False)
    sparkplug_broker_ca: Path | None = None
    sparkplug_broker_user: str | None = None
    sparkplug_broker_password: str | None = Field(default=None, repr=False)
    sparkplug_broker_password_file: Path | None = None
    organisation: str = Field(default="", max_length=200)
    paper: Paper = "a4"
    backups: Path | None = None
    backup_at: time | None = None
    backup_keep: int = Field(default=7, ge=1)
    export_folder: Path | None = None
    export_format: Literal["csv", "xlsx", "parquet", "jsonl", "dfq"] = "csv"
    export_minutes: float = Field(default=15, gt=0, le=100_000)
    reports: Path | None = None
    shift_reports: Annotated[tuple[Literal["shift", "lot", "capability"], ...], NoDecode] = (
        "shift",
    )

    @field_validator("shift", mode="before")
    @classmethod
    def _read_shifts(cls, tables: object) -> list[ShiftRule]:
        if not isinstance(tables, list | tuple):
            raise InputError("write each shift as a [[shift]] table in the settings file")
        return [each if isinstance(each, ShiftRule) else ShiftRule.parse(each) for each in tables]

    @field_validator("mail_to", "shift_reports", mode="before")
    @classmethod
    def _split_list(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("public_url")
    @classmethod
    def _read_origin(cls, url: str | None) -> str | None:
        """As a browser writes it in the Origin header."""
        if url is None:
            return None
        if not (
            found := re.fullmatch(r"(https?)://([a-z0-9.-]+|\[[0-9a-f:]+\])(:\d+)?/?", url.lower())
        ):
            raise InputError("write it like https://spc.example.com, with no path")
        scheme, host, port = found.groups("")
        return (
            f"{scheme}://{host}{port.removeprefix(':443' if scheme == 'https' else ':80') and port}"
        )

    @field_validator("backup_at", mode="before")
    @classmethod
    def _read_time_of_day(cls, value: object) -> object:
        if value is None or re.fullmatch(r"\d\d:\d\d(:\d\d)?", str(value)):
            return value
        raise InputError('write a time of day in plant time, such as "02:30"')

    @classmethod
    def load(cls, config: Path | None = None, **flags: Any) -> Self:
        """A flag that is None was not given."""
        given = {name: value for name, value in flags.items() if value is not None}
        try:
            return cls(**(_from_file(config) | EnvSettingsSource(cls)() | given))
        except ValidationError as error:
            first = error.errors()[0]
            cause = first["msg"].removeprefix("Value error, ")
            raise InputError(f"setting {first['loc'][0]}: {cause}") from None

    @property
    def zone(self) -> ZoneInfo:
        """The plant's time zone; by default, this machine's."""
        try:
            return ZoneInfo(self.timezone or tzlocal.get_localzone_name() or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(
                f"unknown time zone {self.timezone or 'on this machine'}: "
                "give --timezone a name like Europe/Berlin"
            ) from None

    @property
    def shifts(self) -> Shifts:
        return Shifts(self.zone, self.shift)

    @property
    def letterhead(self) -> Letterhead:
        return Letterhead(self.zone, self.organisation, self.paper)

    @property
    def backup_folder(self) -> Path:
        return self.backups or self.data / "backups"

    def broker_at(self, setting: Literal["broker", "sparkplug_broker"]) -> Broker | None:
        """The outside broker that a setting names, with the credentials set beside it."""
        if not (url := getattr(self, setting)):
            return None
        beside = {key.name: getattr(self, f"{setting}_{key.name}") for key in fields(Credentials)}
        try:
            return Credentials(**beside).at(url)
        except InputError as error:
            raise InputError(f"setting {setting}: {error}") from None

    @property
    def secrets(self) -> list[str | None]:
        """What no log may show, beside the passwords within URLs."""
        brokers = (self.broker_at("broker"), self.broker_at("sparkplug_broker"))
        return [self.webhook, *(broker.password for broker in brokers if broker)]

    def open_store(self, *, create: bool = True) -> Store:
        return Store.open(self.database(create=create))

    def database(self, *, create: bool = True) -> str | URL:
        file = self.data / "pitchline.db"
        if not (create or self.db or file.exists()):
            raise InputError(f"there is no database in {self.data}: name its folder with --data")
        return self.db or sqlite_url(file)


def _from_file(config: Path | None) -> dict[str, Any]:
    if config is None:
        return {}
    values = parse_toml(read_text(config), config)
    values = {name.replace("-", "_"): value for name, value in values.items()}
    try:
        refuse_unknown(values, Settings.model_fields, "setting")
    except InputError as error:
        raise InputError(f"{config}: {error}") from None
    for name, value in values.items():
        if isinstance(value, str) and Settings.model_fields[name].annotation in (Path, Path | None):
            values[name] = config.parent / Path(value).expanduser()
    return values
