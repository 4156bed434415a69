"""The figure of a feature that gives no diameter: each piece in the lane of its outcome."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from dashboards.figures import style
from dashboards.figures.scale import LineLabel, label_lines
from dashboards.figures.sheet import Caption, Sheet, inches
from dashboards.figures.style import Layout, font
from dashboards.figures.thinning import thin
from spc.service.points import Outcome

# From the bottom up, so that the sides lie as they would on a chart of diameter.
_LANES = {
    Outcome.INCOMPLETE: ("s", style.WARN),
    Outcome.OTHER_FAIL: ("X", style.BAD),
    Outcome.UNDERSIZE: ("v", style.BAD),
    Outcome.PASS: ("o", style.GOOD),
    Outcome.OVERSIZE: ("^", style.BAD),
}
_ALWAYS = (Outcome.UNDERSIZE, Outcome.PASS, Outcome.OVERSIZE)


def outcome_figure(
    outcomes: Sequence[Outcome], caption: Caption, layout: Layout = Layout.FULL
) -> Figure:
    lanes = [lane for lane in _LANES if lane in _ALWAYS or lane in outcomes]
    names = [lane.words for lane in lanes]
    counts = [
        LineLabel(height, f"{outcomes.count(lane):,} of {len(outcomes):,}", style.INK)
        for height, lane in enumerate(lanes)
    ]
    sheet = Sheet(
        caption,
        layout,
        shares=[1],
        outcomes=True,
        left=0.12 + max(map(inches, names)),
        right=0.12 + max(inches(count.text) for count in counts),
    )
    [axes] = sheet.panels
    sheet.name(axes, "Outcome of each piece")
    heights = np.array([lanes.index(outcome) for outcome in outcomes], dtype=np.intp)
    for height, lane in enumerate(lanes):
        marker, colour = _LANES[lane]
        here = np.where(heights == height, height, np.nan)
        x = thin(here)
        size = (2.6 if len(outcomes) > 60 else 5) if lane is Outcome.PASS else 8
        axes.plot(x, here[x], marker, color=colour, ms=size, mew=0, picker=True)
    passing = lanes.index(Outcome.PASS)
    axes.axhspan(passing - 0.5, passing + 0.5, color=style.GOOD_TINT, lw=0, zorder=0)
    axes.set_ylim(-0.5, len(lanes) - 0.5)
    axes.set_yticks(range(len(lanes)), names, fontproperties=font())
    label_lines(axes, counts)
    return sheet.finish(len(outcomes))
