"""The histogram of a study's diameters, against the tolerance and a normal curve."""

import math

import numpy as np
from matplotlib.figure import Figure

from dashboards.figures import style
from dashboards.figures.scale import measured_decimals, round_ticks, written
from dashboards.figures.style import Size, font, printable
from spc.arrays import Floats
from spc.service.study import Study

SIZE = Size(6.6, 3.2)
_MOST_BINS = 40


def histogram_figure(study: Study, size: Size = SIZE) -> Figure:
    """Of the pieces that the study's capability rates; of all, where it has none."""
    subject, able = study.subject, study.capability
    values = np.array([p.pitch_diameter for p in study.rated or study.points], dtype=np.float64)
    if study.column is not None:
        values = study.column
    figure = Figure(figsize=(size.width, size.height), facecolor="white", layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(style.RULE)
    axes.tick_params(color=style.RULE, labelcolor=style.MUTED, left=False)
    if not len(values):
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No pitch diameters", ha="center", fontproperties=font())
        return figure

    decimals = subject.decimals or measured_decimals(values)
    edges = bin_edges(values, 10.0**-decimals)
    counts, _ = np.histogram(values, edges)
    width, top = edges[1] - edges[0], float(counts.max())
    axes.bar(edges[:-1], counts, width, align="edge", color=style.BAR, ec="white", lw=0.6)
    ends = [edges[0], edges[-1]]
    for name, limit in (("Min", subject.lower), ("Max", subject.upper)):
        if limit is not None:
            ends.append(limit)
            axes.axvline(limit, color=style.BAD, lw=1.4)
            axes.text(
                limit,
                1.02,
                f"{name} {written(limit, decimals)}",
                transform=axes.get_xaxis_transform(),
                ha="right" if name == "Min" and np.ptp(values) > _room(study) else "center",
                color=style.BAD,
                fontproperties=font(),
            )
    slack = (max(ends) - min(ends)) * 0.08
    low, high = min(ends) - slack, max(ends) + slack
    if able and able.sigma_overall > 0:
        x = np.union1d(np.linspace(low, high, 200), np.linspace(edges[0], edges[-1], 100))
        peak = len(values) * width / (able.sigma_overall * math.sqrt(2 * math.pi))
        curve = peak * np.exp(-(((x - able.mean) / able.sigma_overall) ** 2) / 2)
        axes.plot(x, curve, color=style.INK, lw=1.2, label="Normal curve, overall σ")
        figure.legend(loc="outside lower right", frameon=False, prop=font(), labelcolor=style.MUTED)
        top = max(top, peak)
    axes.set(xlim=(low, high), ylim=(0, top * 1.08), axisbelow=True)
    ticks = round_ticks(low, high, 10.0**-decimals, int(size.width))
    axes.set_xticks(ticks, [written(tick, decimals) for tick in ticks], fontproperties=font())
    ticks = round_ticks(0, top * 1.08, 1, 5)
    axes.set_yticks(ticks, [f"{tick:,.0f}" for tick in ticks], fontproperties=font())
    axes.grid(axis="y", color=style.GRID)
    name = printable(", ".join(filter(None, (subject.quantity, subject.unit))))
    axes.set_xlabel(name, color=style.MUTED, fontproperties=font(), parse_math=False)
    axes.set_ylabel("Pieces", color=style.MUTED, fontproperties=font())
    return figure


def bin_edges(values: Floats, resolution: float) -> Floats:
    """Bins a whole number of the gauge's steps wide: any other width gives a comb."""
    gaps = np.diff(np.unique(values))
    step = max(float(gaps.min()), resolution) if len(gaps) > 1 else resolution
    span = float(np.ptp(values)) + step
    wanted = min(max(math.sqrt(len(values)), 5), _MOST_BINS)
    width = step * max(round(span / wanted / step), 1)
    count = math.ceil(span / width - 1e-9)
    return np.asarray(values.min() - step / 2 + width * np.arange(count + 1), dtype=np.float64)


def _room(study: Study) -> float:
    """The spread of values beyond which the two limits' labels would run into each other."""
    lower, upper = study.subject.lower, study.subject.upper
    return math.inf if lower is None or upper is None else 4 * (upper - lower)
