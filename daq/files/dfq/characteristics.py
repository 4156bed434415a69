"""What a Q-DAS file says it measures."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from daq.files.dfq.keys import ATTRIBUTE_TYPES, CHARACTERISTIC_KEYS, PART_KEYS, Key
from daq.files.dfq.lines import items, number
from standards.errors import InputError

_MOST_NAMED = 20


@dataclass(frozen=True)
class Characteristic:
    index: int
    part: str
    number: str
    name: str
    attribute: bool
    unit: str
    lower: float | None
    upper: float | None
    decimals: int | None
    subgroup_size: int | None

    @property
    def title(self) -> str:
        return self.name or self.number or f"/{self.index}"

    def __str__(self) -> str:
        return f"/{self.index} {self.title!r}" + (f" of {self.part!r}" if self.part else "")


def describe(path: Path, encoding: str | None = None) -> list[Characteristic]:
    parts: dict[int, dict[int, str]] = defaultdict(dict)
    keys: dict[int, dict[int, str]] = defaultdict(dict)
    owners: dict[int, int] = {}
    part = 1
    for item in items(path, encoding):
        key, index, text = item.key, item.index, item.text
        if key is None:
            continue
        if key in PART_KEYS:
            part = index or part
            parts[index][key] = text
        elif key in CHARACTERISTIC_KEYS or key == Key.SUBGROUP_SIZE:
            keys[index][key] = text
            owners.setdefault(index, part)
    if not owners.keys() - {0}:
        raise InputError(f"{path}: not a Q-DAS file: no K2001 line names a characteristic")
    return [
        _characteristic(path, index, parts[0] | parts[owners[index]] | keys[0] | keys[index])
        for index in sorted(owners.keys() - {0})
    ]


def _characteristic(path: Path, index: int, keys: Mapping[int, str]) -> Characteristic:
    def figure(key: Key) -> float | None:
        return number(keys[key], f"{path}: K{key:04}/{index}") if keys.get(key) else None

    def count(key: Key) -> int | None:
        value = figure(key)
        return None if value is None or value < 0 else int(value)

    lower, upper = figure(Key.LOWER), figure(Key.UPPER)
    if lower == upper:  # Some programs write 0 and 0 for no limits.
        lower = upper = None
    return Characteristic(
        index=index,
        part=keys.get(Key.PART_NUMBER) or keys.get(Key.PART_NAME, ""),
        number=keys.get(Key.NUMBER, ""),
        name=keys.get(Key.NAME, ""),
        attribute=keys.get(Key.TYPE) in ATTRIBUTE_TYPES,
        unit=keys.get(Key.UNIT, ""),
        lower=lower,
        upper=upper,
        decimals=count(Key.DECIMALS),
        subgroup_size=count(Key.SUBGROUP_SIZE),
    )


def choose(
    path: Path, among: Sequence[Characteristic], name: str | None, part: str | None
) -> Characteristic:
    """The one with this name, number or `/index`. `part` narrows a file of several parts."""
    found = list(among)
    if part and len({each.part for each in among}) > 1:
        found = [each for each in found if each.part == part]
    if name is not None:
        word = name.strip().casefold()
        found = [
            each
            for each in found
            if word in (each.name.casefold(), each.number.casefold(), f"/{each.index}")
        ]
    if len(found) != 1:
        lack = "several characteristics" if found else "no such characteristic"
        raise InputError(
            f"{path} has {lack}; choose with --characteristic among {listed(found or among)}"
        )
    return found[0]


def listed(characteristics: Sequence[Characteristic]) -> str:
    more = len(characteristics[_MOST_NAMED:])
    return ", ".join(map(str, characteristics[:_MOST_NAMED])) + f" and {more} more" * bool(more)
