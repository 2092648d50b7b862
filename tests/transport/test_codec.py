import importlib
import pkgutil

import numpy as np
import pytest
from google.protobuf import descriptor_pool

import wavefarm.model
import wavefarm.v1
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.results.score import ArrayHydrodynamics
from wavefarm.model.value import Value
from wavefarm.transport.codec import from_bytes, from_message, to_message
from wavefarm.v1 import case_pb2, score_pb2

for package in (wavefarm.model, wavefarm.v1):
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)


def values_below(kind):
    """A class with no fields only lends methods to others, and has no message."""
    below = [one for one in kind.__subclasses__() if one.__module__.startswith("wavefarm.model")]
    own = [kind] if kind.model_fields else []
    return own + [leaf for one in below for leaf in values_below(one)]


VALUES = values_below(Value)

CASE = Case(
    name="<b>",
    water={"depth_m": np.inf},
    device={
        "hull": {"mesh": {"vertices_m": -np.eye(3), "faces": [[0, 1, 2, 2]]}},
        "dofs": [{"motion": "heave", "pto_damping": 3, "hydrostatic_stiffness": 0}],
        "heading_deg": 0,
    },
    climate={"sea_states": [{"hs_m": 1, "te_s": 7, "probability": 1}]},
    site={"areas": [{"boundary": [[0, 0], [9, 0], [0, 9]], "holes": [[[1, 1], [2, 1], [1, 2]]]}]},
    search={"algorithm": "gso", "seed": 0, "min_q_factor": 0},
)


@pytest.mark.parametrize("kind", VALUES, ids=lambda kind: kind.__name__)
def test_each_value_has_a_message_with_the_same_fields(kind):
    message = descriptor_pool.Default().FindMessageTypeByName(f"wavefarm.v1.{kind.__name__}")
    assert set(message.fields_by_name) == set(kind.model_fields)


@pytest.mark.parametrize("kind", VALUES, ids=lambda kind: kind.__name__)
def test_an_unset_field_cannot_be_taken_for_zero(kind):
    message = descriptor_pool.Default().FindMessageTypeByName(f"wavefarm.v1.{kind.__name__}")
    for field in message.fields:
        if not (field.has_presence or field.is_repeated or field.enum_type):
            declared = kind.model_fields[field.name]
            assert declared.is_required() or declared.default == field.default_value, field.name


def test_a_case_survives_the_wire_with_its_zeros():
    payload = to_message(CASE, case_pb2.Case).SerializeToString()
    assert from_bytes(payload, case_pb2.Case, Case) == CASE


def test_complex_arrays_survive_the_wire():
    value = ArrayHydrodynamics(
        frequencies_rad_s=[1],
        coming_from_deg=[0],
        added_mass=np.arange(4.0).reshape(1, 2, 2),
        radiation_damping=np.ones((1, 2, 2)),
        excitation=[[[1 + 2j, 3 - 4j]]],
    )
    message = to_message(value, score_pb2.ArrayHydrodynamics)
    assert message.excitation.values == [1, 2, 3, -4]
    assert from_message(message, ArrayHydrodynamics) == value


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (lambda case: setattr(case.water, "depth_m", -1), "water.depth_m"),
        (lambda case: case.water.ClearField("depth_m"), "water.depth_m"),
        (lambda case: setattr(case.device.dofs[0], "motion", 99), "device.dofs[0].motion"),
        (lambda case: case.device.hull.mesh.faces.shape.append(7), "device.hull.mesh.faces"),
    ],
)
def test_a_bad_message_names_its_field(spoil, field):
    message = to_message(CASE, case_pb2.Case)
    spoil(message)
    with pytest.raises(InputError) as refusal:
        from_message(message, Case)
    assert refusal.value.field == field
