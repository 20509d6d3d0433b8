"""A bound on a total, such as `sum(Price) <= 1500`: reading it, and writing it in one form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from diagnosis.errors import InputError
from diagnosis.model.attributes import Attribute, read_number
from diagnosis.model.names import Names, fold

_OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}
_SIGNS = {"≤": "<=", "=<": "<=", "≥": ">=", "=": "==", "≠": "!="}

_LONGEST = 1_000
_START = re.compile(r"\s*(?:sum|avg)\s*\(", re.IGNORECASE)
_BOUND = re.compile(r"sum\s*\((.*)\)\s*(<=|>=|==|!=|=<|[<>=≤≥≠])(.*)", re.IGNORECASE)
_ARGUMENTS = re.compile(r'\s*("[^"]*"|[^,]*)\s*(?:,(.*))?')
_AMOUNT = re.compile(r"(\D*?)([-+]?\.?\d(?:[\d.,_' ]*\d)?)(.*)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[,_' ]\d{3})+(?:\.\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?(?:0,\d+|\d+,\d\d?)")


@dataclass(frozen=True, slots=True)
class Bound:
    """`within` names the feature whose subtree is summed, or is empty for the whole product.

    >>> str(Bound("Price", "<=", Decimal(1500)))
    'sum(Price) <= 1500'
    """

    attribute: str
    operator: str
    amount: Decimal
    within: str = ""

    def __str__(self) -> str:
        names = (name for name in (self.attribute, self.within) if name)
        summed = ", ".join(name if name.isidentifier() else f'"{name}"' for name in names)
        return f"sum({summed}) {self.operator} {Decimal(str(self.amount)):zf}"

    def allows(self, total: Decimal) -> bool:
        """Whether a product with this total meets the bound."""
        sign = "<" if total < self.amount else ">" if total > self.amount else "="
        return sign != "=" if self.operator == "!=" else sign in self.operator

    def opposite(self) -> "Bound":
        return Bound(self.attribute, _OPPOSITE[self.operator], self.amount, self.within)


def looks_like_bound(text: str) -> bool:
    """Whether a text is meant as a bound, valid or not."""
    return _START.match(text) is not None


def find_attribute(name: str, attributes: Sequence[Attribute]) -> Attribute:
    """An exact name wins; one that differs in case counts where only one attribute fits."""
    fits = [a for a in attributes if a.name == name]
    fits = fits or [a for a in attributes if fold(a.name) == fold(name)]
    if len(fits) == 1:
        return fits[0]
    known = ", ".join(attribute.name for attribute in attributes[:10])
    others = f"the model has {known}" if known else "the model has none"
    raise InputError(f'"{name}" is no numeric attribute; {others}')


def read_bound(text: str, attributes: Sequence[Attribute], names: Names) -> Bound:
    """Raises InputError with the reason if the text is no bound on these attributes."""
    text = " ".join(text[: _LONGEST + 1].split()).replace("\N{MINUS SIGN}", "-")
    match = _BOUND.fullmatch(text) if len(text) <= _LONGEST else None
    try:
        if not match or not (arguments := _ARGUMENTS.fullmatch(match[1])):
            raise InputError("a bound has the form sum(Price) <= 1500")
        attribute = find_attribute(_unquoted(arguments[1]), attributes)
        within = ""
        if arguments[2] is not None and not (within := names.find(_unquoted(arguments[2])) or ""):
            raise InputError(str(names.unknown(_unquoted(arguments[2]))))
        amount = _amount(match[3].strip(), attribute)
    except InputError as error:
        raise InputError(f'in the bound "{text[:80]}": {error.cause}') from None
    return Bound(attribute.name, _SIGNS.get(match[2], match[2]), amount, within)


def _unquoted(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] and name[0] in "\"'" else name


def _amount(text: str, attribute: Attribute) -> Decimal:
    """A number, perhaps with its unit. A comma is a decimal comma unless it can group thousands."""
    if (amount := read_number(text)) is not None:
        return amount
    if match := _AMOUNT.fullmatch(text):
        digits, unit = match[2], (match[1] + match[3]).strip()
        if _GROUPED.fullmatch(digits):
            digits = re.sub("[,_' ]", "", digits)
        elif _DECIMAL_COMMA.fullmatch(digits):
            digits = digits.replace(",", ".")
        if (amount := read_number(digits)) is not None:
            if unit in ("", attribute.unit):
                return amount
            own = f"is in {attribute.unit}" if attribute.unit else "has no unit"
            raise InputError(f'{attribute.name} {own}, so "{unit}" cannot stand by the number')
    raise InputError(f'"{text[:40]}" is no number such as 1500 or 12.5')
