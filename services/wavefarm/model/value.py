"""The base of every frozen value: validation that names the field, equality and content hash."""

import difflib
import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import core_schema

from wavefarm.model.errors import InputError
from wavefarm.model.named_points import named_coordinates

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

_LARGEST_NUMBER = 1e30
_MAX_NUMBERS_SHOWN = 8
_MAX_MEMBERS_SHOWN = 3


def checked_array(raw: Any, dtype: type, shape: tuple[int | None, ...]) -> NDArray[Any]:
    """A read-only, finite copy of `raw`. None in `shape` stands for any length."""
    wanted = " by ".join("n" if length is None else str(length) for length in shape)
    try:
        given = np.asarray(raw)
        if _holds_a_truth(raw) or (given.dtype.kind == "c" and dtype is not np.complex128):
            raise TypeError
        array: NDArray[Any] = np.array(given, dtype=dtype, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError("", f"must be an array of numbers, {wanted}") from None
    if array.size == 0 and array.ndim != len(shape) and None in shape:
        array = array.reshape([length or 0 for length in shape])
    if array.ndim != len(shape) or any(
        length not in (None, found) for length, found in zip(shape, array.shape, strict=True)
    ):
        found = " by ".join(map(str, array.shape)) or "one number"
        raise InputError("", f"must be an array of numbers, {wanted}, but is {found}")
    # Evanescent transfer coefficients may rightly be huge; lengths and forces may not.
    usable = np.isfinite(array) if dtype is np.complex128 else np.abs(array) <= _LARGEST_NUMBER
    if not usable.all():
        place = "".join(f"[{index}]" for index in np.argwhere(~usable)[0])
        raise InputError(place, f"must be a finite number, within ±{_LARGEST_NUMBER:g}")
    array.flags.writeable = False
    return array


def _holds_a_truth(raw: Any) -> bool:
    """NumPy would take true for 1."""
    if isinstance(raw, list | tuple):
        return any(map(_holds_a_truth, raw))
    return isinstance(raw, bool) or (isinstance(raw, np.ndarray) and raw.dtype.kind == "b")


def checked_points(raw: Any, dimensions: int = 2) -> Reals:
    """(n, dimensions) points. Where their coordinates have names, the names give the order."""
    columns = named_coordinates(raw, dimensions)
    if columns is not None:
        coordinates = [_checked_column(str(name), cells) for name, cells in columns]
        if len({len(cells) for cells in coordinates}) > 1:
            raise InputError("", "has columns of different lengths")
        raw = np.column_stack(coordinates)
    return checked_array(raw, np.float64, (None, dimensions))


def _checked_point(raw: Any) -> Reals:
    """A pair, or a row of a table."""
    is_named = named_coordinates([raw], 2) is not None
    return checked_points([raw])[0] if is_named else checked_array(raw, np.float64, (2,))


def _checked_column(name: str, cells: Any) -> Reals:
    try:
        return checked_array(
            cells if isinstance(cells, list | tuple) else np.asarray(cells), np.float64, (None,)
        )
    except InputError as error:
        raise error.within(name) from None


@dataclass(frozen=True)
class _ArrayField:
    """How pydantic checks an array, and writes it as JSON."""

    check: Callable[[Any], NDArray[Any]]

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        as_json = core_schema.plain_serializer_function_ser_schema(_as_lists, when_used="json")
        return core_schema.no_info_plain_validator_function(
            self.check, serialization=as_json, json_schema_input_schema=core_schema.any_schema()
        )


def _as_lists(array: NDArray[Any]) -> Any:
    if np.iscomplexobj(array):
        return {"re": array.real.tolist(), "im": array.imag.tolist()}
    return array.tolist()


def _checked_complexes(raw: Any, shape: tuple[int | None, ...]) -> Complexes:
    """An array, or its two parts as `_as_lists` gives them."""
    if isinstance(raw, dict) and raw.keys() == {"re", "im"}:
        real = checked_array(raw["re"], np.complex128, shape)
        imaginary = checked_array(raw["im"], np.complex128, real.shape).real
        raw = real.copy()
        raw.imag = imaginary  # a sum would lose the signs of zeros
    return checked_array(raw, np.complex128, shape)


def array_of(dtype: type, *shape: int | None) -> _ArrayField:
    return _ArrayField(lambda raw: checked_array(raw, dtype, shape))


Vector = Annotated[Reals, array_of(np.float64, None)]
Vector3 = Annotated[Reals, array_of(np.float64, 3)]
Matrix = Annotated[Reals, array_of(np.float64, None, None)]
Points = Annotated[Reals, _ArrayField(checked_points)]
Point = Annotated[Reals, _ArrayField(_checked_point)]
Points3 = Annotated[Reals, _ArrayField(lambda raw: checked_points(raw, 3))]
RealStack = Annotated[Reals, array_of(np.float64, None, None, None)]
ComplexStack = Annotated[Complexes, _ArrayField(lambda raw: _checked_complexes(raw, (None,) * 3))]

Number = Annotated[float, Field(ge=-_LARGEST_NUMBER, le=_LARGEST_NUMBER)]
Positive = Annotated[float, Field(gt=0, le=_LARGEST_NUMBER)]
NotNegative = Annotated[float, Field(ge=0, le=_LARGEST_NUMBER)]
Bearing = Annotated[float, Field(ge=-360, le=360)]
Count = Annotated[int, Field(ge=1, lt=2**31)]
Name = Annotated[str, Field(max_length=500)]


def unknown_key(key: str, known: Iterable[str]) -> InputError:
    """The error for a key that does not exist, with the nearest one that does."""
    keys = sorted(known)
    nearest = difflib.get_close_matches(key.lower(), keys, n=1, cutoff=0.5)
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"the keys here are {', '.join(keys)}"
    return InputError(key, f"unknown key; {hint}")


class Value(BaseModel):
    """An immutable value. Building one from bad input raises InputError."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        coerce_numbers_to_str=True,
        defer_build=True,
        ser_json_inf_nan="strings",  # deep water
    )

    def __init__(self, /, **fields: Any) -> None:
        known = type(self).model_fields
        for key, given in fields.items():
            if key not in known:
                raise unknown_key(key, known)
            # pydantic would take true for 1.
            if isinstance(given, bool) and known[key].annotation not in (bool, bool | None):
                raise InputError(key, f"cannot be {str(given).lower()}")
            for member in given if isinstance(given, list | tuple) else (given,):
                if isinstance(member, dict) and not all(isinstance(inner, str) for inner in member):
                    raise InputError(key, "has a key that is not a word")
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise _first_fault(error.errors()[0]) from None

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, checked like a new value."""
        return type(self)(**{**dict(self), **changes})

    def digest(self) -> str:
        """The SHA-256 of the content. Unset fields are left out, so new ones keep old hashes."""
        sha = hashlib.sha256()
        _feed(sha, self)
        return sha.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.digest() == other.digest()

    def __hash__(self) -> int:
        return hash(self.digest())

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return ((key, _shortened(field)) for key, field in self if _is_set(field))


class _Elided(str):
    """Stands, without quotes, for what is too long to show."""

    __repr__ = str.__str__


def _shortened(field: Any) -> Any:
    if isinstance(field, np.ndarray) and field.size > _MAX_NUMBERS_SHOWN:
        return _Elided(f"<array of {' by '.join(map(str, field.shape))}>")
    if isinstance(field, tuple) and len(field) > _MAX_MEMBERS_SHOWN:
        return _Elided(f"<{len(field)} of {type(field[0]).__name__}>")
    return tuple(map(_shortened, field)) if isinstance(field, tuple) else field


def _first_fault(fault: Mapping[str, Any]) -> InputError:
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
    path = path.removeprefix(".")
    inner = fault.get("ctx", {}).get("error")
    if isinstance(inner, InputError):
        return inner.within(path)
    if fault["type"] == "missing":
        return InputError(path, "is required")
    given = fault["input"]
    cause = {
        "model_type": "must be a mapping of keys to values",
        "float_parsing": "must be a number, with no unit",
        "tuple_type": "must be a list",
    }.get(fault["type"], fault["msg"].replace("Input should", "must"))
    if isinstance(given, float) and np.isnan(given):
        cause = "must be a number"
    elif str(10**30) in cause:
        cause = f"must be finite and within ±{_LARGEST_NUMBER:g}"
    shown = "empty" if given is None else repr(given)
    return InputError(path, f"{cause}, but is {shown[:60]}")


def _feed(sha: "hashlib._Hash", content: Any) -> None:
    if isinstance(content, Value):
        sha.update(b"{")
        for key, field in sorted(content.__dict__.items()):
            if _is_set(field):
                sha.update(f"{key}=".encode())
                _feed(sha, field)
        sha.update(b"}")
    elif isinstance(content, tuple):
        sha.update(f"({len(content)}".encode())
        for member in content:
            _feed(sha, member)
    elif isinstance(content, np.ndarray):
        sha.update(f"{content.dtype.kind}{content.shape}".encode())
        sha.update(content.tobytes())
    else:
        sha.update(f"{content!r};".encode())


def exactly_one(value: Value, *keys: str) -> None:
    """Refuse a value that sets none, or more than one, of `keys`."""
    given = [key for key in keys if _is_set(getattr(value, key))]
    if not given:
        raise InputError("", f"needs one of {', '.join(keys)}")
    if len(given) > 1:
        raise InputError(given[1], f"cannot be given together with {given[0]}")


def _is_set(field: Any) -> bool:
    return field is not None and not (isinstance(field, tuple) and not field)
