"""The lot inspection report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from dashboards.figures.scale import written
from dashboards.reports import readings as words
from dashboards.reports.document import (
    Banner,
    Block,
    Document,
    Facts,
    Heading,
    Letterhead,
    Signatures,
    Table,
    Text,
    Toned,
)
from dashboards.reports.readings import listed, result_cell
from db.lots import Taken
from spc.service.lots import Lot, Piece, find_lot
from standards.errors import InputError
from standards.serials import marking
from standards.terms import Result
from standards.wording import counted, either, shown

_RULE = (
    "A piece passes when every planned feature passes. A failed check stands until the same "
    "check is made again. Voided readings count for nothing. The lot passes when every piece "
    "gauged passes; this report says nothing of pieces that were not gauged."
)
_UNNUMBERED = "A reading with no serial counts as one piece, judged on its own feature alone."


def lot_report(
    connection: Connection, name: str, part: str | None, letterhead: Letterhead
) -> Document:
    """`part` is needed only where several share the lot's name."""
    found = find_lot(connection, name, part)
    if not found:
        of_part = f" of part {shown(part)}" if part else ""
        raise InputError(f"no reading{of_part} names lot {shown(name)}")
    if len(found) > 1:
        parts = either(shown(lot.part) for lot in found[:10])
        raise InputError(f"lot {shown(name)} holds several parts: choose {parts}")
    [lot] = found
    blocks = list(_blocks(lot, letterhead))
    return Document("Lot inspection report", f"Lot {lot.name} · {lot.part}", blocks)


def _blocks(lot: Lot, letterhead: Letterhead) -> Iterator[Block]:
    standing = [each for each in lot.readings if not each.void]
    yield _conclusion(lot)
    yield from words.unapproved({each.stored for each in standing})
    yield Facts(
        {
            "Part": lot.part,
            "Lot": lot.name,
            "Pieces gauged": f"{len(lot.pieces):,}",
            "Readings": f"{len(standing):,}",
            "Marginal readings": f"{sum(each.verdict['marginal'] for each in standing):,}",
            "Voided readings": f"{len(lot.readings) - len(standing):,}",
            "Stations": listed(each.station for each in standing),
            "Gauged": letterhead.span([each.time for each in lot.readings]),
        }
    )
    features = defaultdict(list)
    for each in lot.readings:
        features[each.stored.plan.feature].append(each)
    places = {name: words.decimals(own) for name, own in features.items()}
    for name, own in sorted(features.items()):
        yield from _feature(lot, name, [each for each in own if not each.void], places[name])
    numbered = all(piece.serial for piece in lot.pieces)
    yield Text(_RULE if numbered else f"{_RULE} {_UNNUMBERED}", small=True)
    yield Signatures(("Inspected by", "Released by"))
    yield from _held(lot, letterhead)
    yield from words.exceptions(lot.readings, letterhead)
    yield Heading("All readings")
    yield _readings(lot, places, letterhead)


def _conclusion(lot: Lot) -> Banner:
    counts, result = lot.counts, lot.disposition
    detail = (
        f"{counted(len(lot.pieces), 'piece')} gauged: {counts[Result.PASS]:,} passed, "
        f"{counts[Result.FAIL]:,} failed, {counts[Result.INCOMPLETE]:,} incomplete."
    )
    if missing := lot.missing:
        detail += f" Planned but gauged on no piece: {listed(missing)}."
    return Banner(f"Lot disposition: {result.upper()}", words.TONES[result], detail)


def _feature(lot: Lot, name: str, readings: Sequence[Taken], places: int) -> Iterator[Block]:
    """One set of facts for each revision and stage that it was gauged under."""
    if not readings:
        return
    yield Heading(f"Feature: {name}")
    counts = Counter(piece.features[name] for piece in lot.pieces if name in piece.features)
    yield Text("Pieces: " + ", ".join(f"{counts[each]:,} {each}" for each in words.TONES) + ".")
    setups = defaultdict(list)
    for each in readings:
        setups[each.stored, each.reading.stage].append(each)
    for (stored, stage), own in setups.items():
        facts = words.requirement(stored.plan, stage) | {"Plan revision": words.revision(stored)}
        facts |= words.gauging(stored.plan, stage, [each.reading for each in own])
        if values := [v for each in own if (v := each.verdict["pitch_diameter"]) is not None]:
            least, most, mean = (
                written(v, places) for v in (min(values), max(values), sum(values) / len(values))
            )
            facts["Found"] = (
                f"pitch diameter {least} to {most} {own[0].verdict['thread_unit']}, "
                f"mean {mean}, in {counted(len(values), 'reading')}"
            )
        yield Facts(facts | words.equipment([each.reading for each in own]))


def _held(lot: Lot, letterhead: Letterhead) -> Iterator[Block]:
    rows = [
        (
            marking(piece.serial)
            or f"no. {number}, gauged {letterhead.when(piece.readings[0].time)}",
            result_cell(piece.disposition),
            "; ".join(
                f"{name}: {'not gauged' if name in piece.missing else result}"
                for name, result in piece.features.items()
                if result is not Result.PASS
            ),
        )
        for number, piece in enumerate(lot.pieces, 1)
        if piece.disposition is not Result.PASS
    ]
    if rows:
        yield Heading(f"Pieces that did not pass ({len(rows):,})")
        yield Table(("Piece", "Disposition", "Features"), rows)


def _readings(lot: Lot, places: dict[str, int], letterhead: Letterhead) -> Table:
    """Piece by piece. Columns that would say the same in every row are left empty."""
    ordered = [each for piece in lot.pieces for each in piece.readings]
    owners = {
        each.seq: (n, piece) for n, piece in enumerate(lot.pieces, 1) for each in piece.readings
    }
    ordered += [each for each in lot.readings if each.seq not in owners]
    unmarked = not all(marking(piece.serial) for piece in lot.pieces)
    revised = len({each.stored for each in ordered}) > len(places)
    units = {each.verdict["thread_unit"] for each in ordered}
    heading = "Pitch diameter" + (f", {min(units)}" if len(units) == 1 else "")
    rows = []
    for each in ordered:
        feature = each.stored.plan.feature
        value = words.diameter(each, places[feature])
        number, piece = owners.get(each.seq, (None, None))
        rows.append(
            (
                f"no. {number}" if unmarked and number else "",
                marking(each.serial) or "",
                "" if each.lot in (None, lot.name) else each.lot or "",
                feature if len(places) > 1 else "",
                str(each.stored.revision) if revised else "",
                letterhead.when(each.time),
                ", ".join(each.reading.gauge),
                words.observed(each, places[feature]),
                f"{value} {each.verdict['thread_unit']}" if value and len(units) > 1 else value,
                _outcome(each, piece),
            )
        )
    headings = ("Piece", "Serial", "Other lot", "Feature", "Rev.", "Time", "Gauge", "Observed")
    return Table((*headings, heading, "Result"), rows, numbers=[heading])


def _outcome(taken: Taken, piece: Piece | None) -> Toned:
    """A step that only awaited the piece's next one is nothing to warn of."""
    awaited = taken.result is Result.INCOMPLETE and not (taken.void or taken.verdict["marginal"])
    if awaited and piece and piece.features.get(taken.stored.plan.feature) is Result.PASS:
        return Toned("Completed later", "plain")
    return words.outcome_cell(taken)
