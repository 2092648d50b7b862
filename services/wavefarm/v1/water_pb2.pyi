from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class Water(_message.Message):
    __slots__ = ("depth_m", "density_kg_m3", "gravity_m_s2")
    DEPTH_M_FIELD_NUMBER: _ClassVar[int]
    DENSITY_KG_M3_FIELD_NUMBER: _ClassVar[int]
    GRAVITY_M_S2_FIELD_NUMBER: _ClassVar[int]
    depth_m: float
    density_kg_m3: float
    gravity_m_s2: float
    def __init__(self, depth_m: _Optional[float] = ..., density_kg_m3: _Optional[float] = ..., gravity_m_s2: _Optional[float] = ...) -> None: ...
