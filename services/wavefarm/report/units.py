"""Numbers as an engineer writes them."""

import math

_PREFIXES = ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"))


def prefixed_unit(largest: float, unit: str) -> tuple[float, str]:
    """The divisor and the unit, such as (1e6, "MW"), that suit values up to `largest`."""
    for size, prefix in _PREFIXES:
        if abs(largest) >= size:
            return size, prefix + unit
    return 1.0, unit


def quantity(value: float, unit: str, digits: int = 4) -> str:
    """With a prefix: 2.252 MW."""
    size, name = prefixed_unit(value, unit)
    return f"{significant(value / size, digits)}\N{NO-BREAK SPACE}{name}"


def significant(value: float, digits: int) -> str:
    """At least this many significant digits, with an exponent only for the very small."""
    if value == 0:
        return "0"
    if abs(value) < 1e-4:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
