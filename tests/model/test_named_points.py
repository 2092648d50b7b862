"""Tables of points are read by the names of their columns."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from wavefarm.model.errors import InputError
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.inputs.economics import Cables
from wavefarm.model.inputs.search import Search
from wavefarm.model.inputs.site import Site

POINTS = [[0, 5], [100, 20], [30, 200]]
BACKWARDS = pd.DataFrame(POINTS, columns=["x_m", "y_m"])[["y_m", "x_m"]]
LABELLED = xr.DataArray(BACKWARDS.values, {"axis": ["y", "x"]}, ("device", "axis"))
TABLES = {
    "DataFrame": BACKWARDS,
    "other columns": BACKWARDS.assign(name=list("abc"), x=0, longitude_deg=1),
    "other spellings": BACKWARDS.set_axis(["Northing (m)", "X"], axis=1),
    "unnamed": pd.DataFrame(POINTS),
    "dict": BACKWARDS.to_dict("list"),
    "records": BACKWARDS.to_dict("records"),
    "structured": BACKWARDS.to_records(),
    "structured rows": list(BACKWARDS.to_records()),
    "named tuples": [namedtuple("Point", "y x")(y, x) for x, y in POINTS],
    "Series": [row for _, row in BACKWARDS.iterrows()],
    "Dataset": BACKWARDS.to_xarray(),
    "DataArray": LABELLED,
    "transposed": LABELLED.T,
    "named devices": xr.DataArray(POINTS, {"device": list("abc")}, ("device", "axis")),
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_names_give_the_order_wherever_points_are_taken(table):
    site = Site(boundary=table, no_go_areas=[{"boundary": table}], existing_devices_m=table)
    for read in (
        checked_layout(table, 5.0),
        Search(start_layouts=[table]).start_layouts[0],
        *(site.boundary, site.no_go_areas[0].boundary, site.existing_devices_m),
    ):
        assert read.tolist() == POINTS


def test_soundings_and_single_points_are_read_by_name_too():
    soundings = BACKWARDS.assign(z_m=-30).iloc[:, ::-1]
    assert Site(boundary=POINTS, bathymetry_m=soundings).bathymetry_m[1].tolist() == [100, 20, -30]
    assert Cables(hub=BACKWARDS.loc[1]).hub.tolist() == [100, 20]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (BACKWARDS.set_axis(["a", "b"], axis=1), "no column x_m, only 'a', 'b'. Name them x_m and"),
        (BACKWARDS.set_axis(["y_km", "x_km"], axis=1), "no column x_m"),
        (BACKWARDS.set_axis([1, 0], axis=1), "no column x_m"),
        (BACKWARDS.set_axis(["lat", "lon"], axis=1), "load_layout"),
        (BACKWARDS.set_axis(["x", "east"], axis=1), "'x', 'east' could each be x_m"),
        (BACKWARDS.assign(pto_damping=1e5), "pto_damping, but positions carry no PTO"),
        (BACKWARDS.assign(y_m=[1, np.nan, 2]), r"layout.y_m\[1\]: must be a finite"),
        (BACKWARDS.assign(y_m=True), "layout.y_m: must be an array of numbers"),
        ({"x": [0, 100], "y": [0]}, "different lengths"),
        ([{"x": 0, "y": 0}, (0, 100)], "mixes"),
        ([{"x": 0, "y": 0}, {"x": 100}], r"layout.y\[1\]"),
        (xr.Dataset(coords={"x": [0, 100], "y": [0, 100]}), "is a grid"),
        (xr.Dataset({"x": ("n", [0], {"units": "km"}), "y": ("n", [0])}), "must be in metres"),
    ],
)
def test_names_that_cannot_be_told_are_refused(table, words):
    with pytest.raises(InputError, match=words) as refusal:
        checked_layout(table, 5.0)
    assert refusal.value.field.startswith("layout")
