"""The results of a model's analysis as one list of findings, to filter and to save as CSV."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from diagnosis import Anomalies
from diagnosis.formats.spreadsheets import to_csv
from diagnosis.model import FeatureModel
from diagnosis.model.rules import Rule

# From the likeliest fault to the most harmless.
KINDS = ("dead", "false-optional", "redundant", "core")


class Finding(NamedTuple):
    """`subject` is a feature's name, or a constraint in words. `line` is 0 if there is none."""

    kind: str
    subject: str
    line: int
    parent: str = ""


def findings(model: FeatureModel, anomalies: Anomalies, redundant: Iterable[Rule]) -> list[Finding]:
    found = [Finding("redundant", rule.words(longest=30), rule.line) for rule in redundant]
    for kind in "dead", "false-optional", "core":
        for name in getattr(anomalies, kind.replace("-", "_")):
            feature = model.feature(model.names.numbers[name])
            parent = model.feature(feature.parent).name if feature.parent else ""
            found.append(Finding(kind, name, feature.line, parent))
    return sorted(found, key=lambda finding: KINDS.index(finding.kind))


def matching(found: Iterable[Finding], kinds: Collection[str], query: str) -> list[Finding]:
    """The findings of these kinds that have each word of the query in their subject or parent."""
    words = [word.removeprefix("config_") for word in query.casefold().split()]
    return [
        finding
        for finding in found
        if finding.kind in kinds
        and all(word in f"{finding.subject} {finding.parent}".casefold() for word in words)
    ]


def write_findings(found: Iterable[Finding]) -> str:
    rows = ((f.kind, f.subject, f.parent, f.line or "") for f in found)
    return to_csv([("finding", "subject", "parent", "line"), *rows])
