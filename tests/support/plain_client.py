"""A client made from protos/ alone. It runs a study over TLS, and prints what it saw as JSON.

Arguments: the address, the folder with ca.crt, client.crt and client.key. TOKEN holds the token.
"""

import json
import os
import sys
from pathlib import Path

import grpc

from wavefarm.v1 import (
    evaluator_service_pb2,
    hydrodynamics_service_pb2,
    optimiser_service_pb2,
    optimiser_service_pb2_grpc,
    study_pb2,
)

CASE = {
    "name": "From the protos",
    "water": {"depth_m": 30},
    "device": {
        "hull": {"cylinder": {"radius_m": 5, "draft_m": 4}},
        "dofs": [{"motion": "MOTION_HEAVE", "pto_damping": 2e5}],
    },
    "climate": {"sea_states": [{"hs_m": 2, "tp_s": 8, "probability": 1}], "coming_from_deg": 270},
    "site": {
        "boundary": {
            "points": [{"x_m": x, "y_m": y} for x, y in ((0, 0), (150, 0), (150, 150), (0, 150))]
        },
        "min_spacing_m": 50,
    },
    "search": {"algorithm": "ALGORITHM_CMA", "max_evaluations": 12, "min_q_factor": 0.5},
    "numerics": {"panel_size_m": 1.5, "max_order": 4, "evanescent_modes": 1},
}


def run_study(channel, metadata):
    stub, rpc = optimiser_service_pb2_grpc.OptimiserServiceStub(channel), optimiser_service_pb2
    created = stub.CreateStudy(rpc.CreateStudyRequest(case=CASE), metadata=metadata)
    watch = rpc.WatchStudyRequest(id=created.study.id, after_trial=0)
    events = list(stub.WatchStudy(watch, metadata=metadata))
    study = events[-1].study
    return {
        "state": study_pb2.StudyState.Name(study.state),
        "trials": sum(len(event.trials) for event in events),
        "mean_power_w": study.result.best.mean_power_w,
    }


def codes_without_token(channel):
    paths = ["/grpc.health.v1.Health/Check"]
    paths += [
        f"/grpc.reflection.{v}.ServerReflection/ServerReflectionInfo" for v in ("v1", "v1alpha")
    ]
    for module in (evaluator_service_pb2, hydrodynamics_service_pb2, optimiser_service_pb2):
        [service] = module.DESCRIPTOR.services_by_name.values()
        paths += [f"/{service.full_name}/{method.name}" for method in service.methods]
    return {path: channel.unary_unary(path).future(b"").code().name for path in paths}


def main(address, folder):
    pems = [Path(folder, name).read_bytes() for name in ("ca.crt", "client.key", "client.crt")]
    with grpc.secure_channel(address, grpc.ssl_channel_credentials(*pems)) as channel:
        seen = run_study(channel, [("authorization", f"Bearer {os.environ['TOKEN']}")])
        seen["without_token"] = codes_without_token(channel)
    ours = [module for name, module in sys.modules.items() if name.startswith("wavefarm.v1.")]
    seen["imported"] = [module.__file__ for module in ours]
    print(json.dumps(seen))


if __name__ == "__main__":
    main(*sys.argv[1:])
