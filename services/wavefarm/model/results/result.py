"""What a search found."""

from typing import Literal

from wavefarm.model.finding import Finding
from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.farm import Farm
from wavefarm.model.results.score import Evaluation, PtoDesign
from wavefarm.model.value import Points, Value

StopReason = Literal["budget", "stagnation", "converged", "exhausted"]


class TradeOff(Value):
    """The best layout seen with one number of devices."""

    device_count: int
    """Devices, with the existing ones."""
    mean_power_w: float
    """Of the array, W."""
    q_factor: float
    """Of the array."""
    feasible: bool
    """Whether it keeps every constraint."""
    layout: Points
    """Device centres, m."""
    objective_value: float | None = None
    """Where the objective is not power."""
    footprint_m2: float | None = None
    """On the front of value against footprint, m²."""
    pto: PtoDesign | None = None
    """Where the PTO was searched."""


class Baseline(Value):
    """A plain design with the answer's count, under the same site rules."""

    kind: str
    """`row`, `grid`, or `lone_pto`: the answer's layout with the lone device's best PTO setting."""
    mean_power_w: float
    """Of the array, W."""
    q_factor: float
    """Of the array."""
    feasible: bool
    """Whether it keeps every constraint."""
    layout: Points
    """Device centres, m."""
    gain_is_within_error: bool
    """Whether the answer's gain, or its loss, is within the error of the two scores."""
    gain: float | None = None
    """By how much the answer is better, as a share of this one's value. Unset where that is 0."""
    objective_value: float | None = None
    """Where the objective is not power."""


class Improvement(Value):
    """A step in the convergence of a search: a new best feasible layout."""

    evaluations: int
    """Evaluations used so far."""
    device_count: int
    """Of that layout."""
    mean_power_w: float
    """Of that layout, W."""
    q_factor: float
    """Of that layout."""
    objective_value: float | None = None
    """Where the objective is not power."""


class LatticeParameter(Value):
    """One parameter of the lattice that the answer stands on."""

    name: str
    """Its name, which ends in its unit, such as `row_spacing_m`."""
    value: float
    """In that unit."""


class SearchResult(Farm):
    """The answer of a search."""

    feasible: bool
    """Whether `best` keeps every rule, judged by its finer-grid score."""
    evaluations: int
    """Layouts that the search scored."""
    stop_reason: StopReason
    """Why it stopped."""
    best: Evaluation | None = None
    """The best feasible layout or else the nearest miss. Unset if no layout could be scored."""
    shortfall: str = ""
    """Where it is not feasible: the rule that is missed, and by how much."""
    lattice: tuple[LatticeParameter, ...] = ()
    """Where `best` stands on a lattice."""
    trade_off: tuple[TradeOff, ...] = ()
    """By rising device count."""
    convergence: tuple[Improvement, ...] = ()
    """In the order in which they were found."""
    findings: tuple[Finding, ...] = ()
    """What the checks of the site and the search found; `best` holds its own."""
    objective_value: float | None = None
    """Of `best`, where the objective is not power."""
    baselines: tuple[Baseline, ...] = ()
    """Those that fit the site."""
    footprint_front: tuple[TradeOff, ...] = ()
    """For lcoe and npv: the best value found for each footprint, up to the answer's."""
    sensitivity: Sensitivity | None = None
    """How the answer's q holds, where the case gives no uncertain position or direction."""
