from wavefarm.v1 import case_pb2 as _case_pb2
from wavefarm.v1 import result_pb2 as _result_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class StudyState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STUDY_STATE_UNSPECIFIED: _ClassVar[StudyState]
    STUDY_STATE_QUEUED: _ClassVar[StudyState]
    STUDY_STATE_MODELLING: _ClassVar[StudyState]
    STUDY_STATE_SEARCHING: _ClassVar[StudyState]
    STUDY_STATE_FINISHED: _ClassVar[StudyState]
    STUDY_STATE_FAILED: _ClassVar[StudyState]
    STUDY_STATE_CANCELLED: _ClassVar[StudyState]
STUDY_STATE_UNSPECIFIED: StudyState
STUDY_STATE_QUEUED: StudyState
STUDY_STATE_MODELLING: StudyState
STUDY_STATE_SEARCHING: StudyState
STUDY_STATE_FINISHED: StudyState
STUDY_STATE_FAILED: StudyState
STUDY_STATE_CANCELLED: StudyState

class Progress(_message.Message):
    __slots__ = ("frequencies_done", "frequencies_total", "evaluations", "max_evaluations", "trials", "best", "climb_share")
    FREQUENCIES_DONE_FIELD_NUMBER: _ClassVar[int]
    FREQUENCIES_TOTAL_FIELD_NUMBER: _ClassVar[int]
    EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    MAX_EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    TRIALS_FIELD_NUMBER: _ClassVar[int]
    BEST_FIELD_NUMBER: _ClassVar[int]
    CLIMB_SHARE_FIELD_NUMBER: _ClassVar[int]
    frequencies_done: int
    frequencies_total: int
    evaluations: int
    max_evaluations: int
    trials: int
    best: _result_pb2.Improvement
    climb_share: float
    def __init__(self, frequencies_done: _Optional[int] = ..., frequencies_total: _Optional[int] = ..., evaluations: _Optional[int] = ..., max_evaluations: _Optional[int] = ..., trials: _Optional[int] = ..., best: _Optional[_Union[_result_pb2.Improvement, _Mapping]] = ..., climb_share: _Optional[float] = ...) -> None: ...

class Failure(_message.Message):
    __slots__ = ("message", "bad_input", "field", "over_limit")
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    BAD_INPUT_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    OVER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    message: str
    bad_input: bool
    field: str
    over_limit: bool
    def __init__(self, message: _Optional[str] = ..., bad_input: _Optional[bool] = ..., field: _Optional[str] = ..., over_limit: _Optional[bool] = ...) -> None: ...

class SoftwareVersion(_message.Message):
    __slots__ = ("package", "version")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    package: str
    version: str
    def __init__(self, package: _Optional[str] = ..., version: _Optional[str] = ...) -> None: ...

class Study(_message.Message):
    __slots__ = ("id", "name", "state", "created_unix_s", "updated_unix_s", "progress", "case", "result", "failure", "device_model_id", "held", "versions", "format_version")
    ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    CREATED_UNIX_S_FIELD_NUMBER: _ClassVar[int]
    UPDATED_UNIX_S_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    CASE_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    DEVICE_MODEL_ID_FIELD_NUMBER: _ClassVar[int]
    HELD_FIELD_NUMBER: _ClassVar[int]
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    id: str
    name: str
    state: StudyState
    created_unix_s: float
    updated_unix_s: float
    progress: Progress
    case: _case_pb2.Case
    result: _result_pb2.SearchResult
    failure: Failure
    device_model_id: str
    held: bool
    versions: _containers.RepeatedCompositeFieldContainer[SoftwareVersion]
    format_version: int
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., state: _Optional[_Union[StudyState, str]] = ..., created_unix_s: _Optional[float] = ..., updated_unix_s: _Optional[float] = ..., progress: _Optional[_Union[Progress, _Mapping]] = ..., case: _Optional[_Union[_case_pb2.Case, _Mapping]] = ..., result: _Optional[_Union[_result_pb2.SearchResult, _Mapping]] = ..., failure: _Optional[_Union[Failure, _Mapping]] = ..., device_model_id: _Optional[str] = ..., held: _Optional[bool] = ..., versions: _Optional[_Iterable[_Union[SoftwareVersion, _Mapping]]] = ..., format_version: _Optional[int] = ...) -> None: ...
