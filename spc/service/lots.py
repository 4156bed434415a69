"""The pieces of a lot or of a serial, and what is to become of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from db import lots
from db.lots import Taken
from db.plans import StoredPlan, current_plans
from standards.errors import InputError
from standards.scoring import disposition
from standards.terms import Result
from standards.wording import shown

MOST_READINGS = 30_000


@dataclass(frozen=True)
class Piece:
    """A reading with no serial is a piece by itself, judged on its own feature alone."""

    part: str
    serial: str | None
    readings: Sequence[Taken]
    """Oldest first, with the voided."""
    features: Mapping[str, Result]
    missing: Sequence[str]
    """Planned features that were not gauged. In `features` they are incomplete."""

    @property
    def disposition(self) -> Result:
        return worst(self.features.values())


@dataclass(frozen=True)
class Lot:
    """One part's share of a lot."""

    name: str
    part: str
    pieces: Sequence[Piece]
    readings: Sequence[Taken]
    """Oldest first, with the voided, and with those of its pieces that name no lot or another."""
    planned: Sequence[StoredPlan]

    @property
    def missing(self) -> list[str]:
        """Planned features that were gauged on no piece."""
        gauged = {each.stored.feature_id for each in self.readings if not each.void}
        return [stored.plan.feature for stored in self.planned if stored.feature_id not in gauged]

    @property
    def counts(self) -> Counter[Result]:
        return Counter(piece.disposition for piece in self.pieces)

    @property
    def disposition(self) -> Result:
        return worst([*self.counts, *(Result.INCOMPLETE for _ in self.missing)])


def worst(results: Iterable[Result]) -> Result:
    """A pass only if there is something, and all of it passed."""
    found = set(results)
    if Result.FAIL in found:
        return Result.FAIL
    return Result.PASS if found == {Result.PASS} else Result.INCOMPLETE


def find_lot(connection: Connection, lot: str, part: str | None = None) -> list[Lot]:
    """One for each part that has readings in the lot; none if the lot is unknown."""
    which, named = lots.of_lot(lot, part), f"lot {shown(lot)}"
    _refuse_beyond_limit(lots.count_taken(connection, which, MOST_READINGS + 1), named)
    found, inside = [], lots.taken(connection, which, MOST_READINGS)
    count, plans = len(inside), current_plans(connection)
    for name, own in _by_part(inside):
        serials = list(dict.fromkeys(each.serial for each in own if each.serial and not each.void))
        outside = lots.taken_outside(connection, lot, name, serials, MOST_READINGS + 1 - count)
        count += len(outside)
        _refuse_beyond_limit(count, named)
        readings = sorted([*own, *outside], key=lambda each: (each.time, each.seq))
        planned = [stored for stored in plans if stored.plan.part == name]
        found.append(Lot(lot, name, _pieces(name, readings, planned, lot), readings, planned))
    return found


def find_serial(connection: Connection, serial: str, part: str | None = None) -> list[Piece]:
    """One for each part that has a piece with this serial."""
    which = lots.of_serial(serial, part)
    count = lots.count_taken(connection, which, MOST_READINGS + 1)
    _refuse_beyond_limit(count, f"serial {shown(serial)}")
    plans = current_plans(connection)
    return [
        _piece(name, own, [stored for stored in plans if stored.plan.part == name], None)
        for name, own in _by_part(lots.taken(connection, which, MOST_READINGS))
    ]


def _refuse_beyond_limit(count: int, named: str) -> None:
    if count > MOST_READINGS:
        raise InputError(
            f"{named} has more than {MOST_READINGS:,} readings, the most that are judged at once"
        )


def _by_part(readings: Iterable[Taken]) -> list[tuple[str, list[Taken]]]:
    parts = defaultdict(list)
    for each in readings:
        parts[each.stored.plan.part].append(each)
    return sorted(parts.items())


def _pieces(
    part: str, readings: Iterable[Taken], planned: Sequence[StoredPlan], lot: str
) -> list[Piece]:
    """In the order first gauged. What has only voided readings is no piece."""
    together = defaultdict(list)
    for each in readings:
        together[each.serial or each.seq].append(each)
    return [
        _piece(part, own, planned if own[0].serial else (), lot)
        for own in together.values()
        if not all(each.void for each in own)
    ]


def _piece(
    part: str, readings: Sequence[Taken], planned: Sequence[StoredPlan], lot: str | None
) -> Piece:
    gauged: dict[str, list[Taken]] = {stored.plan.feature: [] for stored in planned}
    for each in readings:
        if not each.void:
            gauged.setdefault(each.stored.plan.feature, []).append(each)
    features = {name: _of_feature(own, lot) for name, own in gauged.items()}
    missing = [name for name, own in gauged.items() if not own]
    return Piece(part, readings[0].serial or None, readings, features, missing)


def _of_feature(readings: Sequence[Taken], lot: str | None) -> Result:
    """Serials may start again in each lot, so another lot's reading can condemn but not clear."""
    own = [each for each in readings if lot is None or each.lot in (lot, None)]
    views = (readings, own) if len(own) < len(readings) else (readings,)
    return worst(map(_judged, views))


def _judged(readings: Sequence[Taken]) -> Result:
    """By the plan revision of the latest reading: a later revision changes no record."""
    if not readings:
        return Result.INCOMPLETE
    return disposition((each.reading for each in readings), readings[-1].stored.plan)
