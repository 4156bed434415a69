"""Everything that changes the register. Each act is kept with who did it and why."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Connection

from db.calibrations import add_calibration
from db.gauges import Act, Registered, record_act, registered
from db.store import Store
from spc.service.gauges.state import last_calibration, withdrawal
from spc.service.signing import given
from standards.calibration.gauge import GAUGED_SIDE, Gauge, check_size
from standards.calibration.limits import gauge_limits
from standards.conversion import in_unit
from standards.errors import InputError
from standards.exact import exact
from standards.gauge_ids import BETWEEN_IDS
from standards.terms import Element
from standards.validation import number
from standards.wording import shown

_SKEW = timedelta(minutes=5)
_FIRST_YEAR = 1900
_WIRE_CHANGE = 0.02  # far more than wires wear, and far less than a slip of the unit


def find_gauge(connection: Connection, gauge_id: str) -> Registered:
    if entry := registered(connection, given(gauge_id, "the gauge's id")):
        return entry
    raise InputError(f"the register has no gauge {shown(gauge_id)}")


def add_gauge(store: Store, gauge: Gauge, *, who: str, why: str) -> None:
    with store.writing() as connection:
        if entry := registered(connection, gauge.id):
            raise _taken(entry)
        _put(connection, gauge, who, why)


def change_gauge(
    store: Store, gauge_id: str, keys: Mapping[str, object], *, who: str, why: str
) -> bool:
    """Keys that are left out stay, and None or "" clears one. False if nothing differs."""
    with store.writing() as connection:
        old = find_gauge(connection, gauge_id).gauge
        new = Gauge.checked({**old.model_dump(mode="json"), **keys})
        if new.id != old.id:
            raise InputError("a gauge keeps its id, because readings name it: add a new gauge")
        return _put(connection, new, who, why) is not None


def load_gauges(
    store: Store, gauges: Iterable[Gauge], *, who: str, why: str
) -> dict[str, Act | None]:
    """Add or change them, all or none. Says what befell each."""
    with store.writing() as connection:
        return {gauge.id: _put(connection, gauge, who, why) for gauge in gauges}


def withdraw_gauge(store: Store, gauge_id: str, *, who: str, why: str) -> None:
    with store.writing() as connection:
        entry = find_gauge(connection, gauge_id)
        if withdrawal(entry, datetime.now(UTC)):
            raise InputError(f"gauge {shown(gauge_id)} is withdrawn already")
        _record(connection, entry.gauge, Act.WITHDRAWN, who, why)


def return_gauge(store: Store, gauge_id: str, *, who: str, why: str) -> None:
    with store.writing() as connection:
        entry, now = find_gauge(connection, gauge_id), datetime.now(UTC)
        if (last := last_calibration(entry, now)) and not last.passed:
            raise InputError(
                f"gauge {shown(gauge_id)} failed its calibration: it must pass one first"
            )
        if not withdrawal(entry, now):
            raise InputError(f"gauge {shown(gauge_id)} is not withdrawn")
        _record(connection, entry.gauge, Act.RETURNED, who, why)


def record_calibration(
    store: Store,
    gauge_id: str,
    *,
    time: datetime,
    passed: bool,
    size: float | None,
    who: str,
    record: dict[str, Any],
) -> int:
    """Gives its number. `size`, in the gauge's unit, is the figure whose wear is charted.

    The size of a wire set's newest calibration, if it passed, becomes the set's diameter.
    """
    who = given(who, "who")
    if time > datetime.now(UTC) + _SKEW or time.year < _FIRST_YEAR:
        raise InputError(f"a calibration's date must lie between {_FIRST_YEAR} and now")
    with store.writing() as connection:
        entry = find_gauge(connection, gauge_id)
        gauge = entry.gauge
        found = add_calibration(
            connection, gauge.id, time=time, passed=passed, size=size, who=who, record=record
        )
        if gauge.diameter and size and passed and all(c.time <= time for c in entry.calibrations):
            _put(
                connection, gauge.model_copy(update={"diameter": size}), who, f"calibration {found}"
            )
    return found


def record_certificate(
    store: Store, gauge_id: str, *, time: datetime, passed: bool, size: object, who: str, why: str
) -> int:
    """The result of a calibration made elsewhere. `why` names its certificate."""
    with store.reading() as connection:
        gauge = find_gauge(connection, gauge_id).gauge
    figure = None if size in (None, "") else _size(gauge, size, passed)
    record = {"certificate": given(why, "the certificate")}
    return record_calibration(
        store, gauge_id, time=time, passed=passed, size=figure, who=who, record=record
    )


def _size(gauge: Gauge, typed: object, passed: bool) -> float:
    try:
        size = number(typed)
    except ValueError as error:
        raise InputError(f"size {error}") from None
    if gauge.type in GAUGED_SIDE:
        check_size("size", size, Element.PITCH, in_unit(gauge.gauged(), gauge.length_unit))
    elif gauge.diameter and abs(size / gauge.diameter - 1) > _WIRE_CHANGE:
        raise InputError(
            f"size {size:g} is far from these wires' {gauge.diameter:g} {gauge.length_unit}: "
            "wrong unit or wrong gauge?"
        )
    limits = None
    with suppress(InputError):
        limits = gauge_limits(gauge)
    if passed and limits and not limits.in_use[0] <= exact(size) <= limits.in_use[1]:
        raise InputError(f"size {size:g} cannot have passed: the limits are {limits}")
    return size


def _put(connection: Connection, gauge: Gauge, who: str, why: str) -> Act | None:
    entry = registered(connection, gauge.id)
    if not entry and (mark := BETWEEN_IDS.search(gauge.id)):
        raise InputError(f"an id cannot hold {mark[0]!r}, which in a file parts one from the next")
    if entry and entry.gauge.id != gauge.id:
        raise _taken(entry)
    if entry and entry.gauge == gauge:
        return None
    if entry and entry.calibrations:
        old = entry.gauge
        if (old.type, old.length_unit) != (gauge.type, gauge.length_unit):
            raise InputError(
                f"gauge {shown(gauge.id)} has calibrations, so its type and unit cannot change"
            )
    act = Act.CHANGED if entry else Act.ADDED
    _record(connection, gauge, act, who, why)
    return act


def _taken(entry: Registered) -> InputError:
    return InputError(f"the register has a gauge {shown(entry.gauge.id)} already: change that one")


def _record(connection: Connection, gauge: Gauge, act: Act, who: str, why: str) -> None:
    record_act(connection, gauge, act, given(who, "who"), given(why, "why"))
