"""The names, units and plausible values of wave quantities."""

import re

import numpy as np

from wavefarm.files.climates.options import ClimateOptions, Convention, PeriodKind, how_to_set
from wavefarm.files.tables.cells import METRES_IN, Heading, heading, number
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals

HIGHEST_HS_M = 30.0
SHORTEST_PERIOD_S, LONGEST_PERIOD_S = 0.2, 40.0

HEIGHT = "hs|h s|hm0|h m0|hmo|hsig\\w*|swh|wvht|vhm0|vavh|htsgw\\w*|h 1 3|sig\\w* (?:wave )?height"
PERIODS: dict[PeriodKind, str] = {
    "te": "te|t e|tm 10|tm10|tm 1 0|t0m1|tmm10|vtm10|energy (?:wave )?period",
    "tp": "tp|t p|tpeak|rtp|dpd|pp1d|vtpk|(?:peak|dominant) (?:wave )?period|period at .*maximum",
    "tz": "tz|t z|t02|tm02|tm 02|vtm02|vtza|mp2|apd|zero \\w* ?crossing|zero upcrossing",
    "tm01": "t01|tm01|tm 01|mp1",
}
# For each quantity, its names from the surest to the loosest.
_NAMES: dict[str, tuple[str, ...]] = {
    "hs": (HEIGHT, "wave ?height|^height$|^h$"),
    **{str(kind): (names,) for kind, names in PERIODS.items()},
    "period": ("wave ?period|period|mwp|^t$|^tm$",),
    "direction": (
        "mwd|vmdr|mdir|dirm|thetam|^dm$|mean (?:wave )?dir\\w*|"
        "coming from|going to|wave from direction",
        "wave ?dir\\w*|^dir(?:ection)?(?: from| to| towards?)?$|^theta$|^sector$",
        "dp|dirp|pdir|thetap|pwd|vped|dir|direction|heading|bearing",
    ),
    "probability": (
        "prob\\w*|weights?|weighting|occurr?[ae]nces?|percent\\w*|fraction|share",
        "counts?|hours|hrs|h yr|h year|^freq(?:uency)?$|^p$",
    ),
    "frequency": ("freq\\w*|omega|ω|^f$|^w$",),
    "density": ("dens\\w*|spectr\\w*|psd|^[se](?: ?[fwω])?(?: \\d+)?(?: m2.*)?$",),
}
_OF_SOMETHING_ELSE = (
    "swell\\w*|wind\\w*|sw\\d|ww|cur|current|tide|max|min|maximum (?:wave|ind\\w*)|std|sd|"
    "flag|qc|quality|error|spread\\w*|cum\\w*|exceed\\w*|return|partition|lower|upper"
)
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"


def name_rank(title: Heading, quantity: str) -> int | None:
    """0 where a heading surely names the quantity, more where loosely, None where not."""
    if title.has(_OF_SOMETHING_ELSE) and not title.has("combined"):
        return None
    if quantity == "probability" and title.unit in ("hz", "rad/s"):
        return None
    return next((rank for rank, names in enumerate(_NAMES[quantity]) if title.has(names)), None)


def period_kinds(text: str) -> list[PeriodKind]:
    """The kinds of period that a heading or caption names."""
    return [kind for kind, names in PERIODS.items() if heading(text).has(names)]


def settled_period(stated: PeriodKind | None, options: ClimateOptions) -> PeriodKind | None:
    if stated and options.period and stated != options.period:
        raise InputError("period", f"is {options.period}, but the file says {stated}")
    return stated or options.period


def height_scale(stated_unit: str | None, options: ClimateOptions) -> float:
    """Metres in one of the file's units of height."""
    stated = stated_unit if stated_unit in METRES_IN else None
    if stated and options.height_unit and stated != options.height_unit:
        raise InputError("height_unit", f"is {options.height_unit}, but the file says {stated}")
    return METRES_IN[stated or options.height_unit or "m"]


def stated_convention(text: str) -> Convention | None:
    words = heading(text)
    if words.has("cartesian|anticlockwise|counter ?clockwise|ccw"):
        return None if words.has("from") else "cartesian"
    if words.has("going|towards?|(?:dir|direction|wave) to|to direction"):
        return "going_to"
    coming = "coming|nautical|mwd|vmdr|vped|(?:dir|direction) from(?: deg\\w*)?$|from direction"
    return "coming_from" if words.has(coming) else None


def bearing(cell: str) -> float | None:
    """A number of degrees, or a point of the compass."""
    points = _COMPASS.split()
    if cell.upper() in points:
        return 22.5 * points.index(cell.upper())
    return number(re.sub(r" ?(?:°|deg\w*)$", "", cell))


def impossible_share(hs_m: Reals, period_s: Reals, weights: Reals) -> float:
    """The share of seas that are too high, too long, or steeper than waves can be."""
    deep_wavelength_m = 1.56 * period_s**2
    impossible = (hs_m > 0.12 * deep_wavelength_m) | (hs_m > HIGHEST_HS_M) | (period_s > 30)
    return float(weights[impossible].sum() / weights.sum())


def is_plausible(hs_m: Reals, period_s: Reals, weights: Reals) -> bool:
    # Published tables do put a few per cent in their steepest corner.
    return impossible_share(hs_m, period_s, weights) < 0.2


def implausible(hs_m: Reals, period_s: Reals, weights: Reals) -> InputError:
    return InputError(
        "",
        f"gives a mean Hs of {np.average(hs_m, weights=weights):.3g} m at a mean period of "
        f"{np.average(period_s, weights=weights):.3g} s, which no sea has; check which is which, "
        f"and if heights are not in metres, {how_to_set('height_unit', 'cm, mm or ft')}",
    )
