"""The panels of a whole device: its hulls at a fitting resolution, and the lid."""

import math
from dataclasses import dataclass

import numpy as np

from wavefarm.hydrodynamics.lid import lid_panels
from wavefarm.hydrodynamics.panels import Panels
from wavefarm.hydrodynamics.shapes import sector_count, shape_corners
from wavefarm.hydrodynamics.symmetry import Group, find_group
from wavefarm.model.device_model import ModelSpec
from wavefarm.model.finding import Finding


@dataclass(frozen=True)
class Surface:
    panels: Panels
    group: Group
    findings: tuple[Finding, ...]


def surface_of(spec: ModelSpec, wavelength_m: float) -> Surface:
    def at(size: float) -> Panels:
        sectors = max(sector_count(hull, size) for hull in spec.hulls)
        return Panels.joined(
            [
                Panels.of(shape_corners(hull, spec.water.depth_m, size, sectors), number)
                for number, hull in enumerate(spec.hulls)
            ]
        )

    area = at(math.inf).areas.sum()
    size = spec.panel_size_m or min(float(np.sqrt(area / 600)), wavelength_m / 6)
    hulls = at(size)
    group = find_group(hulls)
    return Surface(Panels.joined([hulls, lid_panels(hulls, group, 1.5 * size)]), group, ())
