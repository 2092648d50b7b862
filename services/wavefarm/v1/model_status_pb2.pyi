from wavefarm.v1 import finding_pb2 as _finding_pb2
from wavefarm.v1 import study_pb2 as _study_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ModelState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MODEL_STATE_UNSPECIFIED: _ClassVar[ModelState]
    MODEL_STATE_COMPUTING: _ClassVar[ModelState]
    MODEL_STATE_READY: _ClassVar[ModelState]
    MODEL_STATE_FAILED: _ClassVar[ModelState]
MODEL_STATE_UNSPECIFIED: ModelState
MODEL_STATE_COMPUTING: ModelState
MODEL_STATE_READY: ModelState
MODEL_STATE_FAILED: ModelState

class ModelStatus(_message.Message):
    __slots__ = ("id", "state", "progress", "lowest_frequency_rad_s", "highest_frequency_rad_s", "panel_count", "findings", "failure")
    ID_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    LOWEST_FREQUENCY_RAD_S_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_FREQUENCY_RAD_S_FIELD_NUMBER: _ClassVar[int]
    PANEL_COUNT_FIELD_NUMBER: _ClassVar[int]
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    id: str
    state: ModelState
    progress: _study_pb2.Progress
    lowest_frequency_rad_s: float
    highest_frequency_rad_s: float
    panel_count: int
    findings: _containers.RepeatedCompositeFieldContainer[_finding_pb2.Finding]
    failure: _study_pb2.Failure
    def __init__(self, id: _Optional[str] = ..., state: _Optional[_Union[ModelState, str]] = ..., progress: _Optional[_Union[_study_pb2.Progress, _Mapping]] = ..., lowest_frequency_rad_s: _Optional[float] = ..., highest_frequency_rad_s: _Optional[float] = ..., panel_count: _Optional[int] = ..., findings: _Optional[_Iterable[_Union[_finding_pb2.Finding, _Mapping]]] = ..., failure: _Optional[_Union[_study_pb2.Failure, _Mapping]] = ...) -> None: ...
