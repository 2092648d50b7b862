from wavefarm.v1 import array_pb2 as _array_pb2
from wavefarm.v1 import certainty_pb2 as _certainty_pb2
from wavefarm.v1 import score_pb2 as _score_pb2
from wavefarm.v1 import verdict_pb2 as _verdict_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Want(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WANT_UNSPECIFIED: _ClassVar[Want]
    WANT_SCORE: _ClassVar[Want]
    WANT_GRADIENT: _ClassVar[Want]
    WANT_FINE_SCORE: _ClassVar[Want]
    WANT_EVALUATION: _ClassVar[Want]
    WANT_PAIRS: _ClassVar[Want]
    WANT_SENSITIVITY: _ClassVar[Want]
    WANT_ESTIMATE: _ClassVar[Want]
    WANT_SAMPLED_GRADIENT: _ClassVar[Want]
WANT_UNSPECIFIED: Want
WANT_SCORE: Want
WANT_GRADIENT: Want
WANT_FINE_SCORE: Want
WANT_EVALUATION: Want
WANT_PAIRS: Want
WANT_SENSITIVITY: Want
WANT_ESTIMATE: Want
WANT_SAMPLED_GRADIENT: Want

class Candidate(_message.Message):
    __slots__ = ("layout", "want", "extent_m", "spacing_m", "stage", "parameters", "pto", "draws", "seed", "accuracy", "frequency_samples", "climb_share")
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    WANT_FIELD_NUMBER: _ClassVar[int]
    EXTENT_M_FIELD_NUMBER: _ClassVar[int]
    SPACING_M_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PTO_FIELD_NUMBER: _ClassVar[int]
    DRAWS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_SAMPLES_FIELD_NUMBER: _ClassVar[int]
    CLIMB_SHARE_FIELD_NUMBER: _ClassVar[int]
    layout: _array_pb2.Points
    want: Want
    extent_m: float
    spacing_m: float
    stage: str
    parameters: _containers.RepeatedScalarFieldContainer[float]
    pto: _score_pb2.PtoDesign
    draws: int
    seed: int
    accuracy: float
    frequency_samples: int
    climb_share: float
    def __init__(self, layout: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., want: _Optional[_Union[Want, str]] = ..., extent_m: _Optional[float] = ..., spacing_m: _Optional[float] = ..., stage: _Optional[str] = ..., parameters: _Optional[_Iterable[float]] = ..., pto: _Optional[_Union[_score_pb2.PtoDesign, _Mapping]] = ..., draws: _Optional[int] = ..., seed: _Optional[int] = ..., accuracy: _Optional[float] = ..., frequency_samples: _Optional[int] = ..., climb_share: _Optional[float] = ...) -> None: ...

class Outcome(_message.Message):
    __slots__ = ("score", "evaluation", "pair_q_factors", "failure", "verdict", "sensitivity", "estimate")
    SCORE_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PAIR_Q_FACTORS_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    SENSITIVITY_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    score: _score_pb2.Score
    evaluation: _score_pb2.Evaluation
    pair_q_factors: _array_pb2.RealArray
    failure: str
    verdict: _verdict_pb2.Verdict
    sensitivity: _certainty_pb2.Sensitivity
    estimate: _score_pb2.Score
    def __init__(self, score: _Optional[_Union[_score_pb2.Score, _Mapping]] = ..., evaluation: _Optional[_Union[_score_pb2.Evaluation, _Mapping]] = ..., pair_q_factors: _Optional[_Union[_array_pb2.RealArray, _Mapping]] = ..., failure: _Optional[str] = ..., verdict: _Optional[_Union[_verdict_pb2.Verdict, _Mapping]] = ..., sensitivity: _Optional[_Union[_certainty_pb2.Sensitivity, _Mapping]] = ..., estimate: _Optional[_Union[_score_pb2.Score, _Mapping]] = ...) -> None: ...

class Trial(_message.Message):
    __slots__ = ("number", "candidate", "outcome")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    CANDIDATE_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    number: int
    candidate: Candidate
    outcome: Outcome
    def __init__(self, number: _Optional[int] = ..., candidate: _Optional[_Union[Candidate, _Mapping]] = ..., outcome: _Optional[_Union[Outcome, _Mapping]] = ...) -> None: ...
