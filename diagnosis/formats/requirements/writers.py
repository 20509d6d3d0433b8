"""Writes requirements, or a whole product, so that they read back in order."""

import json
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from diagnosis.formats.spreadsheets import to_csv
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Setting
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


def write_fragment(
    model: FeatureModel, requirements: Sequence[Requirement], modules: Collection[str] = ()
) -> str:
    """A kernel fragment. Abstract features are folders, which the kernel does not know."""
    lines = []
    for item in requirements:
        number = model.names.numbers.get(item.feature)
        value = item.value if isinstance(item, Setting) else ""
        if number and model.feature(number).abstract:
            continue
        if item.selected:
            value = value or ("m" if item.feature in modules else "y")
            lines.append(f"CONFIG_{item.feature}={value}\n")
        else:
            lines.append(f"# CONFIG_{item.feature} is not set\n")
    return "".join(lines)


class Writer(NamedTuple):
    suffix: str
    mime: str
    write: Callable[[FeatureModel, Sequence[Requirement]], str]


def writers(model: FeatureModel, modules: Collection[str] = ()) -> dict[str, Writer]:
    """The formats that suit the model, by the name that users see."""
    fragment = partial(write_fragment, modules=modules)
    kernel = {"Kernel fragment": Writer("config", "text/plain", fragment)}
    return (kernel if model.kconfig else {}) | {
        "CSV": Writer("csv", "text/csv", write_csv),
        "JSON": Writer("json", "application/json", write_json),
        "FeatureIDE XML": Writer("xml", "application/xml", write_featureide),
    }
