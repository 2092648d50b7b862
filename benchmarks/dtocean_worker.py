"""Runs under DTOcean's own interpreter: its inputs as JSON on stdin, its outputs on stdout."""

import contextlib
import json
import sys
import time

import numpy as np
from dtocean_hydro.input import WP2_MachineData, WP2_SiteData, WP2input, convert_te2tp
from dtocean_hydro.main import WP2
from dtocean_wave.MultiWEChydro import MultiBody


def inputs_of(request: dict) -> WP2input:
    site, machine = request["site"], request["machine"]
    seas, array = site["MeteoceanConditions"], machine["UserArray"]
    if "Tp" in seas:
        seas["Te"] = np.array(seas.pop("Tp")) / convert_te2tp(1.0, *seas["specType"][:2])
    for holder, keys in (
        (site, ("LeaseArea", "Main_Direction", "Bathymetry")),
        (seas, ("Te", "Hs", "B", "p")),
        (array, ("Value",)),
    ):
        for key in keys:
            if isinstance(holder[key], list):
                holder[key] = np.array(holder[key], dtype=float)
    site["NogoAreas"] = [np.array(ring) for ring in site["NogoAreas"] or []]
    return WP2input(WP2_MachineData(**machine), WP2_SiteData(**site))


def timed(method: str, seconds: dict[str, float]) -> None:
    """Add the CPU time of every call of one of MultiBody's methods to seconds[method]."""
    original = getattr(MultiBody, method)
    seconds[method] = 0.0

    def wrapper(*arguments, **keywords):
        started = time.process_time()
        answer = original(*arguments, **keywords)
        seconds[method] += time.process_time() - started
        return answer

    setattr(MultiBody, method, wrapper)


def as_json(value):
    return [value.real, value.imag] if isinstance(value, complex) else value.tolist()


def main() -> None:
    seconds: dict[str, float] = {}
    timed("energy", seconds)
    timed("Hydrodynamics", seconds)
    with contextlib.redirect_stdout(sys.stderr):
        output = WP2(inputs_of(json.load(sys.stdin))).optimisationLoop()
    times = {"seconds": seconds["energy"], "interaction_seconds": seconds["Hydrodynamics"]}
    json.dump({**vars(output), **times}, sys.stdout, default=as_json)


if __name__ == "__main__":
    main()
