"""Stored readings as a DataFrame."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import fields
from datetime import date
from itertools import islice
from os import PathLike, fspath
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import httpx
import pandas as pd

from db.errors import StoreError
from db.export import stream_readings
from db.listing import Selection
from db.reading_columns import COLUMNS, Column, Type, flat
from pitchline.settings import Settings
from spc.service.clock import instant
from standards.errors import InputError
from standards.terms import Kind, Result
from standards.validation import text
from standards.wording import either, refuse_unknown, shown

_ROWS_A_PAGE = 5000
_PATIENCE_SECONDS = 60
_BOUNDS = ("since", "until")
_FILTERS = tuple(field.name for field in fields(Selection))
_CHOICES = {"result": tuple(Result), "kind": tuple(Kind)}
_DTYPES = {
    Type.TEXT: "string",
    Type.INTEGER: "Int64",
    Type.NUMBER: "Float64",
    Type.BOOLEAN: "boolean",
    Type.TIME: "datetime64[us, UTC]",
}


def readings(
    source: str | PathLike[str] | None = None,
    *,
    token: str | None = None,
    timezone: str | None = None,
    **filters: object,
) -> pd.DataFrame:
    """One row for each stored reading, in the order of storage. Voided ones are marked `void`.

    `source` is a data folder, a database URL or a service's URL; by default, what the commands
    would use. `token` goes to a service as a bearer token.

    The filters are part, feature, station, lot, serial, result, machine, operator, gauge, kind,
    void, since and until (not included). `timezone` is that of the frame's times and of a bound
    without an offset: by default the service's, or else PITCHLINE_TIMEZONE or this machine's.
    """
    refuse_unknown(filters, _FILTERS, "filter")
    wanted = {name: _checked(name, value) for name, value in filters.items()}
    wanted = {name: value for name, value in wanted.items() if value is not None}
    place = None if source is None else fspath(source)
    settings = Settings.load(timezone=timezone)
    if place and place.lower().startswith(("http://", "https://")):
        with _client(place, token) as client:
            zone = settings.zone if timezone else _zone_of(client)
            return _frame(_fetched(client, _resolved(wanted, zone)), zone)
    selection = Selection(**_resolved(wanted, settings.zone))
    with closing(_pointed_at(settings, place).open_store(create=False)) as store:
        return _frame(stream_readings(store, selection), settings.zone)


def _checked(name: str, value: object) -> object:
    if value is None:
        return None
    if name in _BOUNDS:
        return value.isoformat() if isinstance(value, date) else str(value)
    if name == "void":
        if not isinstance(value, bool):
            raise InputError(f"void must be True or False, not {shown(value)}")
        return value
    try:
        word = text(value)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None
    if name in _CHOICES and word not in _CHOICES[name]:
        raise InputError(f"{name} must be {either(_CHOICES[name])}, not {shown(value)}")
    return word


def _resolved(wanted: dict[str, Any], zone: ZoneInfo) -> dict[str, Any]:
    return wanted | {name: instant(wanted[name], zone, name) for name in _BOUNDS if name in wanted}


def _pointed_at(settings: Settings, place: str | None) -> Settings:
    if place is None:
        return settings
    if "://" not in place:
        return settings.model_copy(update={"data": Path(place).expanduser(), "db": None})
    if place.startswith("sqlite") and not Path(place.partition(":///")[2].split("?")[0]).is_file():
        raise InputError(f"there is no database at {place}")
    return settings.model_copy(update={"db": place})


def _client(url: str, token: str | None) -> httpx.Client:
    if token and not (token.isascii() and token.isprintable() and token == token.strip()):
        raise InputError("the token holds a line break or another character that no token has")
    try:
        local = httpx.URL(url).host in ("localhost", "127.0.0.1", "::1")
    except httpx.InvalidURL as error:
        raise InputError(f"the service's URL is not valid: {error}") from None
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(
        base_url=url, headers=headers, timeout=_PATIENCE_SECONDS, trust_env=not local
    )


def _get(client: httpx.Client, **parameters: Any) -> httpx.Response:
    service = f"the service at {client.base_url.netloc.decode()}"
    try:
        answer = client.get("api/v1/readings", params=parameters)
    except httpx.HTTPError as error:
        raise StoreError(f"{service} does not answer: {error}") from error
    if not answer.is_success:
        refusal = InputError if answer.is_client_error else StoreError
        raise refusal(f"{service} answered {answer.status_code}: {answer.text[:300]}")
    if "Pitchline-Timezone" not in answer.headers:
        raise InputError(f"{service} is not Pitchline")
    return answer


def _zone_of(client: httpx.Client) -> ZoneInfo:
    return ZoneInfo(_get(client, limit=1).headers["Pitchline-Timezone"])


def _fetched(client: httpx.Client, wanted: dict[str, Any]) -> Iterator[dict[str, Any]]:
    after = "0"
    while True:
        page = _get(client, **wanted, after=after, limit=_ROWS_A_PAGE).json()
        yield from page["items"]
        if len(page["items"]) < _ROWS_A_PAGE:
            return
        after = page["next"]


def _frame(items: Iterable[dict[str, Any]], zone: ZoneInfo) -> pd.DataFrame:
    rows, parts = map(flat, items), list[pd.DataFrame]()
    while (some := list(islice(rows, _ROWS_A_PAGE))) or not parts:
        parts.append(pd.DataFrame({c.name: _series(c, some, zone) for c in COLUMNS}))
    # A service gives a reading again if it is voided between two pages.
    whole = pd.concat(parts).drop_duplicates("seq", keep="last")
    return whole.sort_values("seq", ignore_index=True)


def _series(column: Column, rows: list[dict[str, Any]], zone: ZoneInfo) -> "pd.Series[Any]":
    dtype = pd.CategoricalDtype(list(column.choices)) if column.choices else _DTYPES[column.type]
    series: pd.Series[Any] = pd.Series([row[column.name] for row in rows], dtype=dtype)
    return series.dt.tz_convert(zone) if column.type is Type.TIME else series
