"""FeatureIDE's XML models, plain and extended."""

from collections.abc import Callable
from dataclasses import dataclass, field

from diagnosis.formats.xml_events import XmlReader
from diagnosis.model import Constraint, FeatureModel, ModelBuilder, limits
from diagnosis.model.formula import Formula, Op, Operator, negate

FEATURE_TAGS = ("feature", "and", "or", "alt")
_OPERATORS: dict[str, Operator] = {
    "not": "not",
    "conj": "and",
    "disj": "or",
    "imp": "implies",
    "eq": "iff",
    "atmost1": "atmost1",
}
_DECORATION = ("graphics", "attribute", "property", "properties", "calculations", "tags")
_SECTIONS_WITHOUT_RULES = (*_DECORATION, "comments", "featureOrder", "description", "colorSchemes")


@dataclass(slots=True)
class _Open:
    """A feature whose element has not closed yet, with its children so far."""

    tag: str
    number: int
    children: list[tuple[int, bool]] = field(default_factory=list)


def read_featureide(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    reader = _Reader(file)
    reader.read(text, progress)
    if reader.too_early:  # The constraints came first; now their features are known.
        reader = _Reader(file, reader.builder.numbers)
        reader.read(text, progress)
    return reader.builder.build("FeatureIDE XML")


class _Reader(XmlReader):
    def __init__(self, file: str, numbers: dict[str, int] | None = None) -> None:
        super().__init__(file)
        self.builder = ModelBuilder(file)
        self.too_early = False
        self._numbers = numbers or self.builder.numbers
        self._section: str | None = None
        self._ignored = 0
        self._text: list[str] = []
        self._within_text = ""
        self._features: list[_Open] = []
        self._operands: list[list[Formula]] = []
        self._rule_line = 0
        self._description = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._ignored:
            self._ignored += 1
        elif self._within_text:
            raise self.error(f"<{self._within_text}> holds text, so <{tag}> cannot be in it")
        elif self._operands and tag in _OPERATORS:
            self._operands.append([])
            if len(self._operands) > limits.FORMULA_DEPTH:
                raise self.error(f"nested deeper than the limit of {limits.FORMULA_DEPTH:,}")
        elif (self._operands and tag == "var") or (self._section and tag == "description"):
            self._within_text = tag
            self.listen(self._text.append)
        elif self._section is None:
            self._section = ""
        elif not self._section:
            if tag in ("struct", "constraints"):
                self._section = tag
                return
            self._ignored = 1
            if tag not in _SECTIONS_WITHOUT_RULES:
                notice = f"The section <{tag}> on line {self.line} is not read."
                self.builder.not_enforced.append(notice)
        elif tag in _DECORATION:
            self._ignored = 1
            if tag == "attribute" and self._features:
                self._attribute(attributes)
        elif self._section == "struct" and tag in FEATURE_TAGS:
            self._open_feature(tag, attributes)
        elif self._section == "constraints" and tag == "rule" and not self._operands:
            self._operands.append([])
            self._rule_line, self._description = self.line, ""
        else:
            raise self.error(f"<{tag}> is not known inside <{self._section}>")

    def end(self, tag: str) -> None:
        if self._ignored:
            self._ignored -= 1
        elif self._within_text:
            self._close_text(tag)
        elif self._operands:
            self._close_operator(tag, self._operands.pop())
        elif self._features:
            self._close_feature(self._features.pop())
        else:
            self._section = ""

    def _flag(self, attributes: dict[str, str], name: str) -> bool:
        value = attributes.get(name, "false").strip().lower()
        if value not in ("true", "false"):
            raise self.error(f'{name}="{value}" must be "true" or "false"')
        return value == "true"

    def _open_feature(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._features[-1] if self._features else None
        if not parent and self.builder.root:
            raise self.error("a second root feature; a model has one")
        number = self.builder.add_feature(
            attributes.get("name", ""),
            parent.number if parent else 0,
            self.line,
            abstract=self._flag(attributes, "abstract"),
            hidden=self._flag(attributes, "hidden"),
        )
        if parent:
            parent.children.append((number, self._flag(attributes, "mandatory")))
        else:
            self.builder.root = number
        self._features.append(_Open(tag, number))

    def _attribute(self, attributes: dict[str, str]) -> None:
        """A recursive attribute is repeated on every feature below, with or without a value."""
        name, value = attributes.get("name", "").strip(), attributes.get("value", "").strip()
        if name and value:
            if attributes.get("type", "").lower() in ("string", "boolean"):
                value = f'"{value}"'
            unit = attributes.get("unit", "")
            self.builder.add_value(self._features[-1].number, name, value, unit)

    def _close_feature(self, feature: _Open) -> None:
        add, children = self.builder.add_group, feature.children
        if feature.tag in ("or", "alt"):
            members = [child for child, _ in children]
            add(feature.number, "or" if feature.tag == "or" else "alternative", members)
        elif children:
            add(feature.number, "mandatory", [child for child, needed in children if needed])
            add(feature.number, "optional", [child for child, needed in children if not needed])

    def _close_text(self, tag: str) -> None:
        text = "".join(self._text)
        self._text.clear()
        self._within_text = ""
        self.listen(None)
        if tag == "var":
            if not self._numbers:
                self.too_early = True
            number = self._numbers.get(text) or self._numbers.get(text.strip())
            if not number and not self.too_early:
                self.builder.numbers = self._numbers
                number = self.builder.resolve(text.strip(), self.line)
            self._operands[-1].append(number or 1)
        elif self._operands:
            self._description = " ".join(text.split())
        elif self._features:
            features, index = self.builder.features, self._features[-1].number - 1
            features[index] = features[index]._replace(description=" ".join(text.split()))

    def _close_operator(self, tag: str, operands: list[Formula]) -> None:
        needed = {"rule": 1, "not": 1}.get(tag)
        if needed and len(operands) != needed:
            raise self.error(f"<{tag}> needs one operand, and has {len(operands)}")
        if len(operands) < (2 if tag in ("imp", "eq") else 1):
            raise self.error(f"<{tag}> has too few operands: {len(operands)}")
        if tag == "rule":
            constraint = Constraint(operands[0], self._rule_line, self._description)
            self.builder.constraints.append(constraint)
        elif tag == "not":
            self._operands[-1].append(negate(operands[0]))
        elif tag in ("imp", "eq") and len(operands) > 2:
            self._operands[-1].append(Op(_OPERATORS[tag], operands[:2]))
            self.builder.notes.append(
                f"Line {self.line}: <{tag}> has {len(operands)} operands. As in FeatureIDE, only "
                "the first two count."
            )
        else:
            self._operands[-1].append(Op(_OPERATORS[tag], operands))
