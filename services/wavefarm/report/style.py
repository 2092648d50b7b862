"""The look of every figure, and how one is saved."""

import base64
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure

from wavefarm.files.atomic import writing
from wavefarm.files.text import FilePath
from wavefarm.model.errors import InputError

Drawing = Callable[[Figure], object]

INK = "#17293a"
MUTED = "#66788a"
RULE = "#d9e1e8"
BLUE = "#0f6a9e"
WATER = "#e6f1f8"
ORANGE = "#d1611c"
RED = "#b3372b"

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "svg.hashsalt": "wavefarm",
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.labelcolor": INK,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 10),
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "savefig.dpi": 150,
}


def save_figure(path: FilePath, draw: Drawing, size_inches: tuple[float, float]) -> None:
    """Draw to a file, in the format that its name ends in."""
    ending = Path(path).suffix.lower().removeprefix(".") or "png"
    if ending not in _FORMATS:
        raise InputError(str(path), f"a picture's name must end in .{', .'.join(_FORMATS)}")
    with writing(path) as scratch:
        scratch.write_bytes(_rendered(draw, size_inches, ending))


def figure_url(size_inches: tuple[float, float], draw: Callable[..., object], *data: Any) -> str:
    """A data URL of what `draw(figure, *data)` draws."""
    svg = _rendered(lambda figure: draw(figure, *data), size_inches, "svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def _rendered(draw: Drawing, size_inches: tuple[float, float], ending: str) -> bytes:
    content = io.BytesIO()
    # From matplotlib's defaults, so that a user's own settings, such as TeX, stay out.
    with style.context(_STYLE, after_reset=True):
        figure = Figure(figsize=size_inches, layout="constrained")
        draw(figure)
        timeless = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(ending)
        figure.savefig(content, format=ending, metadata=timeless, bbox_inches="tight")
    return content.getvalue()
