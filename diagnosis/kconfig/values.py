"""An option's value as a .config spells it, and as the evaluation holds it."""

import re

from diagnosis.kconfig.dotconfig import quote, unquote
from diagnosis.kconfig.expressions import LETTERS, Value
from diagnosis.kconfig.tree import Option

_VALID = {
    "bool": re.compile("[ny].*"),
    "tristate": re.compile("[nmy].*"),
    "int": re.compile("-?(?:0|[1-9][0-9]*)"),
    "hex": re.compile("(?:0[xX])?[0-9a-fA-F]+"),
}
TAKES = {
    "bool": "is a bool, and takes y or n",
    "tristate": "is a tristate, and takes y, m or n",
    "int": "takes a decimal number",
    "hex": "takes a hexadecimal number",
    "string": "takes a string",
}


def parse_value(option: Option, spelling: str) -> Value | None:
    """None if make would ignore the line."""
    if option.verbatim:
        return spelling[1:-1] if re.fullmatch('".*"', spelling) else None
    if option.kind == "string":
        return unquote(spelling)
    if not _VALID[option.kind].fullmatch(spelling):
        return None
    return LETTERS.index(spelling[0]) if option.has_levels else spelling


def spell_value(option: Option, value: Value | None) -> str:
    """What is not written is n, and a number without a value is an empty string."""
    if value is None:
        return "n"
    if isinstance(value, int):
        return LETTERS[value]
    if option.verbatim:
        return f'"{value}"'
    return quote(value) if option.kind == "string" else value or '""'
