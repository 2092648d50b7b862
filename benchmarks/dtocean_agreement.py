"""Our figures beside DTOcean's, on the same devices, seas and layouts. It needs ../shared.

python benchmarks/dtocean_agreement.py PYTHON, where PYTHON is an interpreter that has DTOcean.
"""

import argparse
import shutil
import sys
import tempfile
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
from dtocean_peer import peer_score, run_peer

import wavefarm
from wavefarm.dtocean import WP2, WP2input
from wavefarm.files.wec_solution import write_wec_solution

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
sys.path.append(str(ROOT / "examples" / "dtocean"))

import fixed_layout  # noqa: E402


def exported_barges(python: str, client: wavefarm.Client, folder: Path) -> float:
    """Each side sums over its own frequencies: DTOcean over the file's."""
    case = wavefarm.load_case(SHARED / "cases" / "yeu.yaml")
    layout = wavefarm.load_layout(SHARED / "cases" / "five-barges-layout.csv")
    model = client.export_device_model(client.compute_device_model(case).id)
    write_wec_solution(folder / "wec_solution.h5", case, model)
    ours, theirs = client.evaluate(case, layout), peer_score(python, folder, case, layout)
    return _row(
        "Our barge exported, five of them",
        (ours.q_factor, theirs["q_factor"]),
        ([device.q_factor for device in ours.devices], theirs["device_q_factors"]),
        (ours.mean_power_w, theirs["mean_power_w"]),
    )


def through_the_adapter(python: str, client: wavefarm.Client, name: str, machine, site) -> float:
    """Both sides sum over the file's frequencies."""
    ours = WP2(WP2input(machine, site), client=client, file_frequencies=True).optimisationLoop()
    theirs = run_peer(python, asdict(machine), asdict(site))
    _check_alike(ours, theirs)
    return _row(
        name,
        (ours.q_factor_Array, theirs["q_factor_Array"]),
        (ours.q_factor_Per_Device, theirs["q_factor_Per_Device"]),
        (ours.Annual_Energy_Production_Array, theirs["Annual_Energy_Production_Array"]),
    )


def _check_alike(ours, theirs: dict) -> None:
    """Ordering, units and conventions. The tolerance covers the spectra's small differences."""
    assert ours.Array_layout == theirs["Array_layout"]
    for key in ("power_prod_perD_perS", "power_matrix_machine", "Resource_Reduction"):
        scale = np.max(theirs[key])
        np.testing.assert_allclose(getattr(ours, key), theirs[key], atol=0.02 * scale, err_msg=key)
    np.testing.assert_allclose(ours.main_direction, theirs["main_direction"], atol=1e-9)
    for key, side in theirs["power_matrix_dims"].items():
        np.testing.assert_allclose(ours.power_matrix_dims[key], side, atol=1e-9, err_msg=key)
    np.testing.assert_allclose(
        ours.Hydrodynamic_Parameters["wave_fr"], theirs["Hydrodynamic_Parameters"]["wave_fr"]
    )


def adapter_cases(folder: Path):
    """Names, machines and sites. The folder holds the right file as each is yielded."""
    shutil.copy(
        SHARED / "files" / "dtocean" / "wec_solution_example.h5", folder / "wec_solution.h5"
    )
    machine, site = fixed_layout.inputs(folder)
    yield "DTOcean's device, its fixed-layout example", machine, site
    shares = np.arange(1.0, 19.0).reshape(3, 2, 3)
    seas = {
        "Te": [6.5, 8.5, 10.5],
        "Hs": [1.25, 3.25],
        "B": [45, 90, 120],
        "p": shares / shares.sum(),
    }
    table = {key: np.array(side, dtype=float) for key, side in seas.items()}
    site = replace(site, MeteoceanConditions={**site.MeteoceanConditions, **table})
    layout = np.array([[400.0, 60], [300, 200], [380, 150], [480, 220], [290, 90]])
    machine = replace(machine, UserArray={"Option": 2, "Value": layout})
    yield "DTOcean's device, five in three directions", machine, site
    yield "The same, turning to the waves", replace(machine, YawAngle=np.pi), site


def _row(name: str, q: tuple, device_q: tuple, power: tuple) -> float:
    worst = np.abs(np.subtract(*device_q)).max()
    print(
        f"| {name} | {q[0]:.4f} | {q[1]:.4f} | {worst:.4f} | {100 * (power[0] / power[1] - 1):+.2f} % |"
    )
    return abs(q[0] - q[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has dtocean-hydrodynamics 4.0.3")
    python = parser.parse_args().python
    print("| Case | Our q | DTOcean's q | Largest gap in a device's q | Our power against its |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name, wavefarm.local_services(workers=1) as client:
        agree = [exported_barges(python, client, Path(name)) <= 0.003]
        agree += [
            through_the_adapter(python, client, *case) <= 0.01 for case in adapter_cases(Path(name))
        ]
    sys.exit(0 if all(agree) else "q differs by over 0.003 for the barges, or 0.01 for the others")


if __name__ == "__main__":
    main()
