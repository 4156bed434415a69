"""Sorting a study's rows into parts × appraisers × trials, and naming the cells that lack."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from spc.arrays import Column, Flags, Indices, missing, require_length
from spc.errors import DataError

MOST_APPRAISERS = 20
_MOST_NAMED = 30

# For each part and appraiser, the row of each trial.
_Cells = dict[tuple[str, str], dict[str, int]]


@dataclass(frozen=True, eq=False)
class Layout:
    parts: tuple[str, ...]
    appraisers: tuple[str, ...]
    rows: Indices
    """By part, appraiser and trial: where in the columns that reading is."""


def lay_out(
    present: Flags, parts: Column, appraisers: Column | None, trials: Column | None
) -> Layout:
    """Without `trials`, a cell's rows count as its trials in their order."""
    count = len(present)
    if not present.any():
        raise DataError("the study has no readings")
    of_part = _labels(parts, count, "part")
    of_appraiser = [""] * count if appraisers is None else _labels(appraisers, count, "appraiser")
    of_trial = None if trials is None else _labels(trials, count, "trial")
    cells: _Cells = defaultdict(dict)
    seen: Counter[tuple[str, str]] = Counter()
    for row, cell in enumerate(zip(of_part, of_appraiser, strict=True)):
        seen[cell] += 1
        trial = of_trial[row] if of_trial else str(seen[cell])
        if present[row] and cells[cell].setdefault(trial, row) != row:
            raise DataError(f"{_named(*cell)}, trial {trial} is given twice")
    part_names, names = (tuple(sorted(set(x), key=_natural)) for x in (of_part, of_appraiser))
    if len(names) > MOST_APPRAISERS:
        raise DataError(f"a study takes up to {MOST_APPRAISERS} appraisers, not {len(names)}")
    _require_balance(cells, list(product(part_names, names)))
    rows = [
        [[cells[p, a][trial] for trial in sorted(cells[p, a], key=_natural)] for a in names]
        for p in part_names
    ]
    return Layout(part_names, names, np.array(rows, dtype=np.intp))


def _labels(column: Column, count: int, name: str) -> list[str]:
    cells = np.asarray(column, dtype=object)
    if cells.ndim != 1:
        raise DataError(f"{name}s must be one flat list, with an entry for each reading")
    require_length(len(cells), count, f"{name}s")
    labels = [_label(cell) for cell in np.where(missing(cells), "", cells)]
    if "" in labels:
        raise DataError(f"reading {labels.index('') + 1} names no {name}")
    return labels


def _label(cell: object) -> str:
    text = str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _natural(label: str) -> tuple[list[str], str]:
    """Part 2 comes before part 10."""
    return [run.zfill(20) if run.isdecimal() else run for run in re.split(r"(\d+)", label)], label


def _named(part: str, appraiser: str) -> str:
    return f"part {part[:40]}" + (f", appraiser {appraiser[:40]}" if appraiser else "")


def _require_balance(cells: _Cells, wanted: list[tuple[str, str]]) -> None:
    sizes = sorted(len(cells[cell]) for cell in wanted)
    if sizes[0] == sizes[-1]:
        return
    # A stray extra reading is named as such, not as a gap in every other cell.
    usual = sizes[-1 - len(sizes) // 10] or sizes[-1]
    labels = Counter(trial for trials in cells.values() for trial in trials)
    expected = sorted((trial for trial, _ in labels.most_common(usual)), key=_natural)
    odd = [cell for cell in wanted if len(cells[cell]) != usual]

    def faults() -> Iterator[str]:
        for cell in odd:
            has = cells[cell]
            lacking = [trial for trial in expected if trial not in has]
            if len(has) + len(lacking) == usual and len(lacking) <= _MOST_NAMED:
                word = "trial {} is" if len(lacking) == 1 else "trials {} are"
                yield f"{_named(*cell)}, {word.format(', '.join(lacking))} missing"
            else:
                yield f"{_named(*cell)} has {len(has)} trials instead of {usual}"

    more = f"; and {len(odd) - _MOST_NAMED:,} more" if len(odd) > _MOST_NAMED else ""
    named = "; ".join(islice(faults(), _MOST_NAMED))
    raise DataError(f"the study is incomplete or unbalanced: {named}{more}")
