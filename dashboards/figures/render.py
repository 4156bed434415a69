"""Turning a figure into the bytes of a picture."""

import gc
import io
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from standards.errors import InputError

MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml"}
# The usual level takes half as long again, to save an eighth of the bytes.
_OPTIONS: dict[str, dict[str, Any]] = {"png": {"pil_kwargs": {"compress_level": 1}}}

# Fonts and settings are shared by all of matplotlib, so two drawings at once corrupt each other.
_drawing = threading.Lock()


def suffix_of(picture: Path) -> str:
    """The format that a file's name asks for."""
    suffix = picture.suffix.lower().removeprefix(".")
    if suffix not in (*MEDIA_TYPES, "pdf"):
        raise InputError(f"{picture}: a picture's name must end in .png, .svg or .pdf")
    if not picture.parent.is_dir():
        raise InputError(f"{picture}: there is no folder {picture.parent}")
    return suffix


def render(draw: Callable[[], Figure], suffix: str, dpi: int = 130) -> bytes:
    """Draw a figure and save it in a format. Any thread may call this."""
    picture = io.BytesIO()
    # An SVG keeps its text as text: the viewer may have fonts that this machine lacks.
    with _drawing, matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font")
        _labels_settled(draw()).savefig(picture, format=suffix, dpi=dpi, **_OPTIONS.get(suffix, {}))
        # A figure is full of cycles. Left to the collector's own pace, they pile up by the dozen.
        gc.collect(1)
    return picture.getvalue()


def _labels_settled(figure: Figure) -> Figure:
    """To place even an empty label, an axis would measure all its ticks a second time."""
    for panel in figure.axes:
        for axis in (panel.xaxis, panel.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0, 0)
    return figure
