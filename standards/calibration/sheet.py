"""A calibration's entries, from a form or a TOML file, and the blank file for a gauge."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import tomli_w

from standards.calibration.entries import Condition, Section, SheetField, jis_sections, lengths
from standards.calibration.gauge import Gauge
from standards.errors import InputError
from standards.toml import parse_toml
from standards.wording import either, one_line, refuse_unknown, shown

Sheet = Mapping[str, Any]
"""Checked values by dotted key. What was left empty is absent."""


def read_sheet(sections: Sequence[Section], typed: Mapping[str, object]) -> Sheet:
    """One InputError names every entry that is missing or wrong."""
    entries = {entry.key: entry for section in sections for entry in section.entries}
    refuse_unknown(typed, entries)
    stripped = {k: v.strip() if isinstance(v, str) else v for k, v in typed.items()}
    given = {key: value for key, value in stripped.items() if value not in (None, "", [])}
    sheet, faults = {}, []
    for key, value in given.items():
        try:
            sheet[key] = entries[key].read(value)
        except ValueError as error:
            faults.append(f"{_named(entries[key])} {error}")
    needed = set(_ring_needs(sheet))
    missing = [
        _named(entry)
        for key, entry in entries.items()
        if key not in given and (entry.required or key in needed)
    ]
    if missing:
        faults.insert(0, f"missing: {either(missing, 'and')}")
    if faults:
        raise InputError("; ".join(faults))
    return sheet


def _named(entry: SheetField) -> str:
    return f"{entry.label.partition(',')[0]} ({entry.key})"


def _ring_needs(sheet: Sheet) -> Iterator[str]:
    """The entries that others make necessary."""
    if condition := sheet.get("condition"):
        yield f"check_plugs.{'nogo' if condition is Condition.NEW else 'wear'}_enters"
    plain = ("minor.go_enters", "minor.nogo_enters")
    yield from plain if any(key in sheet for key in plain) else ("minor.diameter",)


def parse_file(text: str, gauge: Gauge) -> dict[str, object]:
    """The file's entries by dotted key, once it is known to be this gauge's."""
    document = parse_toml(text, "the calibration")
    if str(named := document.pop("gauge", gauge.id)).strip() != gauge.id:
        raise InputError(f"the file is for gauge {shown(named)}, not {shown(gauge.id)}")
    typed: dict[str, object] = {}
    for name, value in document.items():
        is_table = isinstance(value, dict)
        typed |= {f"{name}.{key}": value[key] for key in value} if is_table else {name: value}
    return typed


def blank_file(gauge: Gauge) -> str:
    lines = [
        f"# Calibration to JIS B 0261 of a {gauge.kind} for {one_line(gauge.thread or '')}.",
        '# Replace each "" with a number or with words in quotes. What is optional may stay.',
        tomli_w.dumps({"gauge": gauge.id}).strip(),
    ]
    for section in jis_sections(gauge):
        if table := section.entries[0].key.rpartition(".")[0]:
            lines += ["", f"[{table}]"]
        lines.append(f"# {section.help}")
        for entry in section.entries:
            choices = f": {either(entry.choices)}" if entry.choices else ""
            optional = " (optional)" if entry.optional else ""
            empty = "[]" if entry.read is lengths else '""'
            key = entry.key.rpartition(".")[2]
            lines.append(f"{key} = {empty}  # {entry.label}{choices}{optional}")
    return "\n".join(lines) + "\n"
