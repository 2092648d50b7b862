from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class Numerics(_message.Message):
    __slots__ = ("accuracy", "frequencies_rad_s", "heading_step_deg", "evanescent_modes", "max_order", "panel_size_m")
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    FREQUENCIES_RAD_S_FIELD_NUMBER: _ClassVar[int]
    HEADING_STEP_DEG_FIELD_NUMBER: _ClassVar[int]
    EVANESCENT_MODES_FIELD_NUMBER: _ClassVar[int]
    MAX_ORDER_FIELD_NUMBER: _ClassVar[int]
    PANEL_SIZE_M_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    frequencies_rad_s: _containers.RepeatedScalarFieldContainer[float]
    heading_step_deg: float
    evanescent_modes: int
    max_order: int
    panel_size_m: float
    def __init__(self, accuracy: _Optional[float] = ..., frequencies_rad_s: _Optional[_Iterable[float]] = ..., heading_step_deg: _Optional[float] = ..., evanescent_modes: _Optional[int] = ..., max_order: _Optional[int] = ..., panel_size_m: _Optional[float] = ...) -> None: ...
