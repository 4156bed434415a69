"""The frame of a figure: heading, panels, the axis of points, the key.

Margins are worked out here in inches, which spares the two trial drawings of a layout engine.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from dashboards.figures import style
from dashboards.figures.style import Layout, font, printable, size_of

EDGE = 0.12
LINE = 0.19
_PANEL_TITLE = 0.34
_TIME_LABEL = 1.15
_EVENT_MARKERS = {"tool_change": "v", "offset": "d", "note": "s", "changeover": ">"}
_EVENT_WORDS = 1.8


@dataclass(frozen=True)
class Caption:
    """What a figure says besides its points."""

    title: str = ""
    subtitle: str = ""
    headline: str = ""
    # One for each point, in the zone that they are to be shown in. Without them points are counted.
    times: Sequence[datetime] = ()
    # What happened between the points: the point that follows, the kind of event, its words.
    events: Sequence[tuple[int, str, str]] = ()


@lru_cache(maxsize=1024)
def inches(text: str, face: FontProperties | None = None) -> float:
    """How wide a text is."""
    width, _, _ = text_to_path.get_text_width_height_descent(text, face or font(), ismath=False)
    return float(width) / 72


class Sheet:
    """A figure of panels, one above the other, that share the axis of points."""

    def __init__(
        self,
        caption: Caption,
        layout: Layout,
        *,
        shares: Sequence[float],
        left: float,
        right: float,
        outcomes: bool = False,
    ) -> None:
        self._caption, self._card = caption, layout is Layout.CARD
        self._size = size = size_of(layout, outcomes)
        self.figure = Figure(figsize=(size.width, size.height), facecolor="white")
        self._margin = margin = 2 * EDGE if layout is Layout.FULL else EDGE / 3
        self._width = size.width - left - right - 2 * margin
        top = size.height - (self._heading(margin) if layout is Layout.FULL else 0)
        rows = 1 if outcomes else 3 if layout is Layout.NARROW else 2
        key = 0 if self._card else LINE * (rows + 0.75)
        bottom = margin + key + LINE * 2.3
        title = EDGE if self._card else _PANEL_TITLE
        room = top - bottom - title * len(shares)
        self.panels: list[Axes] = []
        for share in shares:
            height = room * share / sum(shares)
            top -= title + height
            self.panels.append(self._panel(margin + left, top, height))

    def name(self, panel: Axes, text: str) -> None:
        if not self._card:
            text = _shortened(text, font(bold=True), self._width)
            title = panel.set_title(text, loc="left", y=1, color=style.INK, parse_math=False)
            title.set_fontproperties(font(bold=True))

    def finish(self, count: int, ahead: float = 0) -> Figure:
        """Label `count` points, leave room `ahead` of them, mark events and add the key."""
        span = max(count - 1 + ahead, 0)
        slack = max(span * 0.015, 0.5)
        ticks, labels = self._ticks(count, (span + 2 * slack) / self._width)
        for panel in self.panels:
            panel.set_xlim(-slack, span + slack)
            panel.set_xticks(ticks, labels, fontproperties=font())
            panel.tick_params(labelbottom=panel is self.panels[-1])
            self._mark_events(panel)
        if not self._card:
            self._add_key()
        return self.figure

    def _heading(self, margin: float) -> float:
        lines = [
            (self._caption.title, font(15, bold=True), style.INK),
            (self._caption.subtitle, font(10.5), style.MUTED),
            (self._caption.headline, font(12, bold=True), style.INK),
        ]
        used = EDGE
        for text, face, colour in lines:
            if text:
                used += face.get_size_in_points() / 72 * 1.7
                self.figure.text(
                    margin / self._size.width,
                    1 - used / self._size.height,
                    _shortened(text, face, self._size.width - 2 * margin),
                    fontproperties=face,
                    color=colour,
                    parse_math=False,
                )
        return used + EDGE

    def _panel(self, left: float, bottom: float, height: float) -> Axes:
        across, up = self._size.width, self._size.height
        panel = self.figure.add_axes(
            (left / across, bottom / up, self._width / across, height / up)
        )
        panel.spines[["top", "right", "left"]].set_visible(False)
        panel.spines["bottom"].set_color(style.RULE)
        panel.tick_params(color=style.RULE, labelcolor=style.MUTED, left=False)
        panel.grid(axis="y", color=style.GRID)
        panel.set_axisbelow(True)
        return panel

    def _ticks(self, count: int, points_per_inch: float) -> tuple[list[int], list[str]]:
        step = int(np.ceil(_TIME_LABEL * points_per_inch))
        if times := self._caption.times:
            ticks = list(range((count - 1) % step, count, step))
            return ticks, time_labels([times[tick] for tick in ticks])
        locator = MaxNLocator(max(count // step, 1), steps=[1, 2, 5, 10], integer=True)
        numbers = [int(n) for n in locator.tick_values(0, count) if 1 <= n <= count]
        return [number - 1 for number in numbers], [f"{number:,}" for number in numbers]

    def _mark_events(self, panel: Axes) -> None:
        across = panel.get_xaxis_transform()
        for kind, marker in _EVENT_MARKERS.items():
            between = [point - 0.5 for point, its, _ in self._caption.events if its == kind]
            if not between:
                continue
            panel.vlines(between, 0, 1, transform=across, color=style.MUTED, lw=0.8, ls=":")
            if panel is self.panels[0]:
                heights, label = np.full(len(between), 0.98), kind.replace("_", " ")
                panel.plot(
                    between, heights, marker, transform=across, color=style.INK, ms=5, label=label
                )
        if panel is self.panels[0] and not self._card:
            self._name_events(panel)

    def _name_events(self, panel: Axes) -> None:
        """Each event's words, as far as there is room before the next."""
        left, right = panel.get_xlim()
        events, face = self._caption.events, font(8.5)
        ends = [*(point - 0.5 for point, _, _ in events[1:]), right]
        for (point, _, words), end in zip(events, ends, strict=False):
            room = min((end - point + 0.5) / (right - left) * self._width - 0.15, _EVENT_WORDS)
            if words and room > 0.4:
                panel.annotate(
                    _shortened(words, face, room),
                    (point - 0.5, 0.98),
                    (6, 0),
                    xycoords=panel.get_xaxis_transform(),
                    textcoords="offset points",
                    va="center",
                    color=style.MUTED,
                    fontproperties=face,
                    parse_math=False,
                )

    def _add_key(self) -> None:
        entries: dict[str, Artist] = {}
        for panel in self.panels:
            handles, labels = panel.get_legend_handles_labels()
            names = (printable(label[:1].upper() + label[1:]) for label in labels)
            entries |= zip(names, handles, strict=True)
        if not entries:
            return
        widths = np.array([inches(label) + 0.55 for label in entries])
        columns = len(entries)
        while columns > 1 and sum(map(max, np.array_split(widths, columns))) > self._size.width:
            columns -= 1
        key = self.figure.legend(
            entries.values(),
            entries,
            loc="lower center",
            bbox_to_anchor=(0.5, self._margin / 2 / self._size.height),
            ncols=math.ceil(len(entries) / math.ceil(len(entries) / columns)),  # even rows
            frameon=False,
            prop=font(),
            labelcolor=style.MUTED,
            columnspacing=1.6,
            handletextpad=0.5,
            borderaxespad=0.2,
        )
        for text in key.get_texts():
            text.set_parse_math(False)


def time_labels(times: Sequence[datetime]) -> list[str]:
    """Clock times, with the date where it changes, and the zone where the clocks do."""
    years = len({time.year for time in times}) > 1
    clocks_change = len({time.utcoffset() for time in times}) > 1
    minutes = {(time.date(), time.hour, time.minute, time.utcoffset()) for time in times}
    clock = "%H:%M" if len(minutes) == len(times) else "%H:%M:%S"
    labels = []
    for at, time in enumerate(times):
        label = f"{time:{clock} %Z}" if clocks_change else f"{time:{clock}}"
        day = ""
        if at == 0 or time.date() != times[at - 1].date():
            day = f"{time.day} {time:%b}" + (f" {time.year}" if years else "")
        labels.append(f"{label}\n{day}")
    return labels


def _shortened(text: str, face: FontProperties, width: float) -> str:
    text = printable(text)
    while (needed := inches(text, face)) > width:
        text = text[: min(int(len(text) * width / needed), len(text) - 2)] + "…"
    return text
