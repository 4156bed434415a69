"""The pictures of a study that pages and the API show."""

from datetime import tzinfo
from typing import NamedTuple

from matplotlib.figure import Figure

from dashboards.figures.histogram import histogram_figure
from dashboards.figures.render import render
from dashboards.figures.spots import spots
from dashboards.figures.study import study_figure
from dashboards.figures.style import Layout
from spc.service.study import Study


class Picture(NamedTuple):
    suffix: str
    layout: Layout
    outcomes: bool = False
    failures: bool = False
    histogram: bool = False


class Drawing(NamedTuple):
    content: bytes
    spots: list[tuple[int, float, float]]
    """For each point drawn, the number of its last reading and its place."""


def draw_study(study: Study, picture: Picture, zone: tzinfo, approved: bool = True) -> Drawing:
    found: list[tuple[int, float, float]] = []

    def figure() -> Figure:
        if picture.histogram:
            return histogram_figure(study)
        drawn = study_figure(
            study,
            zone,
            picture.layout,
            outcomes=picture.outcomes,
            failures=picture.failures,
            approved=approved,
        )
        if not picture.failures:
            last = study.last_readings if study.chart and not picture.outcomes else study.gauged
            found.extend((last[at].seq, across, down) for at, across, down in spots(drawn))
        return drawn

    return Drawing(render(figure, picture.suffix), found)
