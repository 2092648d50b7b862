"""The look of every figure, and how one is saved."""

import base64
import io
import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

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
# Outlines of letters take most of an SVG's time and size, so the browser sets the text.
_PAGE_STYLE = {"svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans", "Verdana"]}
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True)
class Frame:
    """One plot with fixed margins, in inches. Margins that fit themselves take three drawings."""

    width: float
    height: float
    left: float
    right: float
    bottom: float
    top: float
    projection: str | None = None

    def axes(self) -> Axes:
        figure = Figure(figsize=(self.width, self.height))
        figure.subplots_adjust(
            self.left / self.width,
            self.bottom / self.height,
            1 - self.right / self.width,
            1 - self.top / self.height,
        )
        return figure.add_subplot(projection=self.projection)


MAP = Frame(5.8, 4.9, left=1.1, right=0.9, bottom=0.95, top=0.1)
CHART = Frame(5.8, 3.6, left=0.9, right=0.75, bottom=0.5, top=0.35)
ROSE = Frame(5.8, 4.0, left=0.5, right=0.5, bottom=0.65, top=0.35, projection="polar")


def house_style(*changes: Any) -> AbstractContextManager[None]:
    """From matplotlib's defaults, so that a user's own settings, such as TeX, stay out."""
    return style.context([_STYLE, *changes], after_reset=True)


def save_figure(path: FilePath, draw: Drawing, size_inches: tuple[float, float]) -> None:
    """Draw to a file, in the format that its name ends in. The margins fit what is drawn."""
    with house_style():
        figure = Figure(figsize=size_inches, layout="constrained")
        draw(figure)
        _save(path, figure, bbox_inches="tight")


def save_plot(path: FilePath, frame: Frame, draw: Callable[[Axes], object]) -> None:
    """As `save_figure`, for one plot in a fixed frame."""
    with house_style():
        axes = frame.axes()
        draw(axes)
        _save(path, axes.figure)


def plot_url(frame: Frame, draw: Callable[..., object], *data: Any) -> str:
    """A data URL of what `draw(axes, *data)` draws."""
    with house_style(_PAGE_STYLE):
        axes = frame.axes()
        draw(axes, *data)
        svg = _NOT_IN_XML.sub(b"?", _rendered(axes.figure, "svg"))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def colour_bar(axes: Axes, colours: Any, label: str, extend: str = "neither") -> None:
    bar = axes.inset_axes((1.03, 0.0, 0.03, 1.0))
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10])
    axes.figure.colorbar(colours, cax=bar, label=label, extend=extend, ticks=ticks)
    bar.spines[:].set_visible(False)


def _save(path: FilePath, figure: Any, **options: Any) -> None:
    ending = Path(path).suffix.lower().removeprefix(".") or "png"
    if ending not in _FORMATS:
        raise InputError(str(path), f"a picture's name must end in .{', .'.join(_FORMATS)}")
    with writing(path) as scratch:
        scratch.write_bytes(_rendered(figure, ending, **options))


def _rendered(figure: Any, ending: str, **options: Any) -> bytes:
    content = io.BytesIO()
    timeless = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(ending)
    figure.savefig(content, format=ending, metadata=timeless, **options)
    return content.getvalue()
