"""A study's capability and its failures, as the tables beside the histogram."""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from dashboards import summary
from dashboards.figures.scale import written
from spc.service.study import Study


class Cause(NamedTuple):
    name: str
    pieces: int
    share: float
    cumulative: float


def pareto(study: Study) -> list[Cause]:
    """Why the pieces shown failed, commonest first. A piece counts once under each reason."""
    failed = {
        (piece.serial or piece.seq, code)
        for piece in (*study.points, *study.gauged)
        for code in piece.codes
        if code != "missing_check"
    }
    counts = Counter(code for _, code in failed)
    ranked = sorted(counts.items(), key=lambda each: (-each[1], each[0]))
    totals = accumulate(count for _, count in ranked)
    return [
        Cause(code.replace("_", " ").capitalize(), count, count / len(failed), total / len(failed))
        for (code, count), total in zip(ranked, totals, strict=True)
    ]


def capability_facts(study: Study) -> dict[str, str]:
    if not (able := study.capability):
        return {}
    found = {}
    for name in ("cp", "cpk", "pp", "ppk"):
        index = getattr(able, name)
        text = "undefined" if index is None else written(index, 2)
        if interval := able.intervals.get(name):
            text += f" ({written(interval[0], 2)} to {written(interval[1], 2)})"
        found[name.capitalize()] = text
    places = (study.subject.decimals or 0) + 1
    return found | {
        "Pieces": f"{able.count:,}",
        "Mean": summary.length(study, able.mean),
        "σ about trend" if able.about_trend else "σ within": written(able.sigma_within, places),
        "σ overall": written(able.sigma_overall, places),
    }
