import itertools
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import pitchline
from dashboards.figures.control import Measure, control_figure
from dashboards.figures.render import render
from dashboards.figures.scale import measured_decimals
from dashboards.figures.sheet import Caption
from dashboards.figures.style import Layout
from dashboards.figures.thinning import thin
from spc.chart import KINDS, control_chart

BERLIN = ZoneInfo("Europe/Berlin")
VALUES = np.random.default_rng(1).normal(8.93, 0.001, 60).round(3)
COUNTS = [3, 5, 2, 4, 19, 3, 4]


def texts(figure):
    found = [*figure.texts, *(text for key in figure.legends for text in key.get_texts())]
    for axes in figure.axes:
        found += [*axes.texts, *axes.get_xticklabels(), *axes.get_yticklabels()]
    return [text for text in found if text.get_visible() and text.get_text().strip()]


def line(figure, label):
    [found] = [line for line in figure.axes[0].lines if line.get_label() == label]
    return found


@pytest.mark.parametrize("layout", Layout)
def test_labels_neither_overlap_nor_leave_the_figure(layout):
    # Limits a few microns apart in a wide tolerance, and the longest labels of time.
    start = datetime(2026, 10, 25, 0, 59, tzinfo=UTC)
    times = [(start + timedelta(seconds=2 * at)).astimezone(BERLIN) for at in range(60)]
    caption = Caption("W" * 200, "M10x1.5-6g", "No drift", times, [(20, "tool_change", "")])
    measure = Measure("Pitch diameter", 3, 8.862, 8.994, "ISO 965-1 limits", [5])
    figure = control_figure(control_chart(VALUES), caption, measure, layout)
    FigureCanvasAgg(figure).draw()
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts(figure)]
    for (one, here), (other, there) in itertools.combinations(boxes, 2):
        assert not here.overlaps(there), (one, other)
    for words, box in boxes:
        assert figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1), words


def test_the_axis_shows_whole_values_to_the_decimals_measured():
    figure = pitchline.control_chart(VALUES + 1000).figure()
    labels = [label.get_text() for label in figure.axes[0].get_yticklabels()]
    assert len(set(labels)) == len(labels) > 2
    assert all(re.fullmatch(r"1008\.9\d\d", label) for label in labels)


@pytest.mark.parametrize(
    ("values", "decimals"),
    [([1, 20], 0), ([74.03, 74.002, np.nan], 3), ([0.1 + 0.2, 0.4], 1), ([1 / 3, 2 / 3], 3)],
)
def test_decimals_are_read_from_the_values(values, decimals):
    assert measured_decimals(np.array(values, dtype=float)) == decimals


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_drawn_from_its_arrays(kind):
    if kind in ("i-mr", "ewma", "cusum"):
        chart = pitchline.control_chart(VALUES, kind)
    elif kind.startswith("xbar"):
        chart = pitchline.control_chart(VALUES[:58], kind, subgroups=5)
    else:
        sizes = {"c": None, "np": 50}.get(kind, [50, 60, 40, 50, 55, 45, 50])
        chart = pitchline.control_chart(COUNTS, kind, sizes=sizes)
    figure = chart.figure()
    assert isinstance(figure, Figure)
    assert len(figure.axes) == (2 if chart.spread else 1)
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_ydata(), chart.values)
    assert line(figure, "Control limits").get_ydata()[-1] == chart.upper[-1]


def test_a_tolerance_is_not_drawn_against_means():
    figure = pitchline.control_chart(VALUES, subgroups=5).figure(lower=8.862, upper=8.994)
    assert "Max 8.994" not in [text.get_text() for text in texts(figure)]


def test_a_limit_finer_than_the_values_is_written_in_full():
    figure = pitchline.control_chart([10, 12, 10, 12, 10, 12]).figure(upper=17.25)
    assert {"Max 17.25", "UCL 16.3"} <= {text.get_text() for text in texts(figure)}


def test_the_hour_that_berlin_repeats_keeps_its_order():
    times = [
        datetime(2026, 10, 25, *at, tzinfo=UTC).astimezone(BERLIN) for at in ((0, 45), (1, 15))
    ]
    figure = control_figure(control_chart([1, 2]), Caption(times=times))
    labels = [label.get_text().strip() for label in figure.axes[-1].get_xticklabels()]
    assert labels == ["02:45 CEST\n25 Oct", "02:15 CET"]


def test_a_long_series_is_thinned_but_keeps_its_extreme_and_its_signals():
    values = np.random.default_rng(2).uniform(-1, 1, 200_000)
    values[[77_777, 77_778, 150_001]] = 9, 5, -4
    figure = pitchline.control_chart(values, rules="limits").figure()
    drawn = figure.axes[0].lines[0].get_ydata()
    assert len(drawn) < 4000
    assert (drawn.max(), drawn.min()) == (9, -4)
    assert list(line(figure, "Beyond control limits").get_xdata()) == [77_777, 77_778, 150_001]


@given(st.integers(1, 9000), st.integers(0, 99))
def test_thinning_keeps_the_ends_and_the_extremes(count, seed):
    values = np.random.default_rng(seed).normal(size=count)
    kept = set(thin(values))
    assert {0, count - 1, values.argmin(), values.argmax()} <= kept <= set(range(count))


def test_a_title_is_text_and_not_mathematics_or_markup():
    title = '<b>"Ø10" $\\x^$ / 螺纹'
    svg = render(lambda: pitchline.control_chart(VALUES).figure(title=title + "\x07"), "svg")
    assert title in [text.strip() for text in ElementTree.fromstring(svg).itertext()]


def test_pictures_drawn_from_several_threads_are_alike():
    chart = control_chart(VALUES)

    def picture(_):
        return render(lambda: control_figure(chart, layout=Layout.CARD), "png")

    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(picture, range(4)))) == 1
