"""What the evaluator says of a layout.

N is the number of devices, S that of seas, and P that of a device's PTO elements.
"""

from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import model_validator

from wavefarm.model.displayed import Displayed
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.results.appraisal import Appraisal
from wavefarm.model.results.certainty import Certainty
from wavefarm.model.results.farm import Farm
from wavefarm.model.results.loads import PtoLoads
from wavefarm.model.results.tuning import PtoTuning
from wavefarm.model.value import ComplexStack, Matrix, Points, RealStack, Value, Vector

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import DataArray, Dataset


class PtoDesign(Value):
    """A setting for each PTO element of each device, in place of the device's own."""

    damping: Matrix
    """(N, P) in the layout's order, N·s/m or N·m·s/rad."""
    stiffness: Matrix
    """(N, P) N/m or N·m/rad."""

    @model_validator(mode="after")
    def _is_a_machine(self) -> Self:
        if self.stiffness.shape != self.damping.shape:
            rows, columns = self.damping.shape
            raise InputError("stiffness", f"must be {rows} by {columns}, as the damping is")
        if (self.damping < 0).any():
            device, element = np.argwhere(self.damping < 0)[0]
            raise InputError(f"damping[{device}][{element}]", "cannot be negative")
        return self


class PtoGradient(Value):
    """The derivatives of one figure by the settings of a PtoDesign."""

    damping: Matrix
    """(N, P) for each N·s/m or N·m·s/rad."""
    stiffness: Matrix
    """(N, P) for each N/m or N·m/rad."""


class Score(Displayed):
    """The yearly power of a layout."""

    mean_power_w: float
    """Of the whole array over the year, W."""
    isolated_power_w: float
    """Of one device alone, W. With a PTO design, the mean of each alone with its own setting."""
    q_factor: float
    """The array's power over that of N isolated devices."""
    device_powers_w: Vector
    """(N,) in the layout's order, W."""
    gradient_w_m: Matrix | None = None
    """(N, 2) derivative of the array's power by each x and y, W/m, where it was asked for."""
    pto_gradient: PtoGradient | None = None
    """Of the array's power in W, with a gradient and a PTO design."""
    isolated_pto_gradient: PtoGradient | None = None
    """Likewise, of the sum of the powers that the devices would give alone."""
    stroke_exceedance: float | None = None
    """The largest share of the year that any PTO's stroke spends past its stroke limit."""
    stroke_pto_gradient: PtoGradient | None = None
    """Of that share, with a gradient and a PTO design."""
    sampling_error: float | None = None
    """Relative standard error of the power and of q, where they are expectations over draws."""

    def to_dataframe(self) -> "DataFrame":
        """Each device's power and q, and any gradient, by its number from 1."""
        return self._dataframe()

    def to_xarray(self) -> "Dataset":
        """The same along the dimension `device`, with the farm's figures as attributes."""
        return self._xarray()

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw each device's q as a bar.

        Args:
            ax: The matplotlib axes to draw on. Unset, those of a new figure.
        """
        return self._plot(ax)


class DeviceResult(Value):
    """One device of a layout."""

    x_m: float
    """East, m."""
    y_m: float
    """North, m."""
    mean_power_w: float
    """Over the year, W."""
    q_factor: float
    """Its power over that of an isolated device."""


class WaveField(Displayed):
    """Wave height round the farm, over the year's seas."""

    x_m: Vector
    """(X,) east, m."""
    y_m: Vector
    """(Y,) north, m."""
    height_ratios: Matrix
    """(Y, X) root-mean-square height over that without the farm; -1 within a device's circle."""

    def to_xarray(self) -> "DataArray":
        """The height ratios over `y_m` and `x_m`. They are NaN within a device's circle."""
        return self._xarray()

    def to_dataframe(self) -> "DataFrame":
        """The same, with one row for each point."""
        return self._dataframe()

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the map. An evaluation's `plot("wave_field")` adds the devices.

        Args:
            ax: The matplotlib axes to draw on. Unset, those of a new figure.
        """
        return self._plot(ax)


class PowerChain(Value):
    """The array's yearly mean power after each loss in turn."""

    linear_w: float
    """Absorbed in linear theory, with no drag and no force limit, W."""
    after_drag_and_limits_w: float
    """Absorbed with them, W."""
    after_cut_out_w: float
    """Without the seas in which the devices idle, W."""
    after_efficiency_w: float
    """Electrical, W."""
    after_rating_w: float
    """Capped at the rating in each sea: the evaluation's mean power, W."""


class Evaluation(Farm):
    """A layout scored on a finer grid at tight tolerance: the figures to report."""

    device_count: int
    """N."""
    mean_power_w: float
    """Of the whole array over the year, W."""
    isolated_power_w: float
    """Of one device alone, W. With a PTO design, the mean of each alone with its own setting."""
    annual_energy_wh: float
    """Of the whole array in 8760 h, Wh."""
    q_factor: float
    """The array's power over that of N isolated devices."""
    numerical_error: float
    """Relative difference in power between the working grid and the finer one."""
    devices: tuple[DeviceResult, ...]
    """In the layout's order."""
    sea_state_powers_w: Matrix
    """(S, N) mean power of each device in each sea, W."""
    isolated_sea_state_powers_w: Vector
    """(S,) the power matrix of one device alone, W."""
    frequency_count: int
    """Frequencies of the grid that these figures come from."""
    heading_count: int
    """The most wave headings at any of them."""
    evanescent_modes: int
    """The most evanescent modes used at any of them."""
    device_model_id: str
    """The device model that was used."""
    capacity_factor: float | None = None
    """Mean power over rated power, where the device has a rating."""
    wave_field: WaveField | None = None
    """Where it was asked for."""
    findings: tuple[Finding, ...] = ()
    """What the checks of the input, the device model and the grid found."""
    pto: PtoDesign | None = None
    """The PTO settings that were used, where they are not the device's own."""
    power_chain: PowerChain | None = None
    """Where the device has drag, a force limit, a cut-out, an efficiency or a rating."""
    economics: Appraisal | None = None
    """Where the case has `economics`."""
    uncertainty: Certainty | None = None
    """Where the case has `uncertainty`."""
    total_error: float | None = None
    """Estimated bound on the relative error of power, mesh included. Imported models have none."""
    loads: tuple[PtoLoads, ...] = ()
    """The motions and forces of each PTO."""

    @property
    def layout(self) -> Points:
        """The (N, 2) device centres in metres, x east and y north."""
        return np.array([(device.x_m, device.y_m) for device in self.devices])


class ArrayHydrodynamics(Displayed):
    """Coefficients of the whole array, with time factor exp(-iωt). Row i·n + d is motion d of i."""

    frequencies_rad_s: Vector
    """(F,) rad/s."""
    coming_from_deg: Vector
    """(H,) compass bearings that the waves come from, degrees."""
    added_mass: RealStack
    """(F, Nn, Nn) kg, kg·m or kg·m²."""
    radiation_damping: RealStack
    """(F, Nn, Nn) N·s/m, N·s or N·m·s."""
    excitation: ComplexStack
    """(F, H, Nn) N or N·m per metre of amplitude, for a crest at x = y = 0 at t = 0."""

    def to_xarray(self) -> "Dataset":
        """The coefficients over `omega`, `coming_from_deg` and the motions."""
        return self._xarray()


class BestDamping(Value):
    """The PTO damping that gives one isolated device the most yearly power."""

    scale: float
    """The factor on the case's PTO damping."""
    pto_damping_matrix: Matrix
    """(n, n) the scaled damping, N·s/m or N·m·s/rad."""
    isolated_power_w: float
    """With that damping, W."""
    given_isolated_power_w: float
    """With the case's own damping, W."""
    tuning: PtoTuning | None = None
    """Where it was asked for."""
