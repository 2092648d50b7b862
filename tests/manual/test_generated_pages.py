"""The parts of the manual that scripts make from the code."""

import numpy as np
import pytest
import shapely

import wavefarm
from scripts import api_reference, conventions_figure


def test_the_api_reference_is_current():
    written = api_reference.PAGE.read_text(encoding="utf-8")
    assert written == api_reference.reference(), "run python scripts/api_reference.py"


def test_the_api_reference_has_every_public_name_and_what_a_study_holds():
    written = api_reference.PAGE.read_text(encoding="utf-8")
    for name in [*wavefarm.__all__, "Client.optimise", "Study.plot", "SearchResult", "Appraisal"]:
        assert f"### `{name}`\n" in written
    for key in wavefarm.Evaluation.model_fields:
        assert f"| `{key}` |" in written.partition("### `Evaluation`")[2].partition("\n#")[0]


def test_the_figures_labels_describe_the_lattice_that_a_search_places():
    devices, frame, origin, along_row, along_column = conventions_figure.drawn_lattice()
    row, column = np.mgrid[-20:20, -20:20].reshape(2, -1)
    nodes = origin + column * along_row + row * along_column
    lease = shapely.Polygon(conventions_figure.LEASE_M)
    labelled = nodes[shapely.contains_xy(lease, nodes.real, nodes.imag)]
    assert len(devices) > 5
    np.testing.assert_allclose(np.sort(labelled), np.sort(devices), atol=1e-6)

    # The rectangle starts at the origin, along the waves, and the rest of it is to their left.
    along, across = frame[[1, 3]] - origin
    assert 90 - np.angle(-along, deg=True) + 360 == pytest.approx(
        conventions_figure.COMING_FROM_DEG
    )
    assert np.angle(across / along, deg=True) == pytest.approx(90)
