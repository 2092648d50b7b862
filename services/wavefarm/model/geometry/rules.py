"""The rules on where devices stand and how many there are, and which of them a layout breaks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.allowed_area import zones_of
from wavefarm.model.geometry.depth_limits import nearest_depths
from wavefarm.model.inputs.site import Site
from wavefarm.model.physics.compass import travel_angle
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.value import Reals

# A layout that was saved to the millimetre, or to eight decimals of a degree, breaks no rule.
ROUNDING_M = 0.002
_DEPTH_MISMATCH = 0.1
_DEVICES_NAMED = 8


class BrokenRule(NamedTuple):
    """A rule that a layout breaks, in words and by the places of its devices, from 0."""

    finding: Finding
    devices: Sequence[int] = ()
    pairs: Sequence[Sequence[int]] = ()  # that are too close together


def allowed_area(site: Site) -> shapely.Geometry:
    """The area less its padding, its no-go areas and the water of the wrong depth."""
    return zones_of(site).allowed


def check_site(site: Site) -> None:
    """Refuse a site that is malformed or leaves no area."""
    zones_of(site)


def wave_axes(case: Case) -> Reals:
    """(2, 2) rows: unit vectors along the main direction of travel, and to the left of it."""
    angle = travel_angle(seas_of(case.climate).main_coming_from_deg)
    # Rounded, so that waves from a cardinal point leave the site's own axes exact.
    cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
    return np.array([[cos, sin], [-sin, cos]])


def given_spacing_m(site: Site) -> Reals:
    """(2,) least spacing along and across the waves, m. Zero where none is given."""
    if site.min_spacing_ellipse is not None:
        return np.array([site.min_spacing_ellipse.along_m, site.min_spacing_ellipse.across_m])
    return np.full(2, site.min_spacing_m or 0.0)


def existing_devices_m(site: Site) -> Reals:
    return np.zeros((0, 2)) if site.existing_devices_m is None else site.existing_devices_m


def is_among(points_m: Reals, others_m: Reals) -> NDArray[np.bool_]:
    """Whether each point is one of the others, give or take rounding."""
    return KDTree(others_m).query(points_m)[0] <= ROUNDING_M


def device_caps(case: Case) -> dict[str, int]:
    """The most devices that each cap allows, by its key."""
    search, caps = case.search, {}
    if search.max_devices is not None:
        caps["search.max_devices"] = search.max_devices
    if search.max_array_power_w is not None:
        if case.device.rated_power_w is None:
            raise InputError(
                "search.max_array_power_w",
                "needs device.rated_power_w; give that, or cap the count with search.max_devices",
            )
        ratio = search.max_array_power_w / case.device.rated_power_w
        caps["search.max_array_power_w"] = math.floor(min(ratio * (1 + 1e-12), 2**31))
    return caps


def layout_findings(case: Case, layout: Reals) -> list[Finding]:
    """A warning for each rule of the site, or on the count, that the layout breaks."""
    layout = np.asarray(layout, dtype=float)
    return [rule.finding for rule in broken_rules(case, layout)] + _depth_findings(case, layout)


def broken_rules(case: Case, layout: Reals) -> list[BrokenRule]:
    """The rules of the site, and on the count, that an (N, 2) layout breaks."""
    if case.site is None:
        return []
    # Existing devices stand where they stand, whatever the rules say now.
    is_new = ~is_among(layout, existing_devices_m(case.site))
    return [
        *_area_rules(case.site, layout, is_new),
        *_spacing_rules(case, case.site, layout, is_new),
        *map(BrokenRule, _count_findings(case, case.site, layout)),
    ]


def _area_rules(site: Site, layout: Reals, is_new: NDArray[np.bool_]) -> list[BrokenRule]:
    zones, points = zones_of(site), shapely.points(layout)
    outside = ~shapely.dwithin(zones.lease, points, ROUNDING_M)
    to_edge_m = shapely.distance(zones.lease.boundary, points)

    def within(zone: shapely.Geometry) -> NDArray[np.bool_]:
        inside = shapely.intersects(zone, points)
        return inside & ~shapely.dwithin(zones.allowed, points, ROUNDING_M)

    rules = [
        ("outside_area", "Outside the site's area", outside),
        (
            "within_padding",
            f"Nearer to the edge than site.boundary_padding_m, {site.boundary_padding_m:g} m",
            ~outside & (to_edge_m < site.boundary_padding_m - ROUNDING_M),
        ),
        ("in_no_go_area", "In a no-go area", within(zones.no_go)),
        ("depth_not_allowed", "Where the depth is not allowed", within(zones.wrong_depth)),
        ("depth_unknown", "Beyond the bathymetry, at an unknown depth", within(zones.unsurveyed)),
    ]
    return [
        BrokenRule(Finding(code=code, message=f"{rule}: {_named(devices)}."), devices.tolist())
        for code, rule, breaks in rules
        if len(devices := np.flatnonzero(breaks & is_new))
    ]


def _spacing_rules(
    case: Case, site: Site, layout: Reals, is_new: NDArray[np.bool_]
) -> list[BrokenRule]:
    spacing_m = given_spacing_m(site)
    if spacing_m.min() <= ROUNDING_M:
        return []
    scaled = (layout - layout[:1]) @ wave_axes(case).T / (spacing_m - ROUNDING_M)
    pairs = KDTree(scaled).query_pairs(1.0, output_type="ndarray")
    pairs = pairs[is_new[pairs].any(axis=1)]
    if len(pairs) == 0:
        return []
    first, second = pairs[np.hypot(*(scaled[pairs[:, 0]] - scaled[pairs[:, 1]]).T).argmin()]
    rule = f"site.min_spacing_m, {spacing_m[0]:g} m"
    if site.min_spacing_ellipse is not None:
        rule = f"site.min_spacing_ellipse, {spacing_m[0]:g} m along by {spacing_m[1]:g} m across"
    message = (
        f"Closer together than {rule}: {_named(np.unique(pairs))}. The worst are {first + 1} and "
        f"{second + 1}, {math.dist(layout[first], layout[second]):.6g} m apart."
    )
    finding = Finding(code="too_close", message=message)
    return [BrokenRule(finding, np.unique(pairs).tolist(), pairs.tolist())]


def _count_findings(case: Case, site: Site, layout: Reals) -> list[Finding]:
    count, findings = len(layout), []
    for key, cap in device_caps(case).items():
        if count > cap:
            message = f"The layout has {count} devices, but {key} allows {cap}."
            findings.append(Finding(code="too_many_devices", message=message))
    if case.search.device_count not in (None, count):
        message = f"search.device_count is {case.search.device_count}, but the layout has {count}."
        findings.append(Finding(code="wrong_device_count", message=message))
    missing = np.flatnonzero(~is_among(existing_devices_m(site), layout))
    if len(missing):
        message = (
            f"The layout leaves out existing {_named(missing)} of the site. "
            "Only the devices in the layout are scored: add them to it."
        )
        findings.append(Finding(code="existing_devices_missing", message=message))
    return findings


def _depth_findings(case: Case, layout: Reals) -> list[Finding]:
    site = case.site
    if site is None or site.bathymetry_m is None or len(layout) == 0:
        return []
    depths_m, modelled_m = nearest_depths(site.bathymetry_m, layout), case.water.depth_m
    # Water deeper than half a wavelength is deep, however deep it is.
    seas = seas_of(case.climate)
    period_s = np.average(seas.tp_s, weights=seas.probability * seas.hs_m**2)
    deep_m = case.water.gravity_m_s2 * period_s**2 / (4 * math.pi)
    ratios = np.minimum(depths_m, deep_m) / min(modelled_m, deep_m)
    if np.abs(ratios - 1).max() <= _DEPTH_MISMATCH:
        return []
    message = (
        f"The sea bed lies {depths_m.min():.4g} to {depths_m.max():.4g} m down at the devices "
        f"({depths_m.mean():.4g} m on average), but the hydrodynamics use one depth, "
        f"water.depth_m = {modelled_m:g} m. Set it to the average, or narrow the depth limits."
    )
    return [Finding(code="depth_mismatch", message=message)]


def _named(indices: NDArray[np.intp]) -> str:
    numbers = ", ".join(str(index + 1) for index in indices[:_DEVICES_NAMED])
    more = f" and {len(indices) - _DEVICES_NAMED} more" if len(indices) > _DEVICES_NAMED else ""
    return f"device{'s' if len(indices) > 1 else ''} {numbers}{more}"
