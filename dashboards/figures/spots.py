"""Where a figure's points lie, so that a page can tell which one is pointed at."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure


class Spot(NamedTuple):
    """`across` and `down` are shares of the picture, from its top left corner."""

    point: int
    across: float
    down: float


def spots(figure: Figure) -> list[Spot]:
    """The points that survived thinning in the top panel: those of the lines with a picker."""
    panel = figure.axes[0]
    drawn = [np.asarray(line.get_xydata()) for line in panel.lines if line.pickable()]
    places = np.concatenate([np.empty((0, 2)), *drawn])
    places = places[np.isfinite(places[:, 1])]
    # Where a point is drawn twice, the later is its mark.
    places = np.array(list({x: (x, y) for x, y in sorted(places, key=lambda p: p[0])}.values()))
    if not len(places):
        return []
    shares = (panel.transData - figure.transFigure).transform(places)
    return [
        Spot(int(point), round(float(across), 5), round(float(1 - up), 5))
        for (point, _), (across, up) in zip(places, shares, strict=True)
    ]
