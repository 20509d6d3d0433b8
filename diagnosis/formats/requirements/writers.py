"""Writes requirements, or a whole product, so that they read back in order."""

import json
from collections.abc import Sequence

from diagnosis.formats.spreadsheets import to_csv
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.kinds import Writer
from diagnosis.model.wording import counted


def as_json_list(requirements: Sequence[Requirement]) -> list[dict[str, object]]:
    return [{"feature": item.feature, "selected": item.selected} for item in requirements]


def summary(requirements: Sequence[Requirement], shown: int = 5) -> str:
    """What was read, for the user to check.

    >>> summary([Requirement("Camera"), Requirement("GPS", False)])
    'Read 2 requirements: 1 wanted, 1 not wanted. Most important first: Camera, not GPS.'
    """
    wanted = sum(item.selected for item in requirements)
    counts = f"{wanted:,} wanted, {len(requirements) - wanted:,} not wanted"
    first = ", ".join(map(str, requirements[:shown]))
    more = f" and {len(requirements) - shown:,} more" if len(requirements) > shown else ""
    order = f" Most important first: {first}{more}." if first else ""
    return f"Read {counted(len(requirements), 'requirement')}: {counts}.{order}"


def write_csv(model: FeatureModel, requirements: Sequence[Requirement]) -> str:
    return to_csv([item.feature, str(item.selected).lower()] for item in requirements)


def write_json(model: FeatureModel, requirements: Sequence[Requirement]) -> str:
    """The flat form that flamapy reads, or a list if a feature occurs twice."""
    flat = {item.feature: item.selected for item in requirements}
    data = flat if len(flat) == len(requirements) else as_json_list(requirements)
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def write_featureide(model: FeatureModel, requirements: Sequence[Requirement]) -> str:
    from xml.sax.saxutils import quoteattr  # Slow to import.

    lines = ['<?xml version="1.0" encoding="UTF-8" standalone="no"?>', "<configuration>"]
    for item in requirements:
        decision = "selected" if item.selected else "unselected"
        lines.append(f'\t<feature manual="{decision}" name={quoteattr(item.feature)}/>')
    return "\n".join([*lines, "</configuration>", ""])


def writers(model: FeatureModel) -> dict[str, Writer]:
    """The formats that suit the model, by the name that users see."""
    return model.kind.writers() | {
        "CSV": Writer("csv", "text/csv", write_csv),
        "JSON": Writer("json", "application/json", write_json),
        "FeatureIDE XML": Writer("xml", "application/xml", write_featureide),
    }
