"""From a plan's keys to the editor's text, and back."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from dashboards.pages.entered import Entered
from dashboards.pages.plan_fields import FIELDS, Field, Shape
from spc.service.planning import flattened
from standards.errors import InputError
from standards.exact import exact
from standards.wording import plain, shown


def form_of(keys: Mapping[str, Any]) -> Entered:
    flat = dict(flattened(keys))
    form = Entered(part=keys.get("part", ""), feature=keys.get("feature", "thread"))
    for field in FIELDS:
        form.update(zip(field.inputs, _texts(field, flat.get(field.key)), strict=True))
    return form


def keys_from(form: Entered, stored: Mapping[str, Any]) -> dict[str, Any]:
    """The stored keys with the form's changes. What it does not show or change stays as it is."""
    flat, before = dict(flattened(stored)), form_of(stored)
    for field in FIELDS:
        texts = [form.get(name, before[name]) for name in field.inputs]
        if texts == [before[name] for name in field.inputs]:
            continue
        if not any(texts):
            flat.pop(field.key, None)
        elif field.shape is Shape.ENDS:
            if not all(texts):
                raise InputError(f"{field.key} needs both a minimum and a maximum")
            flat[field.key] = [_decimal(text) for text in texts]
        else:
            flat[field.key] = _READERS.get(field.shape, str)(texts[0])
    keys = {"part": form["part"]} | flat
    if form["feature"] not in ("", before["feature"]):
        keys["feature"] = form["feature"]
    overridden = [key for key in keys if key.startswith("limits.")]
    limits = {key.removeprefix("limits."): keys.pop(key) for key in overridden}
    return keys | ({"limits": limits} if limits else {})


def written(value: Any, between: str = ", ") -> str:
    """A key's value as a person would type it."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return plain(exact(value))
        case list():
            return between.join(map(written, value))
        case dict():
            return ", ".join(f"{key} = {written(each, ' + ')}" for key, each in value.items())
    return str(value)


def _texts(field: Field, value: Any) -> list[str]:
    if field.shape is Shape.ENDS:
        return [written(end) for end in value or (None, None)]
    if field.shape is Shape.FLAG:
        return ["yes" if value else ""]
    between = {Shape.CHECKS: " ", Shape.MATERIAL: "; "}.get(field.shape, ", ")
    # A text box drops line breaks, which must not count as an edit.
    return [re.sub(r"\s*[\r\n]\s*", " ", written(value, between))]


def _decimal(text: str) -> str:
    return text.replace(",", ".") if text.count(",") == 1 and "." not in text else text


def _count(text: str) -> str:
    if re.fullmatch(r"\d+[.,]\d{3}", text):
        raise InputError(f"{shown(text)} may be thousands or decimals: write digits alone")
    return _decimal(text)


def _rules(text: str) -> str | list[int]:
    numbered = re.fullmatch(r"[0-9]([ ,;]+[0-9])*", text)
    return [int(digit) for digit in text if digit.isdigit()] if numbered else text


def _material(text: str) -> str | list[str]:
    figures = re.split(r",? +|\s*;\s*", text)
    return [_decimal(figure) for figure in figures] if len(figures) == 2 else text


def _gauges(text: str) -> list[str] | dict[str, list[str]]:
    items = [item.strip() for item in text.split(",") if item.strip()]
    if "=" not in text:
        return items
    if not all("=" in item for item in items):
        raise InputError("gauge needs a check for every id or for none, as in go = ring-7")
    pairs = (item.split("=", 1) for item in items)
    return {check.strip(): [each.strip() for each in ids.split(" + ")] for check, ids in pairs}


_READERS: dict[Shape, Callable[[str], Any]] = {
    Shape.NUMBER: _decimal,
    Shape.COUNT: _count,
    Shape.CHECKS: str.split,
    Shape.RULES: _rules,
    Shape.MATERIAL: _material,
    Shape.GAUGES: _gauges,
}
