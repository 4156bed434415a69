"""From a study's file and settings to its result. Nothing is stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

import numpy as np

from daq.files import FileOptions
from daq.files.study import StudyTable, read_study
from daq.files.units import INCH, MM, MM_PER_INCH, Measure, unit_named
from spc.msa.attribute import Agreement, attribute_agreement
from spc.msa.grr import GaugeRR, gauge_rr
from spc.msa.linearity import Linearity, linearity_study
from spc.msa.master import Bias, bias_study, type1_study
from standards.catalog import limits
from standards.errors import InputError
from standards.exact import exact
from standards.wording import shown

Outcome = GaugeRR | Bias | Linearity | Agreement


class StudyKind(StrEnum):
    GRR = "grr"
    TYPE1 = "type1"
    BIAS = "bias"
    LINEARITY = "linearity"
    ATTRIBUTE = "attribute"


# The columns that a study needs, and those that it can use.
COLUMNS = {
    StudyKind.GRR: (("part", "appraiser", "value"), ("trial",)),
    StudyKind.TYPE1: (("value",), ("reference",)),
    StudyKind.BIAS: (("value",), ("reference",)),
    StudyKind.LINEARITY: (("reference", "value"), ("part", "trial")),
    StudyKind.ATTRIBUTE: (("part", "appraiser", "decision"), ("trial", "reference")),
}


@dataclass(frozen=True)
class Setup:
    """Numbers are in the unit of the file. A `thread` gives its pitch-diameter tolerance."""

    kind: StudyKind
    tolerance: float | None = None
    thread: str | None = None
    side: str | None = None
    unit: str | None = None
    reference: float | None = None
    method: str = "anova"
    keep_interaction: bool = False
    percent: float = 20
    spread: float = 6
    gauge: str | None = None


def run_study(path: Path, setup: Setup, options: FileOptions) -> tuple[Outcome, Mapping[str, str]]:
    """The result, and the facts that say what was studied."""
    table = read_study(path, *COLUMNS[setup.kind], options)
    if setup.unit:
        if (unit := unit_named(setup.unit)) is None or unit.base not in ("mm", "in"):
            raise InputError(f"the unit must be mm, µm or in, not {shown(setup.unit)}")
        table.unit = table.unit or unit
    source = {"File": path.name, "Gauge": setup.gauge or ""}
    tolerance = setup.tolerance
    if setup.thread and setup.kind is not StudyKind.ATTRIBUTE:
        if tolerance is not None:
            raise InputError("give the tolerance or the thread, not both")
        tolerance, source["Thread"] = _tolerance_of(setup.thread, setup.side, table)
    names = ("mm", "in", "µm", "cm", "thou")
    source["Unit"] = next((name for name in names if unit_named(name) == table.unit), "")
    return _outcome(table, setup, tolerance), source


def _outcome(table: StudyTable, setup: Setup, tolerance: float | None) -> Outcome:
    labels, numbers, trials = table.labels, table.numbers, table.labels.get("trial")
    if setup.kind is StudyKind.ATTRIBUTE:
        who, truth = labels["appraiser"], numbers.get("reference")
        return attribute_agreement(
            numbers["decision"], labels["part"], who, trials, references=truth
        )
    values = numbers["value"]
    if setup.kind is StudyKind.GRR:
        return gauge_rr(
            values,
            labels["part"],
            labels["appraiser"],
            trials,
            method=setup.method,
            tolerance=tolerance,
            keep_interaction=setup.keep_interaction,
        )
    if setup.kind is StudyKind.LINEARITY:
        known = numbers["reference"]
        return linearity_study(values, known, labels.get("part"), trials, tolerance=tolerance)
    reference = _reference(table, setup.reference)
    if setup.kind is StudyKind.BIAS:
        return bias_study(values, reference=reference, tolerance=tolerance)
    if tolerance is None:
        raise InputError("a Type 1 study needs the tolerance, or the thread to take it from")
    return type1_study(
        values, reference=reference, tolerance=tolerance, percent=setup.percent, spread=setup.spread
    )


def _reference(table: StudyTable, given: float | None) -> float:
    found = {value for value in table.numbers.get("reference", ()) if not np.isnan(value)}
    if len(found) > 1:
        raise InputError("the file has several reference values: that is a linearity study")
    if given is not None:
        return given
    if not found:
        raise InputError("the study needs the master's reference value, given or in a column")
    return found.pop()


def _millimetres(unit: Measure) -> float:
    return float(unit.factor * (MM_PER_INCH if unit.base == "in" else 1))


def _tolerance_of(thread: str, side: str | None, table: StudyTable) -> tuple[float, str]:
    found = limits(thread, side)
    least, most = found.pitch_diameter.min, found.pitch_diameter.max
    if least is None or most is None:
        raise InputError(f"{found.designation} has no pitch-diameter tolerance: give the tolerance")
    own, other = (MM, INCH) if found.unit == "mm" else (INCH, MM)
    if table.unit is None:
        # Inches held against a tolerance in millimetres would pass almost any gauge.
        sizes = np.array(table.numbers["value"]) * _millimetres(other) / _millimetres(own)
        if np.mean(np.abs(sizes - most) < 2 * found.pitch) > 0.5:
            raise InputError(
                f"the values look like {other.base}, but {found.designation} is in {own.base}: "
                "name the unit of the values"
            )
        table.unit = own
    if table.unit.base not in ("mm", "in"):
        raise InputError(f"the values are in {table.unit.base}: give the tolerance, not the thread")
    width = float(exact(most) - exact(least)) * (_millimetres(own) / _millimetres(table.unit))
    return width, f"{found.designation}, pitch diameter {least:g} to {most:g} {found.unit}"
