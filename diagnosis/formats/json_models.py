"""What the JSON formats of Glencoe and flamapy share: checked fields, and trees of terms."""

import json
import re
from collections.abc import Callable, Container, Mapping, Sequence
from functools import reduce
from typing import Any, TypeVar

from diagnosis.errors import InputError
from diagnosis.formats.json_text import parse_deep_json
from diagnosis.formats.relations import Bounds
from diagnosis.model import limits
from diagnosis.model.formula import Formula, Op, negate

T = TypeVar("T")

_KINDS = {dict: "an object", list: "a list", str: "a text", int: "a whole number"}
_NEEDED: Any = object()
# Group 1 is half of a surrogate pair, which JSON can hold and no file or page can.
_ESCAPES = re.compile(r"\\(?:\\|ud[89ab]\w\w\\ud[c-f]\w\w|(ud[89a-f]\w\w))", re.IGNORECASE)

# Each Boolean operator: its number of operands (0 for any), and its formula.
_CONNECTIVES: Mapping[str, tuple[int, Callable[[Sequence[Formula]], Formula]]] = {
    "not": (1, lambda args: negate(args[0])),
    "and": (0, lambda args: Op("and", args)),
    "or": (0, lambda args: Op("or", args)),
    "xor": (0, lambda args: reduce(lambda a, b: negate(Op("iff", (a, b))), args)),
    "implies": (2, lambda args: Op("implies", args)),
    "excludes": (2, lambda args: Op("implies", (args[0], negate(args[1])))),
    "iff": (2, lambda args: Op("iff", args)),
}
# Glencoe's names for them.
TERMS = {
    "NotTerm": "not",
    "AndTerm": "and",
    "OrTerm": "or",
    "XorTerm": "xor",
    "ImpliesTerm": "implies",
    "ExcludesTerm": "excludes",
    "EquivalentTerm": "iff",
}


class JsonModel:
    """A parsed file. JSON keeps no lines, so `place` says in words what is being read."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.place = "the model"
        text = _ESCAPES.sub(lambda escape: "\ufffd" if escape[1] else escape[0], text)
        self.document = parse_deep_json(text, file, self._without_repeats)

    def _without_repeats(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            seen = set()
            for key, _ in pairs:
                if key in seen:
                    raise InputError(f'"{key[:80]}" stands twice in one object', self.file)
                seen.add(key)
        return fields

    def error(self, cause: str) -> InputError:
        return InputError(f"in {self.place}, {cause}", self.file)

    def field(self, node: object, key: str, kind: type[T], default: T = _NEEDED) -> T:
        if not isinstance(node, dict):
            raise self.error(f'expected an object with "{key}", found {_shown(node)}')
        value = node.get(key)
        if value is None and default is not _NEEDED:
            return default
        if value is None:
            raise self.error(f'"{key}" is missing')
        if not isinstance(value, kind) or isinstance(value, bool):
            raise self.error(f'"{key}" must be {_KINDS[kind]}, and is {_shown(value)}')
        return value

    def flag(self, node: Mapping[str, object], key: str, default: bool) -> bool:
        """flamapy writes truth values as text."""
        value = node.get(key)
        word = str(value).lower() if isinstance(value, str | bool | None) else ""
        if word not in ("true", "false", "none"):
            raise self.error(f'"{key}" must be true or false, and is {_shown(value)}')
        return default if word == "none" else word == "true"

    def bounds(self, node: Mapping[str, object], low_key: str, high_key: str) -> Bounds:
        low = self.field(node, low_key, int)
        high = None if node.get(high_key) in (-1, "*") else self.field(node, high_key, int)
        if low < 0 or (high is not None and high < low):
            raise self.error(f"no number of features is at least {low} and at most {high}")
        return low, high

    def fold(
        self, term: object, leaves: Container[str], combine: Callable[[str, list[Any]], T]
    ) -> T:
        """Combine each term of a tree from its type and its operands' results, without recursion.

        The operands of `leaves` are passed as they are.
        """
        stack: list[tuple[str, list[object], list[T]]] = [("", [term], [])]
        while True:
            kind, operands, done = stack[-1]
            if len(done) < len(operands):
                if not isinstance(node := operands[len(done)], dict) and kind:
                    raise self.error(f'"{kind[:40]}" is no term that takes {_shown(node)}')
                kind, operands = self.field(node, "type", str), self.field(node, "operands", list)
                if kind not in leaves:
                    stack.append((kind, operands, []))
                    if len(stack) > limits.FORMULA_DEPTH + 1:
                        raise self.error(f"terms nest beyond the limit of {limits.FORMULA_DEPTH:,}")
                elif len(operands) == 1 and type(operands[0]) in (str, int, float):
                    done.append(combine(kind, [str(operands[0])]))
                else:
                    raise self.error(f"a {kind} needs one feature as its operand")
            elif len(stack) == 1:
                return done[0]
            else:
                stack.pop()
                stack[-1][2].append(combine(kind, done))

    def connect(self, spelling: str, connective: str, operands: Sequence[Formula]) -> Formula:
        needed, formula = _CONNECTIVES[connective]
        if not operands or needed not in (0, len(operands)):
            wanted = ("operands", "one operand", "two operands")[needed]
            raise self.error(f"{spelling} needs {wanted}, and has {len(operands)}")
        return formula(operands)


def _shown(value: object) -> str:
    return _KINDS[type(value)] if isinstance(value, dict | list) else json.dumps(value)[:60]
