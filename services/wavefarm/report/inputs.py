"""A study's inputs in words: tables of (label, text) rows."""

from collections.abc import Iterator
from math import isinf

import numpy as np

from wavefarm.model.case import Case
from wavefarm.model.geometry.rules import allowed_area, existing_devices_m
from wavefarm.model.inputs.climate import Climate
from wavefarm.model.inputs.device import ROTATIONS, Device, Dof, PtoLink, Tether
from wavefarm.model.inputs.hull import Hull
from wavefarm.model.inputs.site import Site
from wavefarm.model.physics.seas import seas_of
from wavefarm.report.units import counted, quantity, significant

Rows = Iterator[tuple[str, str]]


def input_tables(case: Case) -> dict[str, list[tuple[str, str]]]:
    tables = {
        "Device": list(_device(case.device)),
        "Sea": [*_water(case), *_climate(case.climate)],
        "Site": list(_site(case.site)) if case.site else [],
        "Uncertainty, as standard deviations": list(_uncertainty(case)),
        "Search": list(_search(case)),
    }
    return {title: rows for title, rows in tables.items() if rows}


def _device(device: Device) -> Rows:
    for body in device.parts:
        mass = f", {body.mass_kg:,.0f} kg" if body.mass_kg else ""
        parent = "" if body.parent is None else f", rides on {body.parent}"
        yield "Hull" if device.hull else f"Body {body.name}", _hull(body.hull) + mass + parent
    if not device.parts:
        yield "Hydrodynamics", f"imported, {counted(device.motion_count, 'motion')}"
    for name, dof in zip(device.motion_names, device.all_dofs, strict=True):
        terms = ", ".join(_terms(dof, dof.motion in ROTATIONS)) or "moves"
        yield name.capitalize() if device.hull else name, terms
    for link in device.pto_links:
        turns = device.all_dofs[device.motion_names.index(link.between[0])].motion in ROTATIONS
        yield "PTO link", ", ".join([" to ".join(link.between), *_terms(link, turns)])
    for number, tether in enumerate(device.tethers, start=1):
        span = tether.attachment_m - tether.anchor_m
        slope = np.degrees(np.arctan2(np.hypot(*span[:2]), abs(span[2])))
        line = f"{np.linalg.norm(span):.3g} m long, {slope:.0f}° from the vertical"
        yield f"Tether {number}", ", ".join([line, *_terms(tether, turns=False)])
    if device.pto_schedule:
        yield "PTO schedule", counted(len(device.pto_schedule), "setting")
    heading = "with the main waves" if device.heading_deg is None else f"{device.heading_deg:g}°"
    yaw = f", turns by ±{device.yaw_range_deg:g}°" if device.yaw_range_deg else ""
    yield "Heading", heading + yaw
    yield "Rated power", quantity(device.rated_power_w, "W") if device.rated_power_w else "none"
    if device.efficiency:
        yield "Efficiency", f"{100 * device.efficiency:g} %"
    if device.cut_out_hs_m:
        yield "Cut-out", f"above Hs {device.cut_out_hs_m:g} m"


def _hull(hull: Hull) -> str:
    shape = ""
    if hull.box:
        shape = f"box {hull.box.length_m:g} × {hull.box.width_m:g} m"
    elif hull.mesh:
        shape = f"mesh of {counted(len(hull.mesh.faces), 'face')}"
    elif round_hull := hull.cylinder or hull.sphere:
        shape = f"{type(round_hull).__name__.lower()} of radius {round_hull.radius_m:g} m"
    return f"{shape}, draft {hull.draft_m:.4g} m"


def _terms(element: Dof | PtoLink | Tether, turns: bool) -> Iterator[str]:
    force, travel = ("N·m", "rad") if turns else ("N", "m")
    for key, label, unit in (
        ("pto_damping", "PTO damping", f"{force}·s/{travel}"),
        ("damping", "damping", f"{force}·s/{travel}"),
        ("pto_stiffness", "PTO stiffness", f"{force}/{travel}"),
        ("stiffness", "stiffness", f"{force}/{travel}"),
        ("mooring_stiffness", "mooring", f"{force}/{travel}"),
        ("extra_damping", "extra damping", f"{force}·s/{travel}"),
        ("quadratic_drag", "drag", f"{force}·s²/{travel}²"),
        ("pretension_n", "pretension", force),
        ("pto_force_limit", "force limit", force),
        ("force_limit", "force limit", force),
    ):
        if value := getattr(element, key, None):
            yield f"{label} {quantity(value, unit)}"
    if element.stroke_limit:
        yield f"stroke limit {element.stroke_limit:g} {travel}"


def _water(case: Case) -> Rows:
    depth = "deep" if isinf(case.water.depth_m) else f"{case.water.depth_m:g} m deep"
    yield "Water", f"{depth}, {case.water.density_kg_m3:g} kg/m³"


def _climate(climate: Climate) -> Rows:
    seas = seas_of(climate)
    kinds = (
        (len(climate.sea_states), "sea state", ""),
        (len(climate.spectra), "tabulated spectrum", "tabulated spectra"),
        (len(climate.regular_waves), "regular wave", ""),
        (len(climate.mixed_seas), "mixed sea", ""),
        (len(climate.directional_spectra), "directional spectrum", "directional spectra"),
    )
    yield "Seas", ", ".join(counted(*kind) for kind in kinds if kind[0])
    if len(gammas := seas.components.gamma):
        low, high = gammas.min(), gammas.max()
        gamma = f"{low:g}" if low == high else f"{low:g} to {high:g}"
        is_jonswap = climate.spectrum == "jonswap" or high > 1
        named = climate.spectrum.replace("_", "-").title()
        yield "Spectrum", f"JONSWAP, γ {gamma}" if is_jonswap else named
    height, period = ("height", "period") if seas.is_regular.all() else ("Hs", "Te")
    yield f"Mean {height}", f"{seas.probability @ seas.hs_m:.2f} m"
    yield f"Mean {period}", f"{np.average(seas.te_s, weights=seas.probability):.2f} s"
    yield "Main direction", f"from {seas.main_coming_from_deg:.4g}°"
    spreads = np.unique(seas.components.spreading_s)
    spread = "long-crested" if np.isinf(spreads[0]) else f"s = {spreads[0]:g}"
    if climate.directional_spectra:
        spread = "that of the spectra"
    yield "Spreading", spread if len(spreads) == 1 else "varies by sea"


def _site(site: Site) -> Rows:
    yield "Open area", f"{significant(allowed_area(site).area / 1e6, 3)} km²"
    if ellipse := site.min_spacing_ellipse:
        yield (
            "Least spacing",
            f"{ellipse.along_m:g} m along, {ellipse.across_m:g} m across the waves",
        )
    elif site.min_spacing_m:
        yield "Least spacing", f"{site.min_spacing_m:g} m"
    if site.boundary_padding_m:
        yield "Padding", f"{site.boundary_padding_m:g} m"
    if site.no_go_areas:
        yield "No-go areas", f"{len(site.no_go_areas):,}"
    if site.bathymetry_m is not None:
        yield "Bathymetry", counted(len(site.bathymetry_m), "sounding")
    for label, depth_m in (("Least depth", site.min_depth_m), ("Most depth", site.max_depth_m)):
        if depth_m is not None:
            yield label, f"{depth_m:g} m"
    if existing := len(existing_devices_m(site)):
        yield "Existing devices", f"{existing:,}"


def _uncertainty(case: Case) -> Rows:
    if (given := case.uncertainty) is None:
        return
    if given.position_m:
        yield "Position", f"{given.position_m:g} m on each axis"
    if given.direction_deg:
        yield "Direction", f"{given.direction_deg:g}°"
    if given.power_error:
        yield "Power", f"{100 * given.power_error:g} %"


def _search(case: Case) -> Rows:
    search = case.search
    yield "Algorithm", search.algorithm
    yield "Objective", search.objective or "power"
    if search.pto:
        yield "PTO settings", f"searched ({search.pto}), in place of the device's own"
    yield "Seed", str(search.seed)
    yield "Least q", f"{search.min_q_factor:g}"
    yield "Layout family", search.layout_family + (", origin free" if search.move_origin else "")
    for label, count in (("Devices", search.device_count), ("Most devices", search.max_devices)):
        if count:
            yield label, f"{count:,}"
    if search.max_array_power_w:
        yield "Array rating", f"{quantity(search.max_array_power_w, 'W')} at most"
    yield "Accuracy", f"{100 * case.numerics.accuracy:g} % of power"
