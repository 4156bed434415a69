"""The usual figure of each measurement study."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dashboards.figures import style
from dashboards.figures.histogram import bin_edges
from dashboards.figures.style import font, printable
from spc.arrays import Floats
from spc.msa.attribute import EFFECTIVENESS, Agreement
from spc.msa.grr import GaugeRR
from spc.msa.linearity import Linearity
from spc.msa.master import Bias, Type1

_COLOURS = (style.ACCENT, style.WARN, style.TREND, style.MUTED, style.BAR)
_MARKERS = "os^Dvx"
_POINTS = 8.5


def msa_figure(study: GaugeRR | Bias | Linearity | Agreement, title: str = "") -> Figure:
    height = 7.2 if isinstance(study, GaugeRR) else 4.2
    figure = Figure(figsize=(9.5, height), facecolor="white", layout="constrained")
    match study:
        case GaugeRR():
            _grr(figure, study)
        case Type1():
            _run(figure, study)
        case Bias():
            _histogram(figure, study)
        case Linearity():
            _regression(figure, study)
        case Agreement():
            _agreement(figure, study)
    if title:
        heading = figure.suptitle(printable(title), x=0.01, ha="left", parse_math=False)
        heading.set(fontproperties=font(13, bold=True), color=style.INK)
    return figure


def _panel(figure: Figure, place: int, title: str, across: str = "") -> Axes:
    axes: Axes = figure.add_subplot(place)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(style.RULE)
    axes.tick_params(color=style.RULE, labelcolor=style.MUTED, labelsize=_POINTS)
    axes.ticklabel_format(useOffset=False)
    axes.grid(axis="y", color=style.GRID)
    axes.set_axisbelow(True)
    axes.set_title(title, loc="left", color=style.INK).set_fontproperties(font(bold=True))
    axes.set_xlabel(across, color=style.MUTED, fontproperties=font(_POINTS))
    return axes


def _short(name: str) -> str:
    return printable(name if len(name) <= 14 else f"{name[:13]}…")


def _name_ticks(axes: Axes, names: Sequence[str], at: Sequence[float] | None = None) -> None:
    every = math.ceil(len(names) / 15)
    places = (np.arange(len(names)) if at is None else at)[::every]
    labels = [_short(name) for name in names[::every]]
    slanted = max(map(len, labels)) * len(labels) > 56
    axes.set_xticks(places, labels, fontproperties=font(_POINTS), parse_math=False)
    if slanted:
        for label in axes.get_xticklabels():
            label.set(rotation=40, ha="right")


def _key(axes: Axes, names: Sequence[str] = ()) -> None:
    """Under the panel. `names` are the users', for the first lines drawn."""
    handles, labels = (
        (axes.lines[: len(names)], names) if names else axes.get_legend_handles_labels()
    )
    if handles:
        key = axes.legend(
            handles, labels, loc="upper center", ncols=4, frameon=False, prop=font(_POINTS)
        )
        key.set_bbox_to_anchor((0.5, -0.2))
        for text in key.get_texts():
            text.set(parse_math=False, color=style.MUTED)


def _grr(figure: Figure, study: GaugeRR) -> None:
    axes = _panel(figure, 321, "Components of variation, %")
    shares = {
        "of variance": study.percent_contribution,
        "of study": study.percent_study,
        "of tolerance": study.percent_tolerance,
    }
    shares = {name: share for name, share in shares.items() if share}
    for at, (name, share) in enumerate(shares.items()):
        heights = [share[key] for key in ("grr", "repeatability", "reproducibility", "part")]
        x = np.arange(4) + (at - (len(shares) - 1) / 2) * 0.26
        axes.bar(x, heights, 0.24, color=(style.BAR, style.ACCENT, style.INK)[at], label=name)
    _name_ticks(axes, ("GRR", "Repeat", "Reproduce", "Part"))
    if shares:
        axes.legend(frameon=False, prop=font(_POINTS), labelcolor=style.MUTED)

    readings = study.readings
    means, ranges = readings.mean(axis=2), np.ptp(readings, axis=2)
    _by_appraiser(_panel(figure, 323, "Range chart", "Appraiser"), study, ranges, study.range_limit)
    limits = (readings.mean() + side * study.average_margin for side in (-1, 1))
    _by_appraiser(_panel(figure, 325, "Average chart", "Appraiser"), study, means, *limits)
    for place, name, names, rows in (
        (322, "part", study.parts, readings),
        (324, "appraiser", study.appraisers, readings.swapaxes(0, 1)),
    ):
        axes = _panel(figure, place, f"Readings by {name}", name.capitalize())
        flat = rows.reshape(len(names), -1)
        x = np.repeat(np.arange(len(names)), flat.shape[1])
        axes.plot(x, flat.ravel(), "o", color=style.BAR, ms=3.5, mfc="none")
        axes.plot(flat.mean(axis=1), "o-", color=style.INK, ms=4, lw=1)
        axes.set_xlim(-0.5, len(names) - 0.5)
        _name_ticks(axes, names)
    axes = _panel(figure, 326, "Appraiser × part")
    for at, own in enumerate(means.T):
        axes.plot(own, color=_COLOURS[at % 5], marker=_MARKERS[at % 6], ms=3.5, lw=1)
    axes.set_xlim(-0.5, len(study.parts) - 0.5)
    _name_ticks(axes, study.parts)
    _key(axes, [_short(name) for name in study.appraisers])


def _by_appraiser(axes: Axes, study: GaugeRR, points: Floats, *limits: float) -> None:
    count = len(study.parts)
    for at, own in enumerate(points.T):
        x = at * (count + 1) + np.arange(count)
        axes.plot(x, own, color=_COLOURS[at % 5], marker=_MARKERS[at % 6], ms=3.5, lw=1)
    axes.axhline(float(points.mean()), color=style.MUTED, lw=0.8)
    for limit in limits:
        axes.axhline(limit, color=style.BAD, lw=1, ls="--")
    middles = np.arange(len(study.appraisers)) * (count + 1) + (count - 1) / 2
    _name_ticks(axes, study.appraisers, middles.tolist())


def _run(figure: Figure, study: Type1) -> None:
    axes = _panel(figure, 111, "Readings of the master", "Reading")
    axes.plot(np.arange(study.count) + 1, study.values, "o-", color=style.ACCENT, ms=4, lw=1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.axhline(study.reference, color=style.GOOD, lw=1.2, label="Reference")
    axes.axhline(study.mean, color=style.INK, lw=1, ls=":", label="Mean")
    half = (study.tolerance or 0) * study.percent / 200
    label = f"Reference ± {study.percent / 2:g}% of the tolerance"
    axes.axhline(study.reference + half, color=style.BAD, lw=1, ls="--", label=label)
    axes.axhline(study.reference - half, color=style.BAD, lw=1, ls="--")
    _key(axes)


def _histogram(figure: Figure, study: Bias) -> None:
    axes = _panel(figure, 111, "Number of readings", "Reading")
    edges = bin_edges(study.values, study.resolution or abs(study.mean) / 1000 or 1)
    axes.hist(study.values, edges.tolist(), color=style.BAR, ec="white")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.axvline(study.reference, color=style.GOOD, lw=1.6, label="Reference")
    low, high = study.interval
    axes.errorbar(
        study.mean,
        axes.get_ylim()[1] * 1.05,
        xerr=(high - low) / 2,
        fmt="o",
        color=style.INK,
        capsize=4,
        label="Mean, with its 95% interval",
    )
    _key(axes)


def _regression(figure: Figure, study: Linearity) -> None:
    axes = _panel(figure, 111, "Bias", "Reference value")
    x, line, half = study.band()
    axes.fill_between(x, line - half, line + half, color=style.ZONE, lw=0, label="95% band")
    axes.plot(x, line, color=style.ACCENT, lw=1.4, label="Fitted line")
    axes.axhline(0, color=style.GOOD, lw=1.2)
    axes.plot(study.references, study.biases, "o", color=style.MUTED, mfc="none", label="Reading")
    axes.plot(study.levels, study.bias_by_reference, "s", color=style.INK, label="Mean bias")
    _key(axes)


def _agreement(figure: Figure, study: Agreement) -> None:
    people = study.appraisers.values()
    for place, title, shares in (
        (121, "Agrees with self, % of parts", [one.within for one in people]),
        (122, "Agrees with the reference, % of parts", [one.effectiveness for one in people]),
    ):
        axes = _panel(figure, place, title, "Appraiser")
        found = np.array([(share.percent, *share.interval) for share in shares if share]).T
        if not found.size:
            lacks = "Needs two trials" if place == 121 else "Needs reference decisions"
            axes.text(0.5, 0.5, lacks, ha="center", color=style.MUTED, fontproperties=font())
            axes.set_axis_off()
            continue
        axes.errorbar(
            np.arange(len(shares)),
            found[0],
            np.abs(found[1:] - found[0]),
            fmt="o",
            color=style.ACCENT,
            capsize=5,
            label="With its 95% interval",
        )
        if place == 122:
            axes.axhline(EFFECTIVENESS[0], color=style.GOOD, lw=1, ls="--", label="Acceptable")
        axes.set(xlim=(-0.5, len(shares) - 0.5), ylim=(min(50, found[1].min() - 5), 102))
        _name_ticks(axes, list(study.appraisers))
        _key(axes)
