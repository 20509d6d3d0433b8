"""Counts and shares as text. Python's `str` refuses an integer of more than 4,300 digits."""

from decimal import Decimal
from fractions import Fraction

_EXACT_BELOW = 10**15
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def digits(number: int) -> str:
    """All digits of a number of any size."""
    return f"{Decimal(number):f}"


def readable(number: int) -> str:
    """Exact up to 15 digits, and rounded beyond that.

    >>> readable(36744), readable(4213417192067818800)
    ('36,744', 'about 4.21 × 10¹⁸')
    """
    if number < _EXACT_BELOW:
        return f"{number:,}"
    leading, exponent = f"{Decimal(number):.2e}".split("e+")
    return f"about {leading} × 10{exponent.translate(_RAISED)}"


def percentage(share: Fraction) -> str:
    """Never rounded to none or to all.

    >>> [percentage(Fraction(part, 10_000)) for part in (0, 1, 1250, 5000, 9999)]
    ['0%', 'less than 0.1%', '12.5%', '50%', 'more than 99.9%']
    """
    if 0 < share < Fraction(1, 1000):
        return "less than 0.1%"
    if Fraction(999, 1000) < share < 1:
        return "more than 99.9%"
    return f"{float(100 * share):.1f}".removesuffix(".0") + "%"
