"""Read device positions."""

from dataclasses import dataclass

import numpy as np

from wavefarm.files.text import FilePath, read_text
from wavefarm.model.finding import Finding
from wavefarm.model.site import Projection
from wavefarm.model.value import Reals


@dataclass(frozen=True)
class LayoutReading:
    positions_m: Reals
    projection: Projection | None
    findings: tuple[Finding, ...]


def load_layout(path: FilePath, projection: Projection | None = None) -> LayoutReading:
    table = np.genfromtxt(read_text(path).splitlines(), delimiter=",", names=True, ndmin=1)
    return LayoutReading(np.column_stack([table["x_m"], table["y_m"]]), projection, ())
