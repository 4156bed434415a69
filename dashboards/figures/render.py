"""Turning a figure into the bytes of a picture."""

import io
import threading
import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from standards.errors import InputError

MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml"}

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
        draw().savefig(picture, format=suffix, dpi=dpi)
    return picture.getvalue()
