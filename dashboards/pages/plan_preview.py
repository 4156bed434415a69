"""The limits that the editor's form would put in force."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from dashboards.pages.entered import Entered
from dashboards.pages.plan_fields import CHECK_NAMES
from dashboards.pages.plan_form import keys_from
from spc.service.planning import plan_of
from standards import card_text
from standards.catalog import read_typed
from standards.errors import InputError
from standards.exact import exact
from standards.limits import DIAMETER_NAMES, Limits
from standards.plan import FeaturePlan
from standards.specification import PLAN_CLAUSE, possible_checks, specification
from standards.steps import steps_of
from standards.wires import over_wires_limits


@dataclass(frozen=True)
class Preview:
    """With a `problem`, any limits are the standard's alone."""

    problem: str = ""
    choices: tuple[str, ...] = ()
    limits: Limits | None = None
    summary: str = ""
    rows: tuple[tuple[str, list[str]], ...] = ()
    facts: tuple[tuple[str, str], ...] = ()
    checks: tuple[str, ...] = ()


def preview(form: Entered, stored: Mapping[str, Any]) -> Preview:
    if not form["thread"]:
        return Preview()
    try:
        return _in_force(plan_of(keys_from(form, stored)))
    except InputError as error:
        problem = str(error)
    with suppress(InputError):
        named = {name: form[name] for name in ("thread", "side") if form[name]}
        return replace(_in_force(plan_of(named)), problem=problem)
    return Preview(problem, choices(form["thread"], form["side"]))


def choices(designation: str, side: str) -> tuple[str, ...]:
    """The threads that a designation may mean, where it leaves the side or the class open."""
    try:
        threads = read_typed(designation, side or None).threads
    except InputError:
        return ()
    return tuple(thread.designation for thread in threads) if len(threads) > 1 else ()


def _in_force(plan: FeaturePlan) -> Preview:
    spec, steps = specification(plan), steps_of([plan])
    ends: dict[str, Any] = {DIAMETER_NAMES[at]: band.limits for at, band in spec.bands.items()}
    limits = replace(spec.limits, **ends)
    wire = next((exact(step.wire) for step in steps if step.wire), None)
    wires = over_wires_limits(limits, wire, spec.wire_setup) if wire else None
    facts = [("Limits", limits.clause)]
    if drawn := [band.name for band in spec.bands.values() if band.clause == PLAN_CLAUSE]:
        facts = [("From the drawing", ", ".join(drawn)), ("Other limits", limits.clause)]
    checks = (CHECK_NAMES[check] for step in steps for check in step.checks)
    facts.append(("At the station", ", ".join(checks)))
    facts += [("Note", note) for note in (*limits.notes, *(wires.notes if wires else ()))]
    # The basic size is the calculator's, and the narrow table leaves its column out.
    rows = [(name, figures[:-1]) for name, figures in card_text.diameters(limits, {}, wires)]
    return Preview(
        limits=limits,
        summary=card_text.summary(limits),
        rows=tuple(rows),
        facts=tuple(facts),
        checks=tuple(possible_checks(plan, spec.limits, spec.bands)),
    )
