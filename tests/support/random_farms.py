"""Seeded devices, seas and layouts for checking the evaluator's error bound."""

from dataclasses import dataclass

import numpy as np

from wavefarm.model.case import Case

_BAND = {"sea_states": [{"hs_m": 2, "tp_s": tp_s, "probability": 0.5} for tp_s in (7, 12)]}
_BUOY = {"cylinder": {"radius_m": 5, "draft_m": 6}}

# Coarse meshes: the bound is on the error for a given model, however good that is.
DEVICES = {
    "surging barge": {
        "water": {"depth_m": 50},
        "device": {
            "hull": {"box": {"length_m": 8, "width_m": 10, "draft_m": 10}},
            "dofs": [{"motion": "surge", "pto_damping": 4.4e5, "pto_stiffness": 1.4e6}],
        },
    },
    "resonant buoy": {
        "water": {"depth_m": 30},
        "device": {"hull": _BUOY, "dofs": [{"motion": "heave", "pto_damping": 3e4}]},
    },
    "three motions in deep water": {
        "water": {"depth_m": np.inf},
        "device": {
            "hull": _BUOY,
            "centre_of_mass_m": [0, 0, -4],
            "dofs": [
                {"motion": "surge", "pto_damping": 1e5, "mooring_stiffness": 1e5},
                {"motion": "heave", "pto_damping": 1e5},
                {"motion": "pitch", "extra_damping": 2e4},
            ],
        },
    },
    "wide flap in shallow water": {
        "water": {"depth_m": 12},
        "device": {
            "hull": {"box": {"length_m": 3, "width_m": 18, "draft_m": 10}},
            "mass_kg": 1.5e5,
            "rotation_centre_m": [0, 0, -10],
            "dofs": [{"motion": "pitch", "pto_damping": 4e7}],
        },
    },
}
SEAS = ("long-crested", "spread", "directional", "narrow table", "regular")


@dataclass(frozen=True)
class Farm:
    base: Case  # whose model serves `case`
    case: Case
    layout: np.ndarray
    kinds: list[str]

    def with_accuracy(self, accuracy: float) -> Case:
        return self.case.replace(numerics={"accuracy": accuracy})


def base_case(device: str) -> Case:
    numerics = {"panel_size_m": 2.0, "evanescent_modes": 3}
    return Case(**DEVICES[device], climate=_BAND | {"coming_from_deg": 270}, numerics=numerics)


def random_farm(rng: np.random.Generator, max_devices: int, min_devices: int = 2) -> Farm:
    device, sea = str(rng.choice(list(DEVICES))), str(rng.choice(SEAS))
    base = base_case(device)
    count = int(np.exp(rng.uniform(np.log(min_devices), np.log(max_devices + 1))))
    spacing_m = 2 * base.device.radius_m * np.exp(rng.uniform(np.log(1.3), np.log(12)))
    shape, arrange = list(_LAYOUTS.items())[rng.integers(len(_LAYOUTS))]
    changes = {"heading_deg": rng.uniform(50, 130), "yaw_range_deg": rng.choice([0, 0, 30])}
    case = Case(water=base.water, device=base.device.replace(**changes), climate=_climate(rng, sea))
    return Farm(base, case, arrange(rng, count, spacing_m), [device, sea, shape])


def scattered(rng: np.random.Generator, count: int, spacing_m: float) -> np.ndarray:
    """Random points no closer than the spacing, about as dense as a lattice 1.5 times as wide."""
    points = np.empty((0, 2))
    while len(points) < count:
        point = rng.uniform(0, 1.5 * spacing_m * np.sqrt(count + 1), 2)
        if (np.hypot(*(points - point).T) >= spacing_m).all():
            points = np.vstack([points, point])
    return points


def lattice(rng: np.random.Generator, count: int, spacing_m: float) -> np.ndarray:
    width = int(np.ceil(np.sqrt(count)))
    angle, skew = rng.choice([0, rng.uniform(0, np.pi)]), rng.choice([np.pi / 2, np.pi / 3])
    steps = (
        spacing_m * np.array([1, rng.uniform(1, 2)]) * np.exp(1j * (angle + np.array([0, skew])))
    )
    points = np.column_stack(np.divmod(np.arange(count), width)) @ steps
    return np.column_stack([points.real, points.imag])


def _rows(rng: np.random.Generator, count: int, spacing_m: float) -> np.ndarray:
    """Two or three rows that face the waves: the layouts that alias the most."""
    across, row = np.divmod(np.arange(count), rng.integers(2, 4))
    return np.column_stack([row * spacing_m * rng.uniform(1, 10), across * spacing_m])


_LAYOUTS = {"scattered": scattered, "lattice": lattice, "rows": _rows}


def _climate(rng: np.random.Generator, kind: str) -> dict:
    climate = {"coming_from_deg": 270, "probabilities": "weights"}
    if kind == "regular":
        return climate | {"regular_waves": [{"height_m": 2, "period_s": rng.uniform(5, 12)}]}
    if kind == "narrow table":
        hertz = rng.uniform(0.08, 0.18) * (1 + np.linspace(0, rng.uniform(0.02, 0.3), 6))
        table = {"frequencies_hz": hertz, "densities_m2_hz": rng.uniform(0, 9, 6), "probability": 1}
        return climate | {"spectra": [table]}
    seas = [
        {"hs_m": rng.uniform(1, 4), "tp_s": rng.uniform(6, 13), "probability": rng.uniform(0.1, 1)}
        for _ in range(12 if kind == "directional" else rng.integers(1, 5))
    ]
    if kind == "directional":
        seas = [sea | {"coming_from_deg": rng.normal(270, 25) % 360} for sea in seas]
    if kind == "spread" or (kind == "directional" and rng.random() < 0.5):
        climate["spreading_s"] = np.exp(rng.uniform(0, 4))
    return climate | {"sea_states": seas, "jonswap_gamma": rng.choice([1, 3.3, 7])}
