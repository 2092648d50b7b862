"""Numbers as an engineer writes them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

_PREFIXES = ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"))
_MAX_DIGITS = 5
_DIGITS_WITHOUT_AN_ERROR = 3
_MONEY_WORDS = {"k": "thousand", "M": "million", "G": "billion", "T": "trillion"}
_LOAD_UNITS = {"stroke": ("m", "°"), "velocity": ("m/s", "°/s"), "force": ("N", "N·m")}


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


def listed(words: Sequence[str]) -> str:
    """As in a sentence: a, b and c."""
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def percent(share: float) -> str:
    """To two digits: 0.35 %."""
    figure = significant(100 * share, 2) if share >= 1e-6 else "under 0.0001"
    return f"{figure}\N{NO-BREAK SPACE}%"


def money(amount: float, currency: str) -> str:
    """To three digits, with a word for its size: 61.2 million USD."""
    size, prefix = prefixed_unit(amount, "")
    words = (significant(amount / size, 3), _MONEY_WORDS.get(prefix), currency)
    return " ".join(filter(None, words))


def load_text(value: float, kind: str, is_rotation: bool) -> str:
    """A PTO's "stroke", "velocity" or "force", given in SI units. Angles are shown in degrees."""
    unit = _LOAD_UNITS[kind][is_rotation]
    if kind == "force":
        return quantity(value, unit, 3)
    if is_rotation:
        return f"{significant(math.degrees(value), 2)}{unit}"
    return f"{significant(value, 2)}\N{NO-BREAK SPACE}{unit}"


@dataclass(frozen=True)
class Precision:
    """Writes figures with no more digits than their relative error allows.

    A figure ends at the first digit of its error, or at the second where the first is 1. With no
    known error it has three digits.

    Example:
        >>> Precision(0.003).quantity(2_339_120, "W"), Precision(0.003).margin(2_339_120, "W")
        ('2.339 MW', '± 0.008 MW')
    """

    error: float | None

    def number(self, value: float, max_digits: int = _MAX_DIGITS) -> str:
        decimals = self._decimals(value, max_digits)
        return f"{round(value, decimals):z,.{max(decimals, 0)}f}"

    def quantity(self, value: float, unit: str, max_digits: int = _MAX_DIGITS) -> str:
        size, name = prefixed_unit(value, unit)
        return f"{self.number(value / size, max_digits)}\N{NO-BREAK SPACE}{name}"

    def margin(self, value: float, unit: str) -> str:
        """The ± of `quantity`, rounded up. Empty where the error is not known."""
        if self.error is None or value == 0:
            return ""
        size, name = prefixed_unit(value, unit)
        decimals = self._decimals(value / size, _MAX_DIGITS)
        steps = max(math.ceil(abs(self.error * value / size) * 10.0**decimals - 1e-9), 1)
        return f"± {steps / 10.0**decimals:,.{max(decimals, 0)}f}\N{NO-BREAK SPACE}{name}"

    def span(self, value: float, unit: str) -> str:
        """From the least to the most that the error allows, rounded outwards. Empty if unknown."""
        if self.error is None or value == 0:
            return ""
        size, name = prefixed_unit(value, unit)
        decimals = self._decimals(value / size, _MAX_DIGITS)
        low, high = (
            max(1 + side * self.error, 0) * value / size * 10.0**decimals for side in (-1, 1)
        )
        ends = (math.floor(low + 1e-9), math.ceil(high - 1e-9))
        texts = (f"{end / 10.0**decimals:,.{max(decimals, 0)}f}" for end in ends)
        return f"{' to '.join(texts)}\N{NO-BREAK SPACE}{name}"

    def per_kwh(self, cost: float, currency: str) -> str:
        """A cost of energy: 0.854 USD/kWh."""
        return f"{self.number(cost, max_digits=4)} {f'{currency}/kWh' if currency else 'per kWh'}"

    def q(self, q_factor: float) -> str:
        """Most of the mesh's error cancels in this ratio, so it keeps two or three decimals."""
        return f"{q_factor:.{3 if (self.error or 0) < 0.02 else 2}f}"

    def _decimals(self, value: float, max_digits: int) -> int:
        """Negative for a figure that is rounded to tens or more."""
        if value == 0:
            return 0
        first = math.floor(math.log10(abs(value)))
        if self.error is None:
            last = first + 1 - _DIGITS_WITHOUT_AN_ERROR
        else:
            last = math.floor(math.log10(max(abs(self.error * value) / 2, 1e-300)))
        return -min(max(last, first + 1 - max_digits), first)
