import numpy as np
import pytest

from tests.support.fake_sea import RADIUS_M, SQUARE, search_case
from wavefarm.model.errors import InputError, LimitError
from wavefarm.optimiser.loop import check_search

HUGE = {"boundary": 200 * np.array(SQUARE), "min_spacing_m": 1}


def with_existing(*devices, spacing_m=65):
    return {"boundary": SQUARE, "min_spacing_m": spacing_m, "existing_devices_m": devices}


@pytest.mark.parametrize(
    ("given", "field", "cause"),
    [
        ({"site": {"boundary": [[0, 0], [1, 1], [2, 2]]}}, "site.boundary", "encloses no area"),
        ({"max_array_power_w": 1e6}, "search.max_array_power_w", "needs device.rated_power_w"),
        ({"max_array_power_w": 5, "rated_power_w": 1e5}, "search.max_array_power_w", "watts"),
        ({"device_count": 9, "max_devices": 8}, "search.device_count", "more than the 8"),
        ({"site": with_existing([9, 9]), "max_devices": 1}, "search.max_devices", "no device"),
        ({"site": with_existing([9, 9], [12, 9])}, "site.existing_devices_m", "overlap"),
        ({"site": with_existing([250, 250], spacing_m=400)}, "site.existing_devices_m", "no room"),
        ({"layout_family": "stretched"}, "search.start_layouts", "layout to stretch"),
        (
            {"layout_family": "stretched", "start_layouts": [[[1, 1], [1, 1]]]},
            "search.start_layouts[0]",
            "one place",
        ),
        ({"start_layouts": [[]]}, "search.start_layouts[0]", "no devices"),
        ({"algorithm": "cma", "population": 2}, "search.population", "at least 4"),
        ({"algorithm": "ga", "ga": {"parents": 41}}, "search.ga.parents", "population, 40"),
    ],
)
def test_a_search_that_cannot_run_is_refused(given, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        check_search(search_case(**given), RADIUS_M)
    assert refusal.value.field == field


def test_a_search_needs_a_site():
    with pytest.raises(InputError, match="site: is required"):
        check_search(search_case().replace(site=None), None)


@pytest.mark.parametrize("radius_m", [None, RADIUS_M])
def test_a_metre_spacing_in_a_100_km_site_needs_a_cap(radius_m):
    for cap in (None, 10**6):
        with pytest.raises(LimitError, match=r"over the limit of 2,000.*search.max_devices"):
            check_search(search_case(HUGE, max_devices=cap), radius_m)
    check_search(search_case(HUGE, max_devices=2000), radius_m)
