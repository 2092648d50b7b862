"""What the time-domain solver says of a layout. N is the number of devices."""

from typing import TYPE_CHECKING

from wavefarm.model.displayed import Displayed
from wavefarm.model.value import Value, Vector

if TYPE_CHECKING:
    from pandas import DataFrame


class SimulatedPto(Value):
    """One PTO of every device in one sea, in m and N, or in rad and N·m for a rotation.

    A significant amplitude is twice the standard deviation, or the amplitude in a regular wave.
    A largest one is the mean over the records of the largest in each.
    """

    name: str
    """The motion, link or tether that it acts on."""
    significant_strokes: Vector
    """(N,) either way from rest."""
    significant_velocities: Vector
    """(N,) per second."""
    significant_forces: Vector
    """(N,) of the damper and the spring together."""
    largest_strokes: Vector
    """(N,) either way from rest."""
    largest_velocities: Vector
    """(N,) per second."""
    largest_forces: Vector
    """(N,) of the damper and the spring together."""


class SimulatedSea(Value):
    """Mean powers in one sea, after the device's efficiency and rating.

    Each error is the standard error that the random phases and directions leave in its figure.
    """

    sea: int
    """Its place among the climate's seas, from 0."""
    record_count: int
    """Independent records that were simulated."""
    record_length_s: float
    """The period of each, s."""
    mean_power_w: float
    """Of the whole array, W."""
    mean_power_error_w: float
    """W."""
    isolated_power_w: float
    """Of one device alone, W. With a PTO design, the mean of each alone with its own setting."""
    isolated_power_error_w: float
    """W."""
    q_factor: float
    """The array's power over that of N isolated devices."""
    q_factor_error: float
    """Absolute."""
    device_powers_w: Vector
    """(N,) in the layout's order, W."""
    device_power_errors_w: Vector
    """(N,) W."""
    device_q_factors: Vector
    """(N,) each device's power over `isolated_power_w`."""
    device_q_factor_errors: Vector
    """(N,) absolute."""
    ptos: tuple[SimulatedPto, ...] = ()
    """The motions and forces of each PTO."""


class Simulation(Displayed):
    """A layout in chosen seas, with its drag and force limits solved in the time domain."""

    seed: int
    """Of the random phases and directions."""
    seas: tuple[SimulatedSea, ...]
    """In the order in which they were asked for."""

    def to_dataframe(self) -> "DataFrame":
        """Each device's power and q with their standard errors, by `sea` and `device`."""
        return self._dataframe()
