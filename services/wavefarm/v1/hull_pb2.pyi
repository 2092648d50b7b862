from wavefarm.v1 import array_pb2 as _array_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Box(_message.Message):
    __slots__ = ("length_m", "width_m", "draft_m")
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    WIDTH_M_FIELD_NUMBER: _ClassVar[int]
    DRAFT_M_FIELD_NUMBER: _ClassVar[int]
    length_m: float
    width_m: float
    draft_m: float
    def __init__(self, length_m: _Optional[float] = ..., width_m: _Optional[float] = ..., draft_m: _Optional[float] = ...) -> None: ...

class Cylinder(_message.Message):
    __slots__ = ("radius_m", "draft_m", "inner_radius_m")
    RADIUS_M_FIELD_NUMBER: _ClassVar[int]
    DRAFT_M_FIELD_NUMBER: _ClassVar[int]
    INNER_RADIUS_M_FIELD_NUMBER: _ClassVar[int]
    radius_m: float
    draft_m: float
    inner_radius_m: float
    def __init__(self, radius_m: _Optional[float] = ..., draft_m: _Optional[float] = ..., inner_radius_m: _Optional[float] = ...) -> None: ...

class Sphere(_message.Message):
    __slots__ = ("radius_m", "draft_m")
    RADIUS_M_FIELD_NUMBER: _ClassVar[int]
    DRAFT_M_FIELD_NUMBER: _ClassVar[int]
    radius_m: float
    draft_m: float
    def __init__(self, radius_m: _Optional[float] = ..., draft_m: _Optional[float] = ...) -> None: ...

class Mesh(_message.Message):
    __slots__ = ("vertices_m", "faces")
    VERTICES_M_FIELD_NUMBER: _ClassVar[int]
    FACES_FIELD_NUMBER: _ClassVar[int]
    vertices_m: _array_pb2.RealArray
    faces: _array_pb2.IndexArray
    def __init__(self, vertices_m: _Optional[_Union[_array_pb2.RealArray, _Mapping]] = ..., faces: _Optional[_Union[_array_pb2.IndexArray, _Mapping]] = ...) -> None: ...

class Hull(_message.Message):
    __slots__ = ("box", "cylinder", "sphere", "mesh", "offset_m")
    BOX_FIELD_NUMBER: _ClassVar[int]
    CYLINDER_FIELD_NUMBER: _ClassVar[int]
    SPHERE_FIELD_NUMBER: _ClassVar[int]
    MESH_FIELD_NUMBER: _ClassVar[int]
    OFFSET_M_FIELD_NUMBER: _ClassVar[int]
    box: Box
    cylinder: Cylinder
    sphere: Sphere
    mesh: Mesh
    offset_m: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, box: _Optional[_Union[Box, _Mapping]] = ..., cylinder: _Optional[_Union[Cylinder, _Mapping]] = ..., sphere: _Optional[_Union[Sphere, _Mapping]] = ..., mesh: _Optional[_Union[Mesh, _Mapping]] = ..., offset_m: _Optional[_Iterable[float]] = ...) -> None: ...
