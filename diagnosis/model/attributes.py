"""Numbers that features carry, such as a price. All arithmetic on them is exact."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import MAX_PREC, Context, Decimal
from functools import cached_property, reduce

# Adds and subtracts without rounding. It must never divide.
EXACT = Context(prec=MAX_PREC)

# The most digits that a number may have before its point, and after it.
DIGITS = 30

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")


@dataclass(frozen=True, eq=False)
class Attribute:
    """`values` is keyed by feature number. A feature without a value, or unselected, adds 0."""

    name: str
    unit: str
    values: Mapping[int, Decimal] = field(repr=False)

    @cached_property
    def decimals(self) -> int:
        """The places after the point that any total can need."""
        return max(map(_places, self.values.values()), default=0)

    def total(self, selected: Iterable[int]) -> Decimal:
        """The sum over the features with these numbers."""
        values = (self.values[number] for number in set(selected) if number in self.values)
        return reduce(EXACT.add, values, Decimal(0))

    def words(self, amount: Decimal) -> str:
        """An amount with its unit.

        >>> price = Attribute("Price", "€", {})
        >>> price.words(Decimal("1712.0")), price.words(Decimal("841.9"))
        ('1,712 €', '841.90 €')
        """
        places = _places(amount)
        if places == 1 and self.is_money:
            places = 2
        return f"{amount:z,.{places}f} {self.unit}".rstrip()

    @property
    def is_money(self) -> bool:
        currency = self.unit.upper() in ("€", "$", "£", "¥", "EUR", "EURO", "USD", "GBP", "CHF")
        return currency or (not self.unit and self.name.lower() in ("price", "cost", "costs"))

    def superlative(self, *, maximize: bool = False) -> str:
        """ "cheapest", "heaviest" and the like, or "" where English has no such word."""
        if self.is_money:
            return "most expensive" if maximize else "cheapest"
        if self.name.lower() in ("weight", "mass"):
            return "heaviest" if maximize else "lightest"
        return ""


def _places(amount: Decimal) -> int:
    return max(0, -int(amount.normalize(EXACT).as_tuple().exponent))


def read_number(text: str) -> Decimal | None:
    """The number that a text spells, or None if it is none or has too many digits."""
    if len(text) > 3 * DIGITS or not _NUMBER.fullmatch(text):
        return None
    number = Decimal(text)
    return number if number.adjusted() < DIGITS and _places(number) <= DIGITS else None
