"""What the page is told once: the site, its rules, and the farm to begin with."""

from collections.abc import Iterable
from typing import Any

import shapely

from wavefarm.explore.design import Design
from wavefarm.model.case import Case
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.allowed_area import polygons_of, zones_of
from wavefarm.model.geometry.rules import existing_devices_m, given_spacing_m, is_among
from wavefarm.model.inputs.site import Site
from wavefarm.model.physics.climate_checks import climate_findings
from wavefarm.model.physics.seas import seas_of


def scene_of(
    case: Case, radius_m: float, design: Design, findings: Iterable[Finding]
) -> dict[str, Any]:
    site, seas = case.site, seas_of(case.climate)
    return {
        "name": case.name,
        "radius_m": radius_m,
        "coming_from_deg": seas.main_coming_from_deg,
        "currency": (case.economics and case.economics.currency) or "",
        "zones": _zones(site) if site else [],
        "spacing_m": given_spacing_m(site) if site else [0, 0],
        "design": design,
        "is_existing": is_among(design.layout, existing_devices_m(site)) if site else [],
        "findings": [*case.findings, *climate_findings(case.climate, seas), *findings],
    }


def _zones(site: Site) -> list[dict[str, Any]]:
    """The lease, and each closed part that the site has, in the order in which they are drawn."""
    zones = zones_of(site)
    areas = [
        ("lease", "Site", zones.lease),
        ("depth", _depth_rule(site), zones.wrong_depth & zones.lease),
        ("unsurveyed", "Depth unknown", zones.unsurveyed),
        ("no-go", "No-go area", zones.no_go),
    ]
    if site.boundary_padding_m:
        rim = zones.lease - zones.lease.buffer(-site.boundary_padding_m)
        areas.insert(1, ("padding", f"Within {site.boundary_padding_m:g} m of the edge", rim))
    return [
        {"kind": kind, "label": label, "rings": list(map(shapely.get_coordinates, rings))}
        for kind, label, area in areas
        if len(rings := shapely.get_rings(shapely.get_parts(polygons_of(area))))
    ]


def _depth_rule(site: Site) -> str:
    limits = {"under": site.min_depth_m, "over": site.max_depth_m}
    words = [f"{side} {depth_m:g} m" for side, depth_m in limits.items() if depth_m]
    return f"Depth {' or '.join(words)}" if words else "Land"
