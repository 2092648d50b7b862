"""The keys that settle what a climate file does not say."""

from typing import Any, Literal

from pydantic import field_validator

from wavefarm.model.errors import InputError
from wavefarm.model.value import Name, Value

PeriodKind = Literal["te", "tp", "tz", "tm01"]
Convention = Literal["coming_from", "going_to", "cartesian", "ignore"]


class Columns(Value):
    """Where each quantity is: a heading, or a column's number from 1."""

    hs: Name | None = None
    period: Name | None = None
    direction: Name | None = None
    probability: Name | None = None
    frequency: Name | None = None
    density: Name | None = None


class ClimateOptions(Value):
    """How to read a climate file."""

    period: PeriodKind | None = None
    height_unit: Literal["m", "cm", "mm", "ft"] | None = None
    direction_convention: Convention | None = None
    rows: Literal["hs", "period"] | None = None
    columns: Columns | None = None
    sheet: Name | None = None

    @field_validator("period", "height_unit", "direction_convention", "rows", mode="before")
    @classmethod
    def _in_any_case(cls, given: Any) -> Any:
        return given.lower() if isinstance(given, str) else given

    @field_validator("columns", mode="before")
    @classmethod
    def _from_a_flag(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        pairs = [pair.partition("=") for pair in given.split(",")]
        if not all(column for _, _, column in pairs):
            raise InputError("", "must name each quantity's column, as in hs=WVHT,period=3")
        return {quantity.strip().lower(): column.strip() for quantity, _, column in pairs}


def how_to_set(key: str, values: str) -> str:
    """The remedy, for a user of either a case file or `wavefarm inspect`."""
    return f"set climate.{key} (for inspect, --{key.replace('_', '-')}) to {values}"
