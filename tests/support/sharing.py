"""`python -m tests.support.sharing serve ROLE`: a real service that shares even the least score.

It takes the wishes of `meddling`. A lender waits up to `lender_waits_s` for a helper before each
pass, and with `lender_stalls` computes nothing at all. `helper` is what a helper does with a share:
"raise", "hang", or "spin" until it is cancelled. Meanwhile the file `helping` exists.
"""

import os
import time
from pathlib import Path

import numpy as np

from tests.support.meddling import _wishes
from tests.support.models import cheap_case
from wavefarm.evaluator.numerics import shares
from wavefarm.evaluator.response import over_nodes
from wavefarm.model.cancellation import stop_if_cancelled

LAUNCHER = ("-m", "tests.support.sharing")

_GRID = 50.0 * np.stack(np.meshgrid(range(3), range(2)), axis=-1).reshape(-1, 2)
LAYOUT = _GRID + np.random.default_rng(1).uniform(-8, 8, _GRID.shape)
_LINEAR = cheap_case(
    site=None,
    climate={
        "sea_states": [
            {"hs_m": 1, "tp_s": 7, "probability": 0.6},
            {"hs_m": 3, "tp_s": 9, "probability": 0.4, "coming_from_deg": 240},
        ],
        "coming_from_deg": 270,
        "spreading_s": 10,
    },
)
_DRAGGED = _LINEAR.device.dofs[0].replace(quadratic_drag=4e4, pto_force_limit=1e5)
CASES = {
    "linear": _LINEAR,
    "rated": _LINEAR.replace(device=_LINEAR.device.replace(rated_power_w=6e4)),
    "drag": _LINEAR.replace(device=_LINEAR.device.replace(dofs=[_DRAGGED])),
}


def share_everything(set_attribute=setattr) -> None:
    """Which loops are shared, and in what runs, must change no result."""
    set_attribute(over_nodes, "_NEVER_SHARED", 0)
    set_attribute(shares, "LEAST_SHARED_COST", 0)
    set_attribute(shares, "_LEAST_SHARE_COST", 2e7)


def _meddle() -> None:
    from wavefarm.evaluator.service import share_helper, share_lender

    results, computed, lend = shares.Shares.results, share_helper._results, shares.Shares.lend

    def lend_and_note(pass_shares):
        share = lend(pass_shares)
        pass_shares.has_lent = True
        return share

    def results_once_lent(pass_shares):
        deadline = time.monotonic() + _wishes().get("lender_waits_s", 0)
        while _wishes().get("lender_stalls") or (
            time.monotonic() < deadline and not hasattr(pass_shares, "has_lent")
        ):
            stop_if_cancelled()
            time.sleep(0.002)
        return results(pass_shares)

    def meddled(*arguments):
        sign = Path(os.environ["WAVEFARM_READY_FILE"]).with_name("helping")
        try:
            while (wish := _wishes().get("helper")) in ("hang", "spin"):
                sign.touch()
                if wish == "spin":
                    stop_if_cancelled()
                time.sleep(0.01)
        finally:
            sign.unlink(missing_ok=True)
        if wish == "raise":
            raise MemoryError
        return computed(*arguments)

    shares.Shares.lend, shares.Shares.results = lend_and_note, results_once_lent
    share_helper._results = meddled
    # So that parcels take several chunks, as those of large farms do.
    share_helper.CHUNK_BYTES = share_lender.CHUNK_BYTES = 2**14


if __name__ == "__main__":
    from wavefarm.cli.main import main

    share_everything()
    _meddle()
    main()
