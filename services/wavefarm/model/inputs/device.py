"""A wave energy converter: its bodies, motions and power take-off (PTO).

Coefficients are in SI units: N·s/m and N/m on a translation, N·m·s/rad and N·m/rad on a rotation.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from wavefarm.model import limits
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.device_model import DeviceModel, Mode, Motion
from wavefarm.model.inputs.hull import Hull
from wavefarm.model.inputs.remembered import remembered
from wavefarm.model.value import (
    Bearing,
    Matrix,
    Name,
    NotNegative,
    Number,
    Positive,
    Value,
    Vector3,
    exactly_one,
)

ROTATIONS = ("roll", "pitch", "yaw")
TETHERS = limits.Limit("tethers", 96)
_SHORTEST_TETHER_M = 1e-3


class Dof(Value):
    """A degree of freedom, with the forces that act on it alone."""

    motion: Motion
    """Along or about the hull's axes."""
    pto_damping: NotNegative = 0.0
    """The damping that yields power, N·s/m or N·m·s/rad."""
    pto_stiffness: Number = 0.0
    """N/m or N·m/rad."""
    mooring_stiffness: NotNegative = 0.0
    """N/m or N·m/rad."""
    extra_damping: NotNegative = 0.0
    """Damping that yields no power, such as linearised drag, N·s/m or N·m·s/rad."""
    hydrostatic_stiffness: Number | None = None
    """N/m or N·m/rad. Unset, it comes from the hull."""
    quadratic_drag: NotNegative | None = None
    """c in the force -c·|v|·v on the body's own velocity, N·s²/m² or N·m·s²/rad²."""
    pto_force_limit: Positive | None = None
    """Where the force of the PTO's damper is clipped, N or N·m. Its spring's is not."""
    stroke_limit: Positive | None = None
    """Travel either way from rest, m or rad. Results give the time spent past it."""


class Body(Value):
    """One rigid part of a device. Positions are in the device's axes."""

    name: Name
    """How `pto_links`, `tethers` and other bodies refer to it."""
    hull: Hull
    """Its shape."""
    dofs: tuple[Dof, ...] = ()
    """Motions of this body, on top of those of its parent and of the whole device."""
    mass_kg: Positive | None = None
    """Mass, kg. Unset, that of the displaced water."""
    centre_of_mass_m: Vector3 | None = None
    """x, y and z, m. Unset, the centre of buoyancy."""
    inertia_kg_m2: Matrix | None = None
    """(3, 3) about the centre of mass, kg·m². Unset, the mass fills the displaced volume evenly."""
    rotation_centre_m: Vector3 | None = None
    """The point that it turns about, m. Unset, the device's."""
    parent: Name | None = None
    """The name of the body that it rides on. Its `dofs` are then relative to that body."""


class PtoLink(Value):
    """A PTO that acts on the difference of two motions."""

    between: tuple[str, ...]
    """Two motions, each `body.motion`, or `motion` for one of the whole device."""
    damping: NotNegative = 0.0
    """N·s/m or N·m·s/rad."""
    stiffness: Number = 0.0
    """N/m or N·m/rad."""
    force_limit: Positive | None = None
    """Where the damper's force is clipped, N or N·m. The spring's is not."""
    stroke_limit: Positive | None = None
    """Travel either way from rest, m or rad. Results give the time spent past it."""


class Tether(Value):
    """A taut line from a body to a fixed anchor, with a PTO along it. In the device's axes."""

    attachment_m: Vector3
    """x, y and z of its end on the body, m."""
    anchor_m: Vector3
    """x, y and z of its fixed end, m."""
    body: Name | None = None
    """The name of the body that it holds, where the device has `bodies`."""
    pretension_n: NotNegative | None = None
    """Its tension at rest, N. Unset, its share of the spare buoyancy."""
    damping: NotNegative = 0.0
    """Of its PTO, N·s/m."""
    stiffness: Number = 0.0
    """Of its PTO, N/m."""
    force_limit: Positive | None = None
    """Where the damper's force is clipped, N. The spring's is not."""
    stroke_limit: Positive | None = None
    """Change of length either way from rest, m. Results give the time spent past it."""

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if np.linalg.norm(self.attachment_m - self.anchor_m) < _SHORTEST_TETHER_M:
            raise InputError("anchor_m", "is the same point as attachment_m")
        return self


class PtoSetting(Value):
    """Settings for the sea states nearest to the one named. What is unset stays the device's."""

    hs_m: NotNegative | None = None
    """Significant wave height, m."""
    tp_s: Positive | None = None
    """Peak period, s."""
    te_s: Positive | None = None
    """Energy period, s, in place of `tp_s`."""
    coming_from_deg: Bearing | None = None
    """Compass bearing that the waves come from, degrees."""
    pto_damping_scale: NotNegative | None = None
    """A factor on the device's whole PTO damping."""
    pto_stiffness_scale: Number | None = None
    """A factor on the device's whole PTO stiffness."""
    pto_damping_matrix: Matrix | None = None
    """(n, n) in place of the device's whole PTO damping, SI units."""
    pto_stiffness_matrix: Matrix | None = None
    """(n, n) in place of the device's whole PTO stiffness, SI units."""
    mooring_stiffness_matrix: Matrix | None = None
    """(n, n) in place of the device's whole mooring stiffness, SI units."""
    extra_damping_matrix: Matrix | None = None
    """(n, n) in place of the device's whole extra damping, SI units."""


class Device(Value):
    """One of `hull`, `bodies`, `model` or `model_id`, and how the device moves.

    The n motions are ordered as `dofs`, then each body's `dofs`.
    """

    hull: Hull | None = None
    """The shape of a device of one body."""
    bodies: tuple[Body, ...] = ()
    """The parts of a device of several bodies."""
    model: DeviceModel | None = None
    """Hydrodynamics computed elsewhere. Needs the mass and hydrostatic stiffness matrices."""
    model_id: Name | None = None
    """The id of a stored model, in place of `model`."""
    dofs: tuple[Dof, ...] = ()
    """Motions of the whole device. With a ready model, none or all of its motions, in order."""
    mass_kg: Positive | None = None
    """Mass of `hull`, kg. Unset, that of the displaced water."""
    centre_of_mass_m: Vector3 | None = None
    """Of `hull`, m. Unset, the centre of buoyancy."""
    inertia_kg_m2: Matrix | None = None
    """(3, 3) of `hull` about its centre of mass, kg·m². Unset, the mass fills it evenly."""
    rotation_centre_m: Vector3 | None = None
    """The point that the device turns about, m. Unset, the origin, on the waterline."""
    pto_links: tuple[PtoLink, ...] = ()
    """PTOs on relative motions."""
    pto_damping_matrix: Matrix | None = None
    """(n, n) added to the PTO damping of `dofs` and `pto_links`, SI units."""
    pto_stiffness_matrix: Matrix | None = None
    """(n, n) added to the PTO stiffness of `dofs` and `pto_links`, SI units."""
    mooring_stiffness_matrix: Matrix | None = None
    """(n, n) added to the mooring stiffness of `dofs`, SI units."""
    extra_damping_matrix: Matrix | None = None
    """(n, n) added to the extra damping of `dofs`, SI units."""
    mass_matrix: Matrix | None = None
    """(n, n) in place of the one from the hulls, SI units."""
    hydrostatic_stiffness_matrix: Matrix | None = None
    """(n, n) in place of the one from the hulls, SI units."""
    pto_schedule: tuple[PtoSetting, ...] = ()
    """Settings that vary by sea state."""
    heading_deg: Bearing | None = None
    """Compass bearing of the hull's +x axis, degrees. Unset, the main direction of travel."""
    yaw_range_deg: Annotated[float, Field(ge=0, le=180)] = 0.0
    """How far it turns either way, with each sea's direction from the main one, degrees."""
    rated_power_w: Positive | None = None
    """The cap on its mean electrical power in each sea state, W."""
    efficiency: Annotated[float, Field(gt=0, le=1)] | None = None
    """The share of absorbed power that becomes electrical power. Unset, all of it."""
    cut_out_hs_m: Positive | None = None
    """The significant wave height above which it is idle and yields nothing, m."""
    tethers: tuple[Tether, ...] = ()
    """Taut lines to fixed anchors, each with a PTO along it."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        exactly_one(self, "hull", "bodies", "model", "model_id")
        limits.BODIES.check("bodies", len(self.bodies))
        limits.PTO_SETTINGS.check("pto_schedule", len(self.pto_schedule))
        if self.hull is None:
            for key in ("mass_kg", "centre_of_mass_m", "inertia_kg_m2"):
                if getattr(self, key) is not None:
                    raise InputError(key, "goes with hull; give it for each body, or a mass_matrix")
        if self.parts:
            self._check_motions()
            self._check_parents()
        else:
            self._check_ready_model()
        self._check_links()
        self._check_tethers()
        _check_matrices(self, self.motion_count)
        for number, setting in enumerate(self.pto_schedule):
            try:
                _check_matrices(setting, self.motion_count)
            except InputError as error:
                raise error.within(f"pto_schedule[{number}]") from None
        return self

    def _check_motions(self) -> None:
        names = self.motion_names
        if not names:
            raise InputError("dofs", "needs at least one motion")
        limits.MOTIONS.check("dofs", len(names))
        for key, listed in (("bodies", [body.name for body in self.bodies]), ("dofs", names)):
            for name in listed:
                if listed.count(name) > 1:
                    raise InputError(key, f"'{name}' is listed twice")

    def _check_ready_model(self) -> None:
        for key in ("mass_matrix", "hydrostatic_stiffness_matrix"):
            if getattr(self, key) is None:
                raise InputError(key, "is required where the device has no hull")
        if self.pto_links and not self.dofs:
            raise InputError(
                "pto_links", "needs dofs, to name each of the model's motions in order"
            )
        if self.dofs and len(self.dofs) != self.motion_count:
            cause = f"must list all {self.motion_count} of the model's motions, in its order"
            raise InputError("dofs", cause)

    def _check_links(self) -> None:
        names = self.motion_names
        for number, link in enumerate(self.pto_links):
            if len(link.between) != 2 or len(set(link.between) & set(names)) != 2:
                cause = f"must name two of the motions {', '.join(names)}"
                raise InputError(f"pto_links[{number}].between", cause)

    def _check_parents(self) -> None:
        for number, body in enumerate(self.bodies):
            if body.parent is not None:
                self._check_body_name(f"bodies[{number}].parent", body.parent)
        for number, body in enumerate(self.bodies):
            if number in self.lineage(number)[1:]:
                cause = f"leads back to '{body.name}'; a chain starts at a body with no parent"
                raise InputError(f"bodies[{number}].parent", cause)

    def _check_body_name(self, field: str, name: str | None) -> None:
        names = [body.name for body in self.bodies]
        if name not in names:
            raise InputError(field, f"must name one of the bodies {', '.join(names)}")

    def _check_tethers(self) -> None:
        TETHERS.check("tethers", len(self.tethers))
        motions = {dof.motion for dof in self.dofs}
        if self.tethers and not self.parts and len(motions) < self.motion_count:
            raise InputError("tethers", "on a ready model need dofs that name one body's motions")
        for number, tether in enumerate(self.tethers):
            field = f"tethers[{number}]"
            if self.bodies:
                self._check_body_name(f"{field}.body", tether.body)
            elif tether.body is not None:
                raise InputError(f"{field}.body", "goes with bodies; leave it out")
            held = self.body_number(tether.body)
            floats = self.parts and any(m.motion == "heave" and m.moves(held) for m in self.modes)
            if tether.pretension_n is None and not floats:
                cause = "is required: it follows from buoyancy only for a hull that can heave"
                raise InputError(f"{field}.pretension_n", cause)

    def body_number(self, name: str | None) -> int:
        """A body's place in `parts`. None stands for the only one."""
        return 0 if name is None else [body.name for body in self.bodies].index(name)

    def lineage(self, number: int) -> list[int]:
        """This body, its parent, that one's parent and so on, by their places in `parts`."""
        chain, parts = [number], self.parts
        while (parent := parts[chain[-1]].parent) is not None and len(chain) <= len(parts):
            chain.append(self.body_number(parent))
        return chain

    @property
    @remembered
    def parts(self) -> tuple[Body, ...]:
        """The bodies, with a lone `hull` as one. Empty for a ready model."""
        if self.hull is None:
            return self.bodies
        whole = Body(
            name="hull",
            hull=self.hull,
            mass_kg=self.mass_kg,
            centre_of_mass_m=self.centre_of_mass_m,
            inertia_kg_m2=self.inertia_kg_m2,
        )
        return (whole,)

    @property
    def all_dofs(self) -> tuple[Dof, ...]:
        return self.dofs + tuple(dof for body in self.bodies for dof in body.dofs)

    @property
    def dofs_by_field(self) -> dict[str, Dof]:
        """`all_dofs`, each under its place in the case, such as `bodies[1].dofs[0]`."""
        holders = [("", self.dofs)]
        holders += [(f"bodies[{number}].", body.dofs) for number, body in enumerate(self.bodies)]
        return {f"{at}dofs[{n}]": dof for at, dofs in holders for n, dof in enumerate(dofs)}

    @property
    def motion_names(self) -> list[str]:
        of_bodies = [f"{body.name}.{dof.motion}" for body in self.bodies for dof in body.dofs]
        whole: list[str] = [dof.motion for dof in self.dofs]
        if not self.parts:
            # A ready model of several bodies may heave twice: heave_1 and heave_2.
            whole = [
                f"{motion}_{whole[: row + 1].count(motion)}" if whole.count(motion) > 1 else motion
                for row, motion in enumerate(whole)
            ]
        return [*whole, *of_bodies]

    @property
    def motion_labels(self) -> list[str]:
        """`motion_names`, or numbers for a ready model whose motions have no names."""
        return self.motion_names or [f"motion {row + 1}" for row in range(self.motion_count)]

    @property
    def motion_count(self) -> int:
        if self.model is not None:
            return self.model.motion_count
        if self.parts or self.mass_matrix is None:
            return len(self.all_dofs)
        return len(self.mass_matrix)

    @property
    def modes(self) -> tuple[Mode, ...]:
        common = np.zeros(3) if self.rotation_centre_m is None else self.rotation_centre_m
        movers = [(None, self.dofs, None)] + [
            (number, body.dofs, body.rotation_centre_m) for number, body in enumerate(self.bodies)
        ]
        ancestors = [self.lineage(number)[1:] for number in range(len(self.bodies))]
        return tuple(
            Mode(
                motion=dof.motion,
                body=number,
                centre_m=(common if own is None else own) if dof.motion in ROTATIONS else None,
                carried=tuple(rider for rider, above in enumerate(ancestors) if number in above),
            )
            for number, dofs, own in movers
            for dof in dofs
        )

    @property
    def radius_m(self) -> float | None:
        """Radius of the circumscribed circle. None for a `model_id`, whose model holds it."""
        if self.model is not None:
            return self.model.radius_m
        return max((body.hull.radius_m for body in self.parts), default=None)


def _check_matrices(holder: Device | PtoSetting, motions: int) -> None:
    for key, matrix in holder:
        if key.endswith("_matrix") and matrix is not None and matrix.shape != (motions, motions):
            raise InputError(key, f"must be {motions} by {motions}, one row for each motion")
    damping = holder.pto_damping_matrix
    if damping is not None and damping.size:
        eigenvalues = np.linalg.eigvalsh(damping + damping.T)
        if eigenvalues[0] < -1e-9 * np.abs(eigenvalues).max():
            raise InputError("pto_damping_matrix", "has a negative eigenvalue: it would feed power")
