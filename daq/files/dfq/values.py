"""The measured values of a Q-DAS file, in either of its two notations."""

import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from daq.files.dates import Calendar
from daq.files.dfq import keys
from daq.files.dfq.characteristics import Characteristic
from daq.files.dfq.keys import Key
from daq.files.dfq.lines import Item, items, number
from daq.files.options import DateOrder
from standards.errors import InputError

_CALENDARS = {
    mark: Calendar(order, tuple)
    for mark, order in {".": DateOrder.DMY, "/": DateOrder.MDY, "-": DateOrder.YMD}.items()
}
_TIME = re.compile(r"(\d+([./-])\d+\2\d+)(?:[/ T]+(.+))?")
_ADD = """INSERT INTO value VALUES (?, ?, ?) ON CONFLICT (characteristic, ordinal)
    DO UPDATE SET fields = json_patch(fields, excluded.fields)"""


@dataclass(frozen=True)
class Value:
    place: int
    """Among all the file's values, from 1."""
    characteristic: Characteristic
    fields: Mapping[int, str]

    @property
    def measured(self) -> bool:
        return self.fields.get(Key.STATUS) not in keys.NO_MEASUREMENT

    def size(self) -> float:
        return number(self.fields.get(Key.VALUE, ""), "value")

    def sample(self) -> tuple[float, float]:
        """Of an attribute: the defects, and the pieces looked at."""
        pieces = number(self.fields.get(Key.SAMPLE_SIZE, ""), "sample size")
        defects = number(self.fields.get(Key.DEFECTS, ""), "defects")
        return defects, pieces / keys.SAMPLE_SIZE_FACTOR

    def time(self) -> datetime | None:
        """The separator gives the date's order."""
        text = self.fields.get(Key.TIME)
        if not text:
            return None
        found = _TIME.fullmatch(text)
        if not found:
            raise InputError(f"{text[:60]!r} is not a time such as 16.03.2026/06:15:00")
        return _CALENDARS[found[2]].parse(f"{found[1]} {found[3] or ''}".strip())


def read_values(
    path: Path, characteristics: Sequence[Characteristic], encoding: str | None = None
) -> Iterator[Value]:
    """In the file's order. Any later line can add to a value, so they are gathered on disk."""
    by_index = {each.index: each for each in characteristics}
    with closing(sqlite3.connect("", check_same_thread=False)) as db:
        db.execute(
            "CREATE TABLE value (characteristic, ordinal, fields, UNIQUE (characteristic, ordinal))"
        )
        db.executemany(_ADD, _additions(path, by_index, encoding))
        query = "SELECT rowid, characteristic, fields FROM value ORDER BY rowid"
        for place, index, text in db.execute(query):
            fields = {int(key): field for key, field in json.loads(text).items()}
            yield Value(place, by_index[index], fields)


def _additions(
    path: Path, by_index: Mapping[int, Characteristic], encoding: str | None
) -> Iterator[tuple[int, int, str]]:
    latest: Counter[int] = Counter()
    for item in items(path, encoding):
        if item.key is not None and item.key not in keys.VALUE_KEYS:
            continue
        if item.index and item.index not in by_index:
            raise InputError(f"{path} has values of /{item.index}, which it does not describe")
        for index in [item.index] if item.index else by_index:
            attribute = by_index[index].attribute
            if item.key in (None, Key.SAMPLE_SIZE if attribute else Key.VALUE):
                latest[index] = item.ordinal or latest[index] + 1
            if ordinal := item.ordinal or latest[index]:
                yield index, ordinal, json.dumps(_fields(item, attribute))


def _fields(item: Item, attribute: bool) -> dict[int, str]:
    if item.key is not None:
        return {item.key: item.text}
    order = keys.ATTRIBUTE_ROW if attribute else keys.VARIABLE_ROW
    texts = item.text.split(keys.BETWEEN_FIELDS)
    return {key: text.strip() for key, text in zip(order, texts, strict=False) if key and text}
