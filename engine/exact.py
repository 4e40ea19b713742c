"""Exact numbers. Times and amounts are whole numbers or fractions, never floats."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Number: TypeAlias = int | Fraction
"""Whole values stay `int`, which is many times faster. Divide with `ratio`: `/` on two ints gives a float."""

_WRITTEN = re.compile(r"[+-]?((\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][+-]?\d{1,2})?|\d{1,30}/\d{1,30})")
_LARGEST_SIMPLE_DENOMINATOR = 100_000
_DIGITS_OF_A_FLOAT = 15


def exact(value: Number | float | Decimal | str) -> Number:
    """The number meant by `value`: 0.1 is a tenth, and "1/3" and 1 / 3 are a third. Raises ValueError."""
    if type(value) is int:
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Fraction):
        # A subclass, such as a moment, says more than its value.
        return value.numerator if value.denominator == 1 and type(value) is Fraction else value
    text = str(value).strip()
    if not _WRITTEN.fullmatch(text) or re.search(r"/0+$", text):
        raise ValueError(f"{text!r} is not a number")
    written = Fraction(text)
    if written.denominator >= 10 ** (_DIGITS_OF_A_FLOAT // 2) and "/" not in text:
        # A spreadsheet holds a third as 0.333333333333333, to the last digit that it has.
        simple = written.limit_denominator(_LARGEST_SIMPLE_DENOMINATOR)
        if f"{float(simple):.{_DIGITS_OF_A_FLOAT}g}" == f"{float(written):.{_DIGITS_OF_A_FLOAT}g}":
            written = simple
    return exact(written)


def ratio(top: Number, bottom: Number) -> Number:
    return exact(Fraction(top, bottom))


def common_step(values: set[Number]) -> Number:
    """The largest number of which every value is a whole multiple; 1 when all are 0."""
    top = math.gcd(*(value.numerator for value in values))
    return ratio(top, math.lcm(*(value.denominator for value in values))) if top else 1


def plain(value: Number) -> int | float:
    """For JSON, charts and spreadsheets."""
    return value.numerator if value.denominator == 1 else float(value)


def plain_or_none(value: Number | None) -> int | float | None:
    return None if value is None else plain(value)


def money(amount: Number) -> str:
    return f"{amount:,}" if isinstance(amount, int) else f"{float(amount):,.2f}"


def spell(value: Number) -> str:
    """Text that `exact` reads back unchanged: "4", "2.5" or "1/3"."""
    decimal = f"{float(value):.10f}".rstrip("0").rstrip(".")
    return decimal if Fraction(decimal) == value else str(value)


def show(value: Number) -> str:
    """For sentences: at most two decimals, unless that would pass a fraction off as a whole number."""
    short = f"{float(value):.2f}".rstrip("0").rstrip(".")
    return short if "." in short or value.denominator == 1 else spell(value)
