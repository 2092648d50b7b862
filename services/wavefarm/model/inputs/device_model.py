"""A device's hydrodynamics: what determines them, and the matrices that the BEM gives."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from wavefarm.model import limits
from wavefarm.model.displayed import Displayed
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.inputs.hull import SEA_BED_SLACK, Hull, Size
from wavefarm.model.inputs.water import Water
from wavefarm.model.value import (
    ComplexStack,
    Matrix,
    NotNegative,
    Positive,
    RealStack,
    Value,
    Vector,
    Vector3,
)

if TYPE_CHECKING:
    from xarray import Dataset

DEVICE_MODEL_FORMAT = 1

Motion = Literal["surge", "sway", "heave", "roll", "pitch", "yaw"]
Order = Annotated[int, Field(ge=0, le=60)]
ModeCount = Annotated[int, Field(ge=0, le=30)]


class Mode(Value):
    """One generalised motion: a rigid motion of the whole device or of one of its bodies."""

    motion: Motion
    """Along or about the hull's axes."""
    body: int | None = None
    """Number of the hull whose motion it is, from 0. Unset, they all move together."""
    centre_m: Vector3 | None = None
    """The point that a rotation is about, m. Unset for a translation."""
    carried: tuple[int, ...] = ()
    """Numbers of the other hulls that ride on `body`, and so move with it."""

    def moves(self, body: int) -> bool:
        return self.body in (None, body) or body in self.carried


class ModelSpec(Value):
    """All that determines a device model. Its hash is the model's id."""

    water: Water
    """The water that the device floats in."""
    hulls: tuple[Hull, ...]
    """One for each body."""
    modes: tuple[Mode, ...]
    """The motions, in the order of the model's matrices."""
    lowest_frequency_rad_s: Positive
    """Lower end of the band, rad/s."""
    highest_frequency_rad_s: Positive
    """Upper end of the band, rad/s."""
    panel_size_m: Size | None = None
    """Panel edge to aim for, m. Unset, it follows from the hulls and the band."""
    max_order: Order | None = None
    """Highest angular order M. Unset, it follows from the hulls and the band."""
    evanescent_modes: ModeCount | None = None
    """Number L of evanescent modes to keep. Unset, it follows from the hulls and the depth."""
    method_version: int = 2
    """Raised when the method changes, so that a model is not mistaken for one made the new way."""

    @model_validator(mode="after")
    def _can_move(self) -> Self:
        limits.BODIES.check("hulls", len(self.hulls))
        limits.MOTIONS.check("modes", len(self.modes))
        for key in ("hulls", "modes"):
            if not getattr(self, key):
                raise InputError(key, "needs at least one")
        for number, mode in enumerate(self.modes):
            if mode.body is not None and not 0 <= mode.body < len(self.hulls):
                raise InputError(f"modes[{number}].body", f"must be 0 to {len(self.hulls) - 1}")
            if not set(mode.carried) <= set(range(len(self.hulls))):
                raise InputError(f"modes[{number}].carried", f"must be 0 to {len(self.hulls) - 1}")
        for number, hull in enumerate(self.hulls):
            if hull.draft_m > self.water.depth_m * (1 + SEA_BED_SLACK):
                raise InputError(f"hulls[{number}]", "reaches through the sea bed")
        return self

    def family(self) -> str:
        """A hash of all but the band: a model serves any spec of its family whose band it holds."""
        return self.replace(lowest_frequency_rad_s=1.0, highest_frequency_rad_s=1.0).digest()


class HullMoments(Value):
    """Integrals over one body, in the device's axes, from which its hydrostatics follow."""

    volume_moments: Matrix
    """(4, 4) ∫ u uᵀ dV over the displaced volume with u = (1, x, y, z), m³ to m⁵."""
    waterplane_moments: Matrix
    """(3, 3) ∫ u uᵀ dA over the waterplane with u = (1, x, y), m² to m⁴."""


class Deviation(Value):
    """A change of a model's matrices, in their units, for the P = 2M + 1 progressive waves."""

    diffraction: ComplexStack
    """(F, P, P)."""
    force: ComplexStack
    """(F, n, P)."""
    radiation: ComplexStack
    """(F, P, n)."""
    added_mass: RealStack
    """(F, n, n)."""
    radiation_damping: RealStack
    """(F, n, n)."""


class FailedCheck(Value):
    """Where in the band one of a model's findings applies."""

    code: str
    """The finding's."""
    misses: Vector
    """(F,) the share by which power may be off at each frequency. 0 where the check passes."""


class MeshStudy(Value):
    """What solving on meshes of several sizes showed."""

    deviations: Annotated[tuple[Deviation, ...], Field(min_length=1, max_length=8)]
    """Changes that the meshes cannot rule out. Their effects on power add up to its mesh error."""
    failed_checks: tuple[FailedCheck, ...] = ()
    """For the findings that concern some frequencies only."""
    finer_panel_size_m: Size | None = None
    """A `numerics.panel_size_m` that gives a finer mesh within the limits, m, if there is one."""

    @property
    def remedy(self) -> str:
        if self.finer_panel_size_m is None:
            return (
                "No finer mesh is within the limits. Thin plates, shallow tops and narrow gaps "
                "take the most panels; thicker or wider ones are better known."
            )
        return f"Set numerics.panel_size_m to {self.finer_panel_size_m:g} for a finer mesh."


class DeviceModel(Displayed):
    """Transfer matrices of one device, in the hull's axes, with time factor exp(-iωt).

    There are F frequencies, n motions and W = (L + 1)(2M + 1) partial waves. Wave
    l(2M + 1) + m + M has depth mode l (0 is progressive) and angular order m = -M..M.
    """

    water: Water
    """The water that the model holds for."""
    radius_m: Positive
    """Radius of the circle about the z axis that holds the wetted hull, m."""
    max_order: Order
    """M."""
    evanescent_modes: ModeCount
    """L."""
    frequencies_rad_s: Vector
    """(F,) rising, rad/s."""
    depths_m: Vector
    """(F,) depth of the partial waves, m: the water's, or a smooth equivalent in deep water."""
    diffraction: ComplexStack
    """(F, W, W) D: scattered = D @ incoming, m/m."""
    force: ComplexStack
    """(F, n, W) G: force = G @ incoming, N/m or N·m/m."""
    radiation: ComplexStack
    """(F, W, n) R: radiated = R @ displacement, m/m or m/rad."""
    added_mass: RealStack
    """(F, n, n) A, kg, kg·m or kg·m²."""
    radiation_damping: RealStack
    """(F, n, n) B, N·s/m, N·s or N·m·s."""
    modes: tuple[Mode, ...] = ()
    """What the n motions are. An imported model may leave them out."""
    hull_moments: tuple[HullMoments, ...] = ()
    """One for each body. An imported model has none."""
    panel_count: int = 0
    """Panels on the hulls in the finest mesh, without the lid. 0 for an imported model."""
    draft_m: NotNegative = 0.0
    """Depth of the lowest point, m. 0 where it is not known."""
    findings: tuple[Finding, ...] = ()
    """What the checks of the model found."""
    id: str = ""
    """The hash of the model's spec or, for an imported model, of its content."""
    format_version: int = DEVICE_MODEL_FORMAT
    """Version of the stored form."""
    mesh_study: MeshStudy | None = None
    """Unset where the mesh error is unknown, as in a model from another program."""

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        if self.format_version > DEVICE_MODEL_FORMAT:
            raise InputError("format_version", "this model was made by a newer wavefarm; upgrade")
        omega = self.frequencies_rad_s
        limits.BEM_FREQUENCIES.check("frequencies_rad_s", len(omega))
        limits.MOTIONS.check("added_mass", self.motion_count)
        if len(omega) == 0 or omega[0] <= 0 or (np.diff(omega) <= 0).any():
            raise InputError("frequencies_rad_s", "must be positive and rising")
        if (self.depths_m <= 0).any():
            raise InputError("depths_m", "must be positive")
        _check_shapes(self, "", {"depths_m": omega.shape, **self._matrix_shapes(self.wave_count)})
        if study := self.mesh_study:
            shapes = self._matrix_shapes(2 * self.max_order + 1)
            for number, deviation in enumerate(study.deviations):
                _check_shapes(deviation, f"mesh_study.deviations[{number}].", shapes)
            for number, check in enumerate(study.failed_checks):
                _check_shapes(
                    check, f"mesh_study.failed_checks[{number}].", {"misses": omega.shape}
                )
        return self

    def _matrix_shapes(self, waves: int) -> dict[str, tuple[int, ...]]:
        count, motions = len(self.frequencies_rad_s), self.motion_count
        return {
            "diffraction": (count, waves, waves),
            "force": (count, motions, waves),
            "radiation": (count, waves, motions),
            "added_mass": (count, motions, motions),
            "radiation_damping": (count, motions, motions),
        }

    @property
    def motion_count(self) -> int:
        return self.added_mass.shape[-1]

    @property
    def wave_count(self) -> int:
        return (self.evanescent_modes + 1) * (2 * self.max_order + 1)

    def replace(self, **changes: Any) -> Self:
        """With other matrices, the mesh study no longer holds and is left out."""
        if changes.keys() & Deviation.model_fields.keys():
            changes = {"mesh_study": None, **changes}
        return super().replace(**changes)

    def to_xarray(self) -> "Dataset":
        """What `wavefarm export hydrodynamics` writes as NetCDF, with its units and conventions."""
        return self._xarray()

    def named_by_content(self) -> Self:
        """This model with the id that it has once imported."""
        return self.model_copy(update={"id": self.model_copy(update={"id": ""}).digest()})


def _check_shapes(value: Value, path: str, shapes: dict[str, tuple[int, ...]]) -> None:
    for key, shape in shapes.items():
        if (found := getattr(value, key).shape) != shape:
            raise InputError(path + key, f"must have shape {shape}, not {found}")
