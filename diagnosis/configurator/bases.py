"""The configuration that a selection starts from, and how it is stored."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from diagnosis.configurator import compression
from diagnosis.model import Requirement, limits
from diagnosis.model.changes import Configuration, Setting


@dataclass(frozen=True, eq=False, repr=False)
class Base(Configuration):
    """A configuration that works out its hash once: a kernel's has many thousands of settings.

    `example` is the title of the catalogue example that it comes from, by which a link names it.
    """

    example: str = ""

    @classmethod
    def of(cls, configuration: Configuration, example: str = "") -> Self:
        return cls(
            configuration.settings, configuration.source, configuration.header, example=example
        )

    @cached_property
    def _content(self) -> tuple[object, ...]:
        return self.settings, self.source, self.header

    @cached_property
    def _hash(self) -> int:
        return hash(self._content)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Configuration):
            return NotImplemented
        return self is other or self._content == (other.settings, other.source, other.header)

    def __repr__(self) -> str:
        return f"<Base {self.source}: {len(self.settings)} settings>"

    def document(self) -> dict[str, object]:
        """For JSON. A setting is its name, whether it is selected, and a kernel option's value."""
        rows = [
            [r.feature, r.selected, r.value] if isinstance(r, Setting) else [r.feature, r.selected]
            for r in self.settings
        ]
        return {"source": self.source, "header": self.header, "settings": rows}

    @cached_property
    def text(self) -> str:
        return json.dumps(self.document(), separators=(",", ":"))

    @cached_property
    def packed(self) -> str:
        return compression.pack(self.text)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()

    @classmethod
    def from_document(cls, document: Any) -> Self:
        """Raises ValueError if it is not what `document` gives."""
        match document:
            case {"source": str(source), "header": str(header), "settings": list(rows)}:
                if len(rows) > limits.FEATURES:
                    raise ValueError(f"its base has more than {limits.FEATURES:,} settings")
                return cls(tuple(map(_setting, rows)), source, header)
        raise ValueError("its base lacks its source, its header or its settings")


def _setting(row: object) -> Requirement:
    match row:
        case [str(feature), bool(selected)]:
            return Requirement(feature, selected)
        case [str(feature), bool(selected), str(value)] if "\n" not in value:
            return Setting(feature, selected, value)
    raise ValueError(f"{str(row)[:80]} is no setting")
