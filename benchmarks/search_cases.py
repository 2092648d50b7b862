"""The cases that benchmarks/search.py runs."""

from tests.support.models import barge_case, yeu_case
from wavefarm.model.case import Case


def bay_case() -> Case:
    """Heaving buoys in an L with a cable corridor across it, in spread seas from two directions."""
    return Case(
        name="Buoys in a bay",
        water={"depth_m": 40},
        device={
            "hull": {"cylinder": {"radius_m": 8, "draft_m": 5}},
            "dofs": [{"motion": "heave", "pto_damping": 5e5}],
        },
        climate={
            "sea_states": [
                {"hs_m": 2.5, "tp_s": 9.5, "probability": 0.6, "coming_from_deg": 290},
                {"hs_m": 1.8, "tp_s": 7.5, "probability": 0.4, "coming_from_deg": 225},
            ],
            "spreading_s": 15,
        },
        site={
            "boundary": [[0, 0], [450, 0], [450, 200], [220, 220], [200, 420], [0, 400]],
            "no_go_areas": [{"boundary": [[-10, 90], [460, 130], [460, 170], [-10, 130]]}],
            "min_spacing_m": 55,
        },
        search={"min_q_factor": 0.92},
    )


def large_case() -> Case:
    """The example's barges, in a lease that holds more than fifty of them."""
    return barge_case(
        name="A large farm",
        site={"boundary": [[0, 0], [700, 60], [760, 1100], [40, 1000]], "min_spacing_m": 65},
        search={"min_q_factor": 0.78},
    )


CASES = {"yeu": yeu_case, "bay": bay_case, "large": large_case}
