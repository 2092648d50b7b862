from wavefarm.v1 import array_pb2 as _array_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Polygon(_message.Message):
    __slots__ = ("boundary", "holes")
    BOUNDARY_FIELD_NUMBER: _ClassVar[int]
    HOLES_FIELD_NUMBER: _ClassVar[int]
    boundary: _array_pb2.Points
    holes: _containers.RepeatedCompositeFieldContainer[_array_pb2.Points]
    def __init__(self, boundary: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., holes: _Optional[_Iterable[_Union[_array_pb2.Points, _Mapping]]] = ...) -> None: ...

class SpacingEllipse(_message.Message):
    __slots__ = ("along_m", "across_m")
    ALONG_M_FIELD_NUMBER: _ClassVar[int]
    ACROSS_M_FIELD_NUMBER: _ClassVar[int]
    along_m: float
    across_m: float
    def __init__(self, along_m: _Optional[float] = ..., across_m: _Optional[float] = ...) -> None: ...

class Site(_message.Message):
    __slots__ = ("boundary", "areas", "no_go_areas", "boundary_padding_m", "min_spacing_m", "min_spacing_ellipse", "bathymetry_m", "min_depth_m", "max_depth_m", "existing_devices_m")
    BOUNDARY_FIELD_NUMBER: _ClassVar[int]
    AREAS_FIELD_NUMBER: _ClassVar[int]
    NO_GO_AREAS_FIELD_NUMBER: _ClassVar[int]
    BOUNDARY_PADDING_M_FIELD_NUMBER: _ClassVar[int]
    MIN_SPACING_M_FIELD_NUMBER: _ClassVar[int]
    MIN_SPACING_ELLIPSE_FIELD_NUMBER: _ClassVar[int]
    BATHYMETRY_M_FIELD_NUMBER: _ClassVar[int]
    MIN_DEPTH_M_FIELD_NUMBER: _ClassVar[int]
    MAX_DEPTH_M_FIELD_NUMBER: _ClassVar[int]
    EXISTING_DEVICES_M_FIELD_NUMBER: _ClassVar[int]
    boundary: _array_pb2.Points
    areas: _containers.RepeatedCompositeFieldContainer[Polygon]
    no_go_areas: _containers.RepeatedCompositeFieldContainer[Polygon]
    boundary_padding_m: float
    min_spacing_m: float
    min_spacing_ellipse: SpacingEllipse
    bathymetry_m: _array_pb2.RealArray
    min_depth_m: float
    max_depth_m: float
    existing_devices_m: _array_pb2.Points
    def __init__(self, boundary: _Optional[_Union[_array_pb2.Points, _Mapping]] = ..., areas: _Optional[_Iterable[_Union[Polygon, _Mapping]]] = ..., no_go_areas: _Optional[_Iterable[_Union[Polygon, _Mapping]]] = ..., boundary_padding_m: _Optional[float] = ..., min_spacing_m: _Optional[float] = ..., min_spacing_ellipse: _Optional[_Union[SpacingEllipse, _Mapping]] = ..., bathymetry_m: _Optional[_Union[_array_pb2.RealArray, _Mapping]] = ..., min_depth_m: _Optional[float] = ..., max_depth_m: _Optional[float] = ..., existing_devices_m: _Optional[_Union[_array_pb2.Points, _Mapping]] = ...) -> None: ...

class Projection(_message.Message):
    __slots__ = ("longitude_deg", "latitude_deg", "crs")
    LONGITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    LATITUDE_DEG_FIELD_NUMBER: _ClassVar[int]
    CRS_FIELD_NUMBER: _ClassVar[int]
    longitude_deg: float
    latitude_deg: float
    crs: str
    def __init__(self, longitude_deg: _Optional[float] = ..., latitude_deg: _Optional[float] = ..., crs: _Optional[str] = ...) -> None: ...
