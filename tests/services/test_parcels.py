"""What goes to a helper arrives as it was, down to its layout in memory."""

import json
import os
import zlib
from contextlib import nullcontext
from contextvars import copy_context
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from tests.support.models import device_model
from tests.support.nonlinear_farms import random_design
from tests.support.random_farms import scattered
from tests.support.sharing import CASES, share_everything
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.numerics.shares import HELPERS
from wavefarm.evaluator.scorer import Scorer
from wavefarm.evaluator.service import parcels
from wavefarm.evaluator.service.parcels import BadParcel, build_name, pack, unpack

DTYPES = st.sampled_from([bool, np.uint32, np.intp, np.float32, float, np.complex64, complex])


@given(st.data())
def test_any_view_keeps_its_bits_and_its_strides(data):
    shape = data.draw(arrays.array_shapes(min_dims=0, min_side=0, max_side=4))
    whole = data.draw(arrays.arrays(DTYPES, shape)).T
    view = whole[data.draw(arrays.basic_indices(whole.shape, allow_newaxis=True))]
    for sent in (view, np.broadcast_to(view, (2, *view.shape))):
        arrived = unpack(pack(sent))
        assert (type(arrived), arrived.dtype, arrived.shape) == (type(sent), sent.dtype, sent.shape)
        assert (arrived.strides, arrived.tobytes()) == (sent.strides, sent.tobytes())
        assert arrived.flags.writeable == sent.flags.writeable


@pytest.mark.parametrize("farm", ["lattice", "scattered", "own settings"])
def test_a_score_made_wholly_from_parcels_has_the_same_bits(farm, monkeypatch):
    rng, case, delivered = np.random.default_rng(1), CASES["rated"], []
    case = case.replace(numerics=case.numerics.replace(accuracy=0.02))
    layout = scattered(rng, 45 if farm == "scattered" else 4, 20)
    if farm == "lattice":
        layout = 30.0 * np.column_stack(np.divmod(np.arange(144), 12))
    pto = random_design(rng, case.device, len(layout)) if farm == "own settings" else None
    score = partial(Scorer(case, device_model(case)).score, layout, gradient=True, pto=pto)

    def take_every_share(shares):
        work = unpack(pack(shares.work))
        while (share := shares.lend()) is not None:
            results = [work(*arguments) for arguments in unpack(pack(shares.calls(share)))]
            shares.deliver(share, unpack(pack(results)))
            delivered.append(share)
        return nullcontext()

    alone, helped = score(), copy_context()
    share_everything(monkeypatch.setattr)
    helped.run(HELPERS.set, take_every_share)
    assert helped.run(score) == alone
    assert delivered


def test_plain_values_keep_their_types():
    sent = [None, True, 2**70, 0.1, -0.0, np.inf, 1j, "é", ((), [1]), {2: slice(1, None)}]
    sent += [np.float32(0.1), np.float64(0.1), np.dtype(np.complex64)]
    assert repr(unpack(pack(sent))) == repr(sent)


def test_what_an_object_has_cached_stays_behind():
    geometry = Geometry(np.array([[0.0, 0], [10, 5]]))
    size = len(pack(geometry))
    assert geometry.pairs
    assert len(pack(geometry)) == size
    assert unpack(pack(geometry)).spacing_m == geometry.spacing_m


@pytest.mark.parametrize("content", [os.environ, np.array([None]), lambda: 0, {1}])
def test_what_cannot_travel_is_refused(content):
    with pytest.raises(TypeError, match="cannot go"):
        pack(content)


def test_a_damaged_parcel_is_refused():
    parcel = pack((np.arange(3.0), "text"))
    for place in range(len(parcel)):
        flipped = bytearray(parcel)
        flipped[place] ^= 1
        for damaged in (bytes(flipped), parcel[:place]):
            with pytest.raises(BadParcel):
                unpack(damaged)


def test_a_parcel_names_only_the_evaluators_classes_and_shareable_functions():
    geometry, fields = "wavefarm.evaluator.interaction.geometry", ["dict"]
    for tree in (
        ["object", "fractions", "Fraction", fields],
        ["object", geometry, "cached_property", fields],
        ["object", "wavefarm.evaluator.service.parcels", "BadParcel", fields],
    ):
        body = json.dumps(tree).encode()
        with pytest.raises(BadParcel, match="not the evaluator's"):
            unpack(parcels._HEAD.pack(zlib.crc32(body), len(body)) + body)
    for function in (print, Geometry):
        with pytest.raises(BadParcel):
            unpack(pack(partial(function)))


def test_other_libraries_or_instructions_make_another_build(monkeypatch):
    names = {build_name(), build_name.__wrapped__()}
    monkeypatch.setattr(np, "__version__", "0")
    names.add(build_name.__wrapped__())
    monkeypatch.setenv("OPENBLAS_CORETYPE", "Nehalem")
    assert len({*names, build_name.__wrapped__()}) == 3
