from wavefarm.v1 import array_pb2 as _array_pb2
from wavefarm.v1 import case_pb2 as _case_pb2
from wavefarm.v1 import score_pb2 as _score_pb2
from wavefarm.v1 import time_domain_pb2 as _time_domain_pb2
from wavefarm.v1 import tuning_pb2 as _tuning_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class EvaluateLayoutRequest(_message.Message):
    __slots__ = ("case", "layout", "wave_field", "pto")
    CASE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    WAVE_FIELD_FIELD_NUMBER: _ClassVar[int]
    PTO_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    layout: _array_pb2.Points
    wave_field: bool
    pto: _score_pb2.PtoDesign
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., layout: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., wave_field: _Optional[bool] = ..., pto: _Optional[_Union[_score_pb2.PtoDesign, _Mapping]] = ...) -> None: ...

class EvaluateLayoutResponse(_message.Message):
    __slots__ = ("evaluation",)
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    evaluation: _score_pb2.Evaluation
    def __init__(self, evaluation: _Optional[_Union[_score_pb2.Evaluation, _Mapping]] = ...) -> None: ...

class WatchEvaluationRequest(_message.Message):
    __slots__ = ("case", "layout", "wave_field", "pto")
    CASE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    WAVE_FIELD_FIELD_NUMBER: _ClassVar[int]
    PTO_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    layout: _array_pb2.Points
    wave_field: bool
    pto: _score_pb2.PtoDesign
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., layout: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., wave_field: _Optional[bool] = ..., pto: _Optional[_Union[_score_pb2.PtoDesign, _Mapping]] = ...) -> None: ...

class WatchEvaluationResponse(_message.Message):
    __slots__ = ("part_done", "evaluation")
    PART_DONE_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    part_done: float
    evaluation: _score_pb2.Evaluation
    def __init__(self, part_done: _Optional[float] = ..., evaluation: _Optional[_Union[_score_pb2.Evaluation, _Mapping]] = ...) -> None: ...

class ScoreLayoutsRequest(_message.Message):
    __slots__ = ("case", "layouts")
    CASE_FIELD_NUMBER: _ClassVar[int]
    LAYOUTS_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    layouts: _containers.RepeatedCompositeFieldContainer[_array_pb2.Points]
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., layouts: _Optional[_Iterable[_Union[_array_pb2.Points, _Mapping]]] = ...) -> None: ...

class ScoreLayoutsResponse(_message.Message):
    __slots__ = ("scores",)
    SCORES_FIELD_NUMBER: _ClassVar[int]
    scores: _containers.RepeatedCompositeFieldContainer[_score_pb2.Score]
    def __init__(self, scores: _Optional[_Iterable[_Union[_score_pb2.Score, _Mapping]]] = ...) -> None: ...

class ComputeGradientRequest(_message.Message):
    __slots__ = ("case", "layout", "pto")
    CASE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    PTO_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    layout: _array_pb2.Points
    pto: _score_pb2.PtoDesign
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., layout: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., pto: _Optional[_Union[_score_pb2.PtoDesign, _Mapping]] = ...) -> None: ...

class ComputeGradientResponse(_message.Message):
    __slots__ = ("score",)
    SCORE_FIELD_NUMBER: _ClassVar[int]
    score: _score_pb2.Score
    def __init__(self, score: _Optional[_Union[_score_pb2.Score, _Mapping]] = ...) -> None: ...

class ComputeArrayHydrodynamicsRequest(_message.Message):
    __slots__ = ("case", "layout", "frequencies_rad_s", "coming_from_deg")
    CASE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    FREQUENCIES_RAD_S_FIELD_NUMBER: _ClassVar[int]
    COMING_FROM_DEG_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    layout: _array_pb2.Points
    frequencies_rad_s: _containers.RepeatedScalarFieldContainer[float]
    coming_from_deg: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., layout: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., frequencies_rad_s: _Optional[_Iterable[float]] = ..., coming_from_deg: _Optional[_Iterable[float]] = ...) -> None: ...

class ComputeArrayHydrodynamicsResponse(_message.Message):
    __slots__ = ("hydrodynamics",)
    HYDRODYNAMICS_FIELD_NUMBER: _ClassVar[int]
    hydrodynamics: _score_pb2.ArrayHydrodynamics
    def __init__(self, hydrodynamics: _Optional[_Union[_score_pb2.ArrayHydrodynamics, _Mapping]] = ...) -> None: ...

class FindBestDampingRequest(_message.Message):
    __slots__ = ("case", "tuning")
    CASE_FIELD_NUMBER: _ClassVar[int]
    TUNING_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    tuning: _tuning_pb2.TuningGoal
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., tuning: _Optional[_Union[_tuning_pb2.TuningGoal, _Mapping]] = ...) -> None: ...

class FindBestDampingResponse(_message.Message):
    __slots__ = ("damping",)
    DAMPING_FIELD_NUMBER: _ClassVar[int]
    damping: _score_pb2.BestDamping
    def __init__(self, damping: _Optional[_Union[_score_pb2.BestDamping, _Mapping]] = ...) -> None: ...

class SimulateLayoutRequest(_message.Message):
    __slots__ = ("case", "layout", "seas", "seed", "pto")
    CASE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    SEAS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    PTO_FIELD_NUMBER: _ClassVar[int]
    case: _case_pb2.Case
    layout: _array_pb2.Points
    seas: _containers.RepeatedScalarFieldContainer[int]
    seed: int
    pto: _score_pb2.PtoDesign
    def __init__(self, case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., layout: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., seas: _Optional[_Iterable[int]] = ..., seed: _Optional[int] = ..., pto: _Optional[_Union[_score_pb2.PtoDesign, _Mapping]] = ...) -> None: ...

class SimulateLayoutResponse(_message.Message):
    __slots__ = ("simulation",)
    SIMULATION_FIELD_NUMBER: _ClassVar[int]
    simulation: _time_domain_pb2.Simulation
    def __init__(self, simulation: _Optional[_Union[_time_domain_pb2.Simulation, _Mapping]] = ...) -> None: ...
