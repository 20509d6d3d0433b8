"""Conditions on numbers and text that a reader keeps but cannot enforce."""

from diagnosis.model import Constraint, ModelBuilder
from diagnosis.model.formula import literals


class FreeConditions:
    """Each condition becomes a helper that the solver may set either way.

    Create this once every feature is added: it takes any later number for a condition.
    """

    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._features = len(builder.features)
        self._numbers: dict[str, int] = {}

    def literal(self, text: str, line: int = 0) -> int:
        text = " ".join(text.split())
        if text not in self._numbers:
            self._numbers[text] = self._builder.add_feature(f"[{text}]", 0, line, auxiliary=True)
        return self._numbers[text]

    def add(self, constraint: Constraint) -> None:
        """A constraint that names no feature restricts none, and is left out."""
        if not self._numbers or min(map(abs, literals(constraint.formula))) <= self._features:
            self._builder.constraints.append(constraint)

    def finish(self) -> None:
        self._builder.note_free_conditions([t[:80] + "…" * (len(t) > 80) for t in self._numbers])
