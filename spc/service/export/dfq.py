"""The Q-DAS transfer format. Its header counts the characteristics, so values wait on disk."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, NamedTuple

from daq.files.dfq import keys
from daq.files.dfq.keys import Key
from standards.exact import convert, exact
from standards.terms import Unit
from standards.wording import one_line

_TURNS = ("l1", "l2", "l3", "l1_engaged", "l2_engaged", "l3_engaged", "nogo_turns")
_VOID, _GAP = keys.NO_MEASUREMENT
_DECIMALS: dict[str | None, int] = {"mm": 4, "in": 5, "": 5, "turns": 2}
_LONGEST = {
    Key.PART_NUMBER: 30,
    Key.PART_NAME: 80,
    Key.NUMBER: 20,
    Key.NAME: 80,
    Key.BATCH: 14,
    Key.SERIAL: 40,
    Key.TEXT: 255,
}


class _Characteristic(NamedTuple):
    part: str
    feature: str
    name: str
    unit: str | None = None
    """None for an attribute."""
    lower: float | None = None
    upper: float | None = None


def write_dfq(records: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    met: dict[_Characteristic, int] = {}
    with closing(sqlite3.connect("", check_same_thread=False)) as spool:
        spool.execute("CREATE TABLE value (part, characteristic, fields, serial, text)")
        spool.execute("CREATE INDEX by_part ON value (part)")
        for record in records:
            text = " ".join(filter(None, map(record.get, ("station", "id", "operator"))))
            for each, value in _values(record):
                number, fields = met.setdefault(each, len(met)), _fields(record, each, value)
                spool.execute(
                    "INSERT INTO value VALUES (?, ?, ?, ?, ?)",
                    (each.part, number, fields, record.get("serial"), text),
                )
            yield b""
        yield _line(f"K{Key.CHARACTERISTIC_COUNT:04} {len(met)}")
        places: dict[int, tuple[int, str]] = {}
        gaps = ""
        for place, part in enumerate(dict.fromkeys(each.part for each in met), 1):
            yield _keyed(place, {Key.PART_NUMBER: part, Key.PART_NAME: part})
            for each in (each for each in met if each.part == part):
                places[met[each]] = len(places) + 1, gaps
                gaps += _gap(each) + keys.BETWEEN_CHARACTERISTICS
                yield _keyed(len(places), _description(each))
            query = "SELECT * FROM value WHERE part = ? ORDER BY rowid"
            for _, number, fields, serial, text in spool.execute(query, [part]):
                index, before = places[number]
                yield _line(before + fields) + _keyed(index, {Key.SERIAL: serial, Key.TEXT: text})


def _values(record: dict[str, Any]) -> Iterator[tuple[_Characteristic, float]]:
    """An attribute's value is its count of defects."""
    found = record | record.get("from_register", {})
    names, unit = (found["part"], found["feature"]), found["thread_unit"]
    element, limits = found.get("element", "pitch"), (found["lower"], found["upper"])

    def length(name: str) -> float:
        return float(convert(exact(found[name]), Unit(found["unit"]), Unit(unit)))

    if found["pitch_diameter"] is not None:
        yield _Characteristic(*names, "pitch diameter", unit, *limits), found["pitch_diameter"]
    elif "value" in found:
        yield _Characteristic(*names, f"{element} diameter", unit, *limits), length("value")
    for gauge, good in (("go", True), ("nogo", False)):
        if (enters := found.get(f"{gauge}_enters")) is not None:
            name = gauge if element == "pitch" else f"{element} {gauge}"
            yield _Characteristic(*names, name), int(enters != good)
    for name in (*_TURNS, "taper", "crest_flat", "root_flat"):
        if found.get(name) is None:
            continue
        if name.endswith("_flat"):
            yield _Characteristic(*names, name, unit), length(name)
        else:
            yield _Characteristic(*names, name, "turns" if name in _TURNS else ""), found[name]


def _description(each: _Characteristic) -> dict[Key, object]:
    fits = len(each.feature) <= _LONGEST[Key.NUMBER]
    whole = each.feature if each.name == "pitch diameter" else f"{each.feature} {each.name}"
    return {
        Key.NUMBER: each.feature,
        Key.NAME: each.name if fits else whole,
        Key.TYPE: int(each.unit is None),
        Key.DECIMALS: _DECIMALS.get(each.unit),
        Key.LOWER: each.lower,
        Key.UPPER: each.upper,
        Key.UNIT: each.unit,
    }


def _fields(record: dict[str, Any], each: _Characteristic, value: float) -> str:
    fields = [value] if each.unit is not None else [keys.SAMPLE_SIZE_FACTOR, value, 0]
    lot = _text(Key.BATCH, record.get("lot", ""))
    context = [
        _VOID if record["void"] else 0,
        f"{record['time']:%d.%m.%Y/%H:%M:%S}",
        0,
        keys.BATCH_MARK + lot,
        0,
        _catalogued(record.get("operator")),
        _catalogued(record.get("machine")),
    ]
    return keys.BETWEEN_FIELDS.join(map(str, (*fields, *context)))


def _catalogued(name: str | None) -> str:
    """The format has only numbers for operators and machines."""
    return name if name and name.isascii() and name.isdigit() and len(name) < 10 else "0"


def _gap(each: _Characteristic) -> str:
    """A row holds a share for each earlier characteristic. This one says: not measured."""
    # An attribute's status is the fourth field, but some readers look at the second regardless.
    return keys.BETWEEN_FIELDS.join(("0", _GAP) * (2 if each.unit is None else 1))


def _keyed(index: int, values: dict[Key, object]) -> bytes:
    return b"".join(
        _line(f"K{key:04}/{index} {_text(key, value)}")
        for key, value in values.items()
        if value not in (None, "")
    )


def _text(key: Key, value: object) -> str:
    return one_line(str(value))[: _LONGEST.get(key)]


def _line(text: str) -> bytes:
    return f"{text}\r\n".encode("cp1252", "replace")
