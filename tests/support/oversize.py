"""For each stated limit, requests that pass it, as bytes."""

import resource
from collections.abc import Callable
from dataclasses import dataclass

import grpc
import numpy as np
import psutil
from google.protobuf.message_factory import GetMessageClass

from tests.support.models import cheap_case
from wavefarm.model import limits
from wavefarm.model.errors import LimitError
from wavefarm.transport.codec import to_message
from wavefarm.transport.grpc_errors import error_from_rpc
from wavefarm.v1 import case_pb2, evaluator_service_pb2, hydrodynamics_service_pb2
from wavefarm.v1 import optimiser_service_pb2 as optimiser

_METHODS = {
    method.name: method
    for module in (evaluator_service_pb2, hydrodynamics_service_pb2, optimiser)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
}
_FLOOD_BYTES = 120 * 2**20
_PAIR = [[0, 0], [0, 60]]
_BALL = {"sphere": {"radius_m": 1}}


@dataclass(frozen=True)
class Oversize:
    name: str
    limit: limits.Limit
    method: str
    payload: Callable[[], bytes]

    def send(self, channel: grpc.Channel, payload: bytes, **options: object) -> str:
        """Why the service refused it."""
        path = f"/{_METHODS[self.method].containing_service.full_name}/{self.method}"
        failure = channel.unary_unary(path).future(payload, **options).exception()
        assert failure is not None, f"{self.name} was accepted"
        error = error_from_rpc(failure)
        assert isinstance(error, LimitError), error
        return str(error)


def cap_memory(pid: int, spare_bytes: int = 2**30) -> None:
    """Let the process allocate only `spare_bytes` more than it has."""
    maximum = psutil.Process(pid).memory_info().data + spare_bytes
    resource.prlimit(pid, resource.RLIMIT_DATA, (maximum, maximum))


def _varint(number: int) -> bytes:
    return bytes([number & 127 | 128]) + _varint(number >> 7) if number > 127 else bytes([number])


def _points(rows) -> dict:
    return {"points": [{"x_m": x, "y_m": y} for x, y in np.asarray(rows, float).tolist()]}


def _scattered(count: int, pitch_m: float = 60) -> dict:
    grid = np.column_stack(np.divmod(np.arange(count), int(count**0.5)))
    return _points(pitch_m * (grid + np.random.default_rng(1).uniform(0, 0.3, grid.shape)))


def _array(*shape: int) -> dict:
    return {"shape": shape, "values": np.ones(shape).ravel()}


def _request(name, limit, method, fields: Callable[[], dict]) -> Oversize:
    """The cheap case, in which each key "part.field" or "part" of `fields` is replaced."""

    def payload() -> bytes:
        request_type, given = GetMessageClass(_METHODS[method].input_type), fields()
        case = to_message(cheap_case(), case_pb2.Case)
        for key in [key for key in given if key.split(".")[0] in case.DESCRIPTOR.fields_by_name]:
            part, _, field = key.partition(".")
            (getattr(case, part) if field else case).ClearField(field or part)
            content = given.pop(key)
            case.MergeFrom(case_pb2.Case(**{part: {field: content} if field else content}))
        return request_type(case=case, **given).SerializeToString()

    return Oversize(name, limit, method, payload)


def _flood(name, limit, method, path: str, unit: bytes) -> Oversize:
    """Just under the limit on bytes: `unit` again and again, as the content of the field `path`."""

    def payload() -> bytes:
        kind, numbers = _METHODS[method].input_type, []
        for step in filter(None, path.split(".")):
            numbers.append(kind.fields_by_name[step].number)
            kind = kind.fields_by_name[step].message_type
        size, head = _FLOOD_BYTES // len(unit) * len(unit), b""
        for number in reversed(numbers):
            head = _varint(number << 3 | 2) + _varint(size + len(head)) + head
        return head + unit * (size // len(unit))

    return Oversize(name, limit, method, payload)


_EMPTY_FIRST_FIELD = b"\x0a\x00"
_EMPTY_RING = b"\x12" + _varint(200_000) + _EMPTY_FIRST_FIELD * 100_000
_CREATE, _EVALUATE, _ARRAY = "CreateStudy", "EvaluateLayout", "ComputeArrayHydrodynamics"
_MODEL = "ComputeDeviceModel"

# fmt: off
REQUESTS = [
    Oversize("129 MiB", limits.MESSAGE_BYTES, _CREATE, lambda: bytes(129 * 2**20)),
    _flood("120 MiB of sea states", limits.SEA_STATES, _CREATE, "case.climate", _EMPTY_FIRST_FIELD),
    _flood("120 MiB of layouts", limits.LAYOUTS, "ScoreLayouts", "", b"\x12\x00"),
    _flood("120 MiB of devices", limits.DEVICES, _EVALUATE, "layout", _EMPTY_FIRST_FIELD),
    _flood("120 MiB of holes", limits.REQUEST_POINTS, _CREATE, "case.site.areas", _EMPTY_RING),
    _flood("120 MiB of findings", limits.LIST_ENTRIES, _CREATE, "case", b"\x4a\x00"),
    _flood("120 MiB of unknown fields", limits.REQUEST_FIELDS, _CREATE, "", b"\x78\x00"),
    _flood("120 MiB of faces", limits.MESH_FACES, _MODEL,
           "case.device.hull.mesh.faces.values", b"\x01"),
    _request("2,000,001 soundings", limits.BATHYMETRY_POINTS, _CREATE,
             lambda: {"site.bathymetry_m": _array(2_000_001, 3)}),
    _request("100,001 vertices", limits.POLYGON_VERTICES, _CREATE,
             lambda: {"site.boundary": {"points": [{}] * 100_001}}),
    _request("1 m spacing in a 100 km site", limits.DEVICES, _CREATE,
             lambda: {"site.boundary": _points([[0, 0], [1e5, 0], [1e5, 1e5], [0, 1e5]]),
                      "site.min_spacing_m": 1}),
    _request("a billion evaluations", limits.EVALUATIONS, _CREATE,
             lambda: {"search.max_evaluations": 10**9}),
    _request("1 mm panels", limits.PANELS, _MODEL, lambda: {"numerics.panel_size_m": 1e-3}),
    _request("17 bodies", limits.BODIES, _MODEL,
             lambda: {"device": {"bodies": [
                 {"name": f"body{n}", "hull": _BALL} for n in range(17)]}}),
    _request("60 motions", limits.MOTIONS, _MODEL,
             lambda: {"device": {"bodies": [
                 {"name": f"body{n}", "hull": {**_BALL, "offset_m": [5 * n, 0, 0]},
                  "dofs": [{"motion": motion} for motion in range(1, 7)]} for n in range(10)]}}),
    _request("10,001 PTO settings", limits.PTO_SETTINGS, _CREATE,
             lambda: {"device.pto_schedule": [{"hs_m": 1, "pto_damping_scale": 1}] * 10_001}),
    _request("a 5 km hull", limits.BEM_FREQUENCIES, _MODEL,
             lambda: {"device.hull": {"cylinder": {"radius_m": 2500, "draft_m": 4}}}),
    _request("20,001 frequencies", limits.FREQUENCIES, _EVALUATE,
             lambda: {"numerics.frequencies_rad_s": np.linspace(0.5, 1, 20_001),
                      "layout": _points(_PAIR)}),
    _request("7,201 directions", limits.HEADINGS, _ARRAY,
             lambda: {"layout": _points(_PAIR), "frequencies_rad_s": [0.8],
                      "coming_from_deg": np.linspace(0, 360, 7_201)}),
    _request("a terabyte of added mass", limits.MESSAGE_BYTES, _ARRAY,
             lambda: {"layout": _scattered(2_000), "frequencies_rad_s": [0.8] * 20_000}),
    _request("the added mass of 2,000 devices", limits.SOLVE_MEBIBYTES, _ARRAY,
             lambda: {"layout": _scattered(2_000), "frequencies_rad_s": [0.8]}),
    _request("6 PTO settings at 20,000 frequencies", limits.SOLVES, _EVALUATE,
             lambda: {"climate.sea_states": [{"hs_m": n, "tp_s": 8, "probability": 1 / 6}
                                             for n in range(1, 7)],
                      "device.pto_schedule": [{"hs_m": n, "pto_damping_scale": n}
                                              for n in range(1, 7)],
                      "numerics.frequencies_rad_s": np.linspace(0.6, 1.2, 20_000),
                      "layout": _points(_PAIR)}),
    _request("2,000 devices 1 km apart in a spread sea", limits.SCORE_GIGAFLOPS, _EVALUATE,
             lambda: {"climate.spreading_s": 2, "numerics.accuracy": 2.5e-4,
                      "layout": _scattered(2_000, 1_000)}),
]
# fmt: on
