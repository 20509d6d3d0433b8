"""Reads FaMa's XML. A feature holds relations, which hold features; constraints follow."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from diagnosis.errors import InputError
from diagnosis.formats.recognition import FAMA
from diagnosis.formats.relations import Bounds, Relations
from diagnosis.formats.xml_events import XmlReader
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.formula import Op
from diagnosis.model.wording import listing

# FaMa and flamapy both ignore the letter case of tags.
_FEATURES = ("feature", "solitaryfeature", "groupedfeature")
_RELATIONS = ("binaryrelation", "setrelation")
_CONSTRAINTS = ("requires", "excludes")
_COUNT = re.compile(r"[0-9]{1,10}")
_UNBOUNDED = ("*", "-1", "n")


@dataclass(slots=True)
class _Relation:
    parent: int
    binary: bool
    line: int
    children: list[int] = field(default_factory=list)
    intervals: list[Bounds] = field(default_factory=list)


def read_fama(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    reader = _Reader(file)
    reader.read(text, progress)
    builder = reader.builder
    reader.relations.finish()
    for first, second, excludes, line in reader.pairs:
        one, other = builder.resolve(first, line), builder.resolve(second, line)
        formula = Op("implies", (one, -other if excludes else other))
        builder.constraints.append(Constraint(formula, line))
    if reader.unread:
        tags = [f"<{tag}> (line {line})" for tag, line in reader.unread.items()]
        builder.not_enforced.append(f"Elements that are no part of FaMa XML: {listing(tags)}.")
    return builder.build(FAMA)


class _Reader(XmlReader):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.builder = ModelBuilder(file)
        self.relations = Relations(self.builder)
        self.pairs: list[tuple[str, str, bool, int]] = []
        self.unread: dict[str, int] = {}
        # The open features and relations, in turn from the root.
        self._path: list[int | _Relation] = []
        self._begun = False
        self._ignored = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        kind = tag.rpartition(":")[2].lower()
        above = self._path[-1] if self._path else None
        if self._ignored:
            if kind in _FEATURES:
                raise self.error(f"<{tag}> stands outside the tree")
            self._ignored += 1
        elif not self._begun:
            self._begun = True
        elif kind in _FEATURES:
            self._open_feature(tag, attributes, above)
        elif kind in _RELATIONS:
            if not isinstance(above, int):
                raise self.error(f"<{tag}> must stand directly in a feature")
            self._path.append(_Relation(above, kind == "binaryrelation", self.line))
        else:
            self._ignored = 1
            if kind == "cardinality":
                self._cardinality(attributes)
            elif kind in _CONSTRAINTS:
                first, second = (self._value(tag, attributes, key) for key in ("feature", kind))
                self.pairs.append((first, second, kind == "excludes", self.line))
            elif kind != "description":
                self.unread.setdefault(tag, self.line)

    def end(self, tag: str) -> None:
        if self._ignored:
            self._ignored -= 1
        elif self._path and isinstance(closed := self._path.pop(), _Relation):
            self._close_relation(tag, closed)

    def _value(self, tag: str, attributes: dict[str, str], key: str) -> str:
        if not (value := attributes.get(key, "").strip()):
            raise self.error(f'<{tag}> needs the attribute "{key}"')
        return value

    def _open_feature(
        self, tag: str, attributes: dict[str, str], above: int | _Relation | None
    ) -> None:
        if isinstance(above, int):
            raise self.error(f"<{tag}> must stand in a <binaryRelation> or <setRelation>")
        if not above and self.builder.root:
            raise self.error("a second root feature; a model has one")
        name = self._value(tag, attributes, "name")
        number = self.builder.add_feature(name, above.parent if above else 0, self.line)
        if above:
            above.children.append(number)
        else:
            self.builder.root = number
        self._path.append(number)

    def _cardinality(self, attributes: dict[str, str]) -> None:
        """FaMa's first schema put the cardinality of a solitary feature inside that feature."""
        relation = next((part for part in self._path[-2:] if isinstance(part, _Relation)), None)
        if not relation or not (relation is self._path[-1] or relation.binary):
            raise self.error("<cardinality> must stand in a <binaryRelation> or <setRelation>")
        low, high = (self._value("cardinality", attributes, key) for key in ("min", "max"))
        if not _COUNT.fullmatch(low) or not (_COUNT.fullmatch(high) or high in _UNBOUNDED):
            raise self.error(f'min="{low[:20]}" and max="{high[:20]}" must be whole numbers')
        relation.intervals.append((int(low), None if high in _UNBOUNDED else int(high)))

    def _close_relation(self, tag: str, relation: _Relation) -> None:
        if not relation.children or not relation.intervals:
            missing = "<cardinality>" if relation.children else "feature"
            raise InputError(f"<{tag}> has no {missing}", self.file, relation.line)
        bounds = self._span(relation)
        if relation.binary and len(relation.children) == 1:
            self.relations.add_single(relation.parent, relation.children[0], bounds, relation.line)
        else:
            self.relations.add_group(relation.parent, relation.children, bounds, relation.line)

    def _span(self, relation: _Relation) -> Bounds:
        """A relation may allow several intervals. A group has one, so it spans them all."""
        (low, high), *others = sorted(relation.intervals, key=lambda interval: interval[0])
        gap = False
        for start, end in others:
            gap |= high is not None and start > high + 1
            high = None if high is None or end is None else max(high, end)
        if gap:
            notice = f"The gaps between the cardinalities of the relation on line {relation.line}."
            self.builder.not_enforced.append(notice)
        return low, high
